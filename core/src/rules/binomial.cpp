#include <cmath>

#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {
namespace {

const Domain zero_or_one{[](double v) { return v == 0 || v == 1; }, "0 or 1"};
const Domain below_half{[](double v) { return v > 0 && v < 0.5; }, "strictly between 0 and 0.5"};

/// The probability whose odds are `factor` times those of t.
double tilted(double t, double factor) { return t * factor / (t * factor + (1 - t)); }

std::string above_trials(double count, double trials) {
  if (count <= trials) return "";
  return message("the value is ", count, ", but must be at most its ", trials, " trials");
}

}  // namespace

std::string indivisible_trials(double trials, Values shares) {
  double left = trials;
  for (const double share : shares) {
    const double whole = std::round(share * trials);
    if (std::abs(whole - share * trials) > 1e-12 * trials) left = NAN;
    left -= whole;
  }
  if (left == 0) return "";
  return message(trials, " trials do not divide into whole numbers in these shares; ",
                 "choose other shares, or a rule with dependent pieces");
}

RuleParts bernoulli_rule(const RuleParameters& given) {
  RuleParts parts{.parameters = given,
                  .unknown_domain = &closed_unit,
                  .independent = false,
                  .support = &zero_or_one,
                  .rebuild = rebuild_from_g};
  const double guess = settle_guess(parts, "prob", {0.5})[0];
  check_option("guess", guess, open_unit);
  const double p = settle_knob(parts.parameters, &RuleParameters::prob, [=](double a) {
    const double v = 4 * guess * (1 - guess);
    return (1 - std::sqrt(a / (v + a * (1 - v)))) / 2;
  });
  check_option("prob", p, below_half);
  const double odds = (1 - p) / p;
  const auto flipped = [=](double t) { return t + p - 2 * p * t; };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    out[0] = position.stream().uniform() < p ? 1 - x[0] : x[0];
    out[1] = x[0];
  };
  parts.law = [=](std::size_t piece, Values t, Values f, std::size_t /*row*/) {
    return binomial_law(1, piece == 0 ? flipped(t[0]) : tilted(t[0], f[0] == 1 ? odds : 1 / odds));
  };
  parts.share = [=](Values t, std::size_t /*row*/) {
    const double u = flipped(t[0]);
    return scalar_matrix((1 - 2 * p) * (1 - 2 * p) * t[0] * (1 - t[0]) / (u * (1 - u)));
  };
  parts.evidence = [=](const Chosen& chosen) {
    const double ones = chosen.total(chosen.f);
    return shifted_logit_evidence(chosen.total(chosen.g), ones, chosen.count() - ones,
                                  std::log(odds));
  };
  parts.regression_law = [=](std::size_t piece, Values f) {
    Law law{.family = Family::binomial};
    if (piece == 0) return law;
    check_values("selection", f, zero_or_one);
    law.rule_offset =
        PerRow({f.begin(), f.end()}).map([=](double v) { return (2 * v - 1) * std::log(odds); });
    return law;
  };
  return parts;
}

RuleParts binomial_subsample_rule(const RuleParameters& given) {
  check_parameter("trials", given.trials, whole_count);
  const PerRow trials = given.trials;
  RuleParts parts{.parameters = given,
                  .unknown_domain = &closed_unit,
                  .independent = false,
                  .support = &whole_count,
                  .rebuild = rebuild_by_sum};
  const double guess = settle_guess(parts, "prob", {0.5})[0];
  const double p = settle_knob(parts.parameters, &RuleParameters::prob,
                               [=](double a) { return a / (1 - guess + a * guess); });
  check_option("prob", p, open_unit);
  parts.objection = [=](Values x, std::size_t row) { return above_trials(x[0], trials[row]); };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    out[0] = sample_binomial(stream, x[0], p);
    out[1] = x[0] - out[0];
  };
  parts.law = [=](std::size_t piece, Values t, Values f, std::size_t row) {
    return piece == 0 ? binomial_law(trials[row], p * t[0])
                      : binomial_law(trials[row] - f[0], tilted(t[0], 1 - p));
  };
  parts.share = [=](Values t, std::size_t /*row*/) {
    return scalar_matrix(p * (1 - t[0]) / (1 - p * t[0]));
  };
  parts.evidence = [=](const Chosen& chosen) {
    const double left = chosen.sum([&](std::size_t row) { return trials[row] - chosen.f(row, 0); });
    return restated(
        binomial_evidence(chosen.total(chosen.g), left), 0, 1,
        [=](double t) { return tilted(t, 1 - p); },
        [=](double u) { return tilted(u, 1 / (1 - p)); });
  };
  parts.regression_law = [=](std::size_t piece, Values f) {
    if (piece == 0)
      return Law{.family = Family::binomial, .trials = trials, .rule_offset = std::log(p)};
    std::vector<double> left(f.size());
    for (std::size_t row = 0; row < f.size(); ++row) left[row] = trials[row] - f[row];
    return Law{.family = Family::binomial, .trials = left, .rule_offset = std::log1p(-p)};
  };
  return parts;
}

RuleParts binomial_rule(const RuleParameters& given) {
  check_parameter("trials", given.trials, whole_count);
  const PerRow trials = given.trials;
  const std::vector<double> shares = fold_shares(given);
  RuleParts parts = thinning_parts(given, shares);
  parts.unknown_domain = &closed_unit;
  parts.support = &whole_count;
  parts.objection = [=](Values x, std::size_t row) {
    const std::string problem = above_trials(x[0], trials[row]);
    return problem.empty() ? indivisible_trials(trials[row], shares) : problem;
  };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    double successes = x[0];
    double left = trials[position.row];
    for (std::size_t k = 0; k < shares.size(); ++k) {
      const double taken = std::round(shares[k] * trials[position.row]);
      out[k] = sample_hypergeometric(stream, successes, left - successes, taken);
      successes -= out[k];
      left -= taken;
    }
  };
  parts.law = [=](std::size_t piece, Values t, Values /*f*/, std::size_t row) {
    return binomial_law(std::round(shares[piece] * trials[row]), t[0]);
  };
  parts.evidence = [=](const Chosen& chosen) {
    return binomial_evidence(chosen.total(chosen.g), chosen.sum([&](std::size_t row) {
      return trials[row] - std::round(shares[0] * trials[row]);
    }));
  };
  return parts;
}

}  // namespace fission::detail
