#include <algorithm>

#include "rules/rule_makers.hpp"

namespace fission {
namespace {

using detail::message;

struct Entry {
  detail::RuleParts (*make)(const RuleParameters&);
  RuleDescription description;
};

std::vector<Entry> catalogue() {
  using namespace detail;
  constexpr std::string_view first_share = "the share e of the first fold, which is f";
  constexpr std::string_view equal_share =
      "a multiple of 1/K, since f is the first few of K equal folds";
  // Each draw is the first text to be read, so it defines the rule's symbols.
  // clang-format off
  return {
      {gaussian_rule, {"gaussian", "N(mu, S)", "mean",
        "X is normal, with mean mu and a known variance S: sigma squared, or a covariance matrix. Draw "
        "noise Z ~ N(0, S), and set f = X + tau Z and g = X - Z/tau. A larger tau leaves less to f. With "
        "folds or shares, X is cut into normal folds that add up to it",
        "N(mu, (1 + tau^2) S). A fold with the share e is N(e mu, e S)", "N(mu, (1 + 1/tau^2) S)",
        "1/(1 + tau^2)", {"sigma", "covariance", "tau", "folds", "shares"}, true, Family::gaussian}},
      {gaussian_conjugate_rule, {"gaussian-conjugate", "N(mu, S)", "mean",
        "X is normal, with mean mu and a known variance S: sigma squared, or a covariance matrix. f is X "
        "plus normal noise of tau times that variance, and g is X itself",
        "N(mu, (1 + tau) S)", "N((tau mu + f)/(1 + tau), tau S/(1 + tau))", "1/(1 + tau)",
        {"sigma", "covariance", "tau"}, false, Family::gaussian}},
      {gaussian_general_rule, {"gaussian-general", "N(mu, S)", "mean",
        "X is normal, with mean mu and a known variance S: sigma squared, or a covariance matrix. Draw "
        "normal noise Z with a variance S0 of your choice, and set f = X - Z and g = X + Z",
        "N(mu, S1), with S1 = S + S0", "N(mu + S2 S1^-1 (f - mu), S1 - S2 S1^-1 S2), with S2 = S - S0",
        "S S1^-1", {"sigma", "covariance", "noise_sigma", "noise_covariance"}, false, Family::gaussian}},
      {gaussian_variance_rule, {"gaussian-variance", "N(mean, v)", "variance",
        "X is normal, with a known mean and variance v. Its squared deviation, (X - mean)^2, is cut at "
        "random into folds that add up to it. On average a fold gets its share, e",
        "Gamma(e/2, rate 1/(2v))", "", first_share, {"mean", "folds", "shares"}, true}},
      {poisson_rule, {"poisson", "Poisson(mu)", "mean",
        "X counts events, with mean mu. Each event goes to one fold at random. The chance that it goes to "
        "a given fold is that fold's share, e",
        "Poisson(e mu)", "", "the share e of the first fold, which is f. prob also sets it",
        {"prob", "folds", "shares"}, true, Family::poisson}},
      {poisson_additive_rule, {"poisson-additive", "Poisson(mu)", "mean",
        "X is a count with mean mu. f is X plus a Poisson count with mean prob, which may exceed 1, and "
        "g is X itself",
        "Poisson(mu + prob)", "Binomial(f, mu/(mu + prob))", "mu/(mu + prob)", {"prob", "guess"}, false, Family::poisson}},
      {bernoulli_rule, {"bernoulli", "Bernoulli(t)", "probability",
        "X is 1 with probability t, and otherwise 0. f is X, flipped with probability prob, and g is X "
        "itself",
        "Bernoulli(u), with u = t + prob - 2 prob t",
        "Bernoulli, with log odds equal to those of t plus (2f - 1) log((1 - prob)/prob)",
        "(1 - 2 prob)^2 t(1 - t)/(u(1 - u))", {"prob", "guess"}, false, Family::binomial}},
      {binomial_subsample_rule, {"binomial-subsample", "Binomial(trials, t)", "probability",
        "X counts the successes in a known number of trials, each with probability t. Each success goes "
        "to f with probability prob, and otherwise to g",
        "Binomial(trials, prob t)",
        "Binomial in trials - f trials, with log odds equal to those of t plus log(1 - prob)",
        "prob (1 - t)/(1 - prob t)", {"trials", "prob", "guess"}, false, Family::binomial}},
      {binomial_rule, {"binomial", "Binomial(trials, t)", "probability",
        "X counts the successes in a known number of trials, each with probability t. The trials are "
        "dealt out at random to the folds. A fold gets its share, e, of them, which must be a whole number",
        "Binomial(e trials, t)", "", first_share, {"trials", "folds", "shares"}, true, Family::binomial}},
      {categorical_rule, {"categorical", "Categorical(t)", "probabilities",
        "X is one of several labels, and label s has probability t_s. f is X, but with probability prob "
        "it is replaced by a label drawn with the probabilities d, which replacement sets. g is X itself",
        "Categorical((1 - prob) t + prob d)",
        "label s has a probability in proportion to t_s prob d_f, plus t_s (1 - prob) if s is f",
        "a matrix, which falls as prob grows", {"categories", "replacement", "prob", "guess"}, false}},
      {multinomial_rule, {"multinomial", "Multinomial(trials, t)", "probabilities",
        "X counts how many of the trials fell in each of several categories, whose probabilities are t. "
        "The trials are dealt out at random to the folds. A fold gets its share, e, of them, which must "
        "be a whole number",
        "Multinomial(e trials, t)", "", first_share, {"categories", "trials", "folds", "shares"}, true}},
      {negbin_rule, {"negbin", "NegativeBinomial(size, t)", "probability",
        "X is a count with a known size, mean m = size (1 - t)/t and variance m + m^2/size. It is dealt "
        "out to folds that add up to it. A fold's chance is itself random (Dirichlet), and on average is "
        "its share, e",
        "NegativeBinomial(e size, t), with mean e m", "", first_share,
        {"size", "folds", "shares"}, true, Family::negbin}},
      {negbin_subsample_rule, {"negbin-subsample", "NegativeBinomial(size, t)", "probability",
        "X counts events, with a known size, mean m = size (1 - t)/t and variance m + m^2/size. Each "
        "event goes to f with probability prob, and otherwise to g",
        "NegativeBinomial(size, t/v), with v = t + prob - prob t",
        "NegativeBinomial(size + f, v)", "prob/v", {"size", "prob", "guess"}, false, Family::negbin}},
      {gamma_rule, {"gamma", "Gamma(shape, b)", "rate",
        "X is positive, with a known shape, rate b and mean shape/b. It is cut at random (Dirichlet) "
        "into folds that add up to it. On average a fold gets its share, e",
        "Gamma(e shape, b)", "", first_share, {"shape", "folds", "shares"}, true, Family::gamma}},
      {gamma_poisson_rule, {"gamma-poisson", "Gamma(shape, b)", "rate",
        "X is positive, with a known shape, rate b and mean shape/b. f is B Poisson counts, each with "
        "mean tau X, where B is the number of draws. g is X itself",
        "negative multinomial; the sum of its counts is NegativeBinomial(shape, b/(b + B tau))",
        "Gamma(shape + the sum of f, b + B tau)", "B tau/(b + B tau)",
        {"shape", "tau", "draws", "guess"}, false, Family::gamma}},
      {gamma_weibull_rule, {"gamma-weibull", "Gamma(K, b)", "rate",
        "X is gamma, with rate b and a known whole shape K, which is the number of folds. It is cut into "
        "K parts at uniformly random points. Each part, raised to 1/power, is a fold",
        "Weibull(shape power, scale b^(-1/power))", "", equal_share, {"power", "folds"}, true}},
      {chi_squared_rule, {"chi-squared", "v ChiSquared(K)", "variance",
        "X is a sum of K squared normal values of variance v, and K is the number of folds. The folds "
        "are the coordinates of a uniformly random point on the sphere of radius sqrt(X)",
        "N(0, v)", "", equal_share, {"folds"}, true}},
      {weibull_rule, {"weibull", "Weibull(shape, scale c)", "scale",
        "X has a known shape, and scale c. X^shape is cut at random into folds that add up to it. On "
        "average a fold gets its share, e",
        "Gamma(e, rate c^-shape)", "", first_share, {"shape", "folds", "shares"}, true}},
      {pareto_rule, {"pareto", "Pareto(minimum, index t)", "index",
        "X has a known minimum, and a tail that falls as X^-t. log(X/minimum) is cut at random into "
        "folds that add up to it. On average a fold gets its share, e",
        "Gamma(e, rate t)", "", first_share, {"minimum", "folds", "shares"}, true}},
      {beta_binomial_rule, {"beta-binomial", "Beta(shape, shape2)", "shapes",
        "X is a proportion. f counts the successes in B trials with probability X, where B is the number "
        "of draws. g is X itself",
        "BetaBinomial(B, shape, shape2)", "Beta(shape + f, shape2 + B - f)", "grows with the draws B",
        {"shape", "shape2", "draws", "guess"}, false}},
      {dirichlet_multinomial_rule, {"dirichlet-multinomial", "Dirichlet(t)", "shapes",
        "X is several proportions that add up to 1, with shapes t. f counts the outcomes of B trials "
        "with the probabilities X, where B is the number of draws. g is X itself",
        "DirichletMultinomial(B, t)", "Dirichlet(t + f)",
        "a matrix, which grows with the draws B", {"categories", "draws", "guess"}, false}},
      {scaled_beta_rule, {"scaled-beta", "t Beta(shape, 1)", "bound",
        "X lies between 0 and the bound t, with a known shape; shape 1 is uniform. One of K folds, "
        "chosen at random, is X. Each of the others is X times a draw from Beta(shape/K, 1)",
        "t Beta(shape/K, 1)", "", equal_share, {"shape", "folds"}, true}},
      {shifted_exponential_rule, {"shifted-exponential", "t + Exponential(rate)", "shift",
        "X exceeds the shift t by an exponential amount, of a known rate. One of K folds, chosen at "
        "random, is X. Each of the others is X plus a draw from Exponential(rate/K)",
        "t + Exponential(rate/K)", "", equal_share, {"rate", "folds"}, true}},
  };
  // clang-format on
}

Entry find_entry(std::string_view name) {
  std::string names;
  for (Entry& entry : catalogue()) {
    if (entry.description.name == name) return std::move(entry);
    names += message(names.empty() ? "" : ", ", entry.description.name);
  }
  throw InvalidArgument("rule", message("is '", name, "', but must be one of ", names));
}

template <class Value>
bool is_set(const std::optional<Value>& value) {
  return value.has_value();
}
template <class Value>
bool is_set(const Value& value) {
  return !value.empty();
}

/// Refuses a parameter that the rule would ignore, and two ways to set the fraction.
void check_fields(const RuleDescription& rule, const RuleParameters& given) {
  std::vector<std::string_view> knobs;
  visit_fields(given, [&](std::string_view field, const auto& value) {
    if (!is_set(value)) return;
    if (field != "fraction" && !rule.reads(field)) {
      throw InvalidArgument(std::string(field),
                            message("does not apply to the ", rule.name, " rule"));
    }
    const bool knob = field == "fraction" || field == "tau" || field == "prob" ||
                      field == "shares" || field.starts_with("noise_") ||
                      (field == "draws" && !rule.reads("tau")) ||
                      (field == "folds" && rule.reads("shares"));
    if (knob) knobs.push_back(field);
  });
  if (knobs.size() > 1) {
    throw InvalidArgument(std::string(knobs[0]),
                          message("and ", knobs[1], " both set the fraction; give one of them"));
  }
}

void check_count(std::string_view field, std::optional<std::size_t> count, std::size_t least) {
  if (count && (*count < least || *count > 1'000'000)) {
    throw InvalidArgument(std::string(field),
                          message("is ", *count, ", but must be from ", least, " to a million"));
  }
}

}  // namespace

bool RuleDescription::reads(std::string_view field) const {
  return std::ranges::find(fields, field) != fields.end();
}

std::vector<RuleDescription> rule_descriptions() {
  std::vector<RuleDescription> descriptions;
  for (Entry& entry : catalogue()) descriptions.push_back(std::move(entry.description));
  return descriptions;
}

RuleDescription describe_rule(std::string_view name) { return find_entry(name).description; }

detail::RuleParts detail::make_rule(std::string_view name, const RuleParameters& given) {
  if (name == to_string(Noise::residual)) {
    throw InvalidArgument("rule",
                          "is residual, which has no law of its own. To split by it, give the "
                          "family and the predictors, with --noise=residual");
  }
  const Entry entry = find_entry(name);
  check_fields(entry.description, given);
  if (given.fraction) check_option("fraction", *given.fraction, open_unit);
  if (given.tau) check_option("tau", *given.tau, positive);
  check_count("folds", given.folds, 2);
  check_count("draws", given.draws, 1);
  RuleParts parts = entry.make(given);
  parts.name = name;
  if (parts.unknown.empty()) parts.unknown = entry.description.unknown;
  if (!given.guess.empty()) check_unknown(parts, "guess", given.guess);
  // A knob that was solved for stands in for the fraction.
  RuleParameters& settled = parts.parameters;
  if (settled.tau || settled.prob || settled.draws || is_set(settled.noise_sigma) ||
      is_set(settled.noise_covariance)) {
    settled.fraction.reset();
  }
  return parts;
}

}  // namespace fission
