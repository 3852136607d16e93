#include "commands/split.hpp"

#include <algorithm>
#include <cmath>

#include "commands/ignored_options.hpp"
#include "commands/series.hpp"

namespace fission::commands {
namespace {

/// A rule, with what was estimated on the way to it.
struct SettledRule {
  Rule rule;
  RegressionSetting setting{};
  Nuisance nuisance{};
  std::vector<Warning> warnings{};
  std::optional<Pieces> drawn{};  ///< The residual rule draws as it is settled.
};

/// Refuses the residual rule wherever there is no regression to take residuals from.
Noise noise_for(const SplitRequest& request) {
  const RuleParameters& knobs = request.parameters;
  const bool plain = request.law && request.rule_name.empty() && !request.x && !knobs.prob &&
                     knobs.guess.empty() && !knobs.draws && !knobs.folds;
  if (plain && request.predictors) return request.noise;
  const char* option = request.noise == Noise::residual ? "noise" : "";
  if (!request.weights.empty()) option = "weights";
  if (!request.clusters.empty()) option = "cluster";
  if (*option == 0) return request.noise == Noise::automatic ? Noise::model : request.noise;
  throw InvalidArgument(
      option, plain ? "needs the predictors, since the noise is taken from their fit's residuals"
                    : "takes the noise from a regression's residuals, so it needs one response, "
                      "and no --rule, --x, --prob or --guess");
}

SettledRule by_residuals(const SplitRequest& request, const SettledLaw& settled,
                         std::span<const double> y, std::uint64_t seed) {
  const RuleParameters& knobs = request.parameters;
  if (knobs.tau && (knobs.fraction || !(*knobs.tau > 0)))
    throw InvalidArgument("tau", "must be positive, and replaces the fraction. Give one of them");
  const double fraction =
      knobs.tau ? 1 / (1 + *knobs.tau * *knobs.tau) : knobs.fraction.value_or(0.5);
  return {.rule = Rule("residual"),
          .setting = {.offset = settled.working.offset, .estimated = settled.nuisance.estimated},
          .nuisance = settled.nuisance,
          .warnings = settled.warnings,
          .drawn = split_settled(y, settled, {fraction, seed, request.draw.execution})};
}

template <class Kind>
Kind estimator_or(Kind otherwise, const SplitRequest& request) {
  if (!request.sigma_estimator) return otherwise;
  if (const Kind* chosen = std::get_if<Kind>(&*request.sigma_estimator)) return *chosen;
  throw InvalidArgument(
      "sigma_estimator",
      "must be neighbours or differences with --x, and auto, full-model or lasso without it");
}

/// Estimates what is unknown as `trend` does.
SettledSeries settle_along(std::span<const double> x, const SplitRequest& request,
                           const ResponseLaw& law, std::span<const double> y) {
  TrendOptions options = request.series;
  options.noise = request.noise;
  options.sigma_estimator = estimator_or(options.sigma_estimator, request);
  return settle_series(x, y, law, options);
}

void check_series_options(const SplitRequest& request) {
  if (request.x && request.law) return;
  const char* option = request.noise == Noise::local ? "noise" : "";
  if (request.series.correlation != 0 || request.series.estimate_correlation)
    option = "correlation";
  if (request.series.period > 0) option = "period";
  if (*option != 0)
    throw InvalidArgument(option, "as given is for one series of a family. Give --x too");
}

/// Estimates what is unknown as `regress` does.
SettledLaw settle_for_split(const SplitRequest& request, const ResponseLaw& law,
                            std::span<const double> y, std::uint64_t seed) {
  const RuleChoice choice = choose_rule(law);
  const RuleParameters& known = choice.parameters;
  const bool given = !known.sigma.empty() || !known.covariance.empty() || !known.size.empty() ||
                     !known.shape.empty();
  for (const char* name : {"sigma", "size", "shape"}) {
    if (!given && !request.predictors && describe_rule(choice.name).reads(name))
      throw InvalidArgument(name,
                            "is missing. Give it, or give the predictors to estimate it from");
  }
  return settle_law(request.predictors.value_or(MatrixView()), y, law,
                    {.sigma_estimator = estimator_or(SigmaEstimator::automatic, request),
                     .seed = seed,
                     .execution = request.draw.execution,
                     .keep = request.keep,
                     .noise = noise_for(request),
                     .clusters = request.clusters,
                     .weights = request.weights,
                     .names = request.names});
}

SettledRule rule_for_law(const SplitRequest& request, const ResponseLaw& law,
                         std::span<const double> y, std::uint64_t seed) {
  const SettledSeries settled = request.x ? settle_along(*request.x, request, law, y)
                                          : SettledSeries{settle_for_split(request, law, y, seed)};
  if (settled.pilot) return by_residuals(request, settled, y, seed);
  const RuleChoice choice = choose_rule(settled.law);
  std::string name = request.rule_name;
  // Counts without overdispersion fall back to the Poisson rule.
  if (name.empty() || describe_rule(choice.name).family != describe_rule(name).family)
    name = choice.name;
  RuleParameters parameters = request.parameters;
  parameters.sigma = choice.parameters.sigma;
  parameters.covariance = choice.parameters.covariance;
  parameters.size = choice.parameters.size;
  parameters.shape = choice.parameters.shape;
  if (name != request.rule_name) parameters.trials = choice.parameters.trials;
  return {.rule = Rule(name, parameters),
          .setting = settled.setting(),
          .nuisance = settled.nuisance,
          .warnings = settled.warnings};
}

Rule rule_by_name(const SplitRequest& request) {
  const MatrixView y = request.response;
  RuleParameters parameters = request.parameters;
  const bool of_categories = describe_rule(request.rule_name).reads("categories");
  if (of_categories && !parameters.categories) parameters.categories = y.columns();
  if (y.columns() > 1 && parameters.covariance.empty() && !of_categories) {
    throw InvalidArgument(
        "response",
        "names several columns, which needs the multinomial or dirichlet-multinomial rule, "
        "or a gaussian rule with --covariance");
  }
  if (request.rule_name == "multinomial" && parameters.trials.empty()) {
    std::vector<double> totals(y.rows());
    for (std::size_t j = 0; j < y.columns(); ++j) {
      for (std::size_t i = 0; i < y.rows(); ++i) totals[i] += std::max(0.0, std::floor(y(i, j)));
    }
    parameters.trials = totals;
  }
  return Rule(request.rule_name, parameters);
}

SettledRule settle_rule(const SplitRequest& request, std::span<const double> y,
                        std::uint64_t seed) {
  if (noise_for(request) == Noise::local && !request.x)
    throw InvalidArgument("noise", "is local, which is for a series. Give --x too");
  if (request.law) return rule_for_law(request, *request.law, y, seed);
  if (!request.rule) return {.rule = rule_by_name(request)};
  SettledRule settled{.rule = *request.rule, .setting = {.offset = request.offset}};
  if (!supports_regression(settled.rule)) return settled;
  const RuleParameters& known = settled.rule.parameters();
  Nuisance& nuisance = settled.nuisance;
  nuisance = {
      .sigma = known.sigma.common(), .size = known.size.common(), .shape = known.shape.common()};
  if (!known.sigma.empty())
    nuisance.sigma_source = known.sigma.shared() ? SigmaSource::given : SigmaSource::per_row;
  if (!known.covariance.empty()) nuisance.sigma_source = SigmaSource::covariance;
  return settled;
}

/// Pearson's statistic for one Poisson rate, over its degrees of freedom.
double spread_about_one_rate(const SelectionPiece& piece) {
  const auto exposure = [&](std::size_t i) { return std::exp(piece.law.offset[i]); };
  const std::size_t n = piece.values.size();
  double counts = 0;
  double exposures = 0;
  for (std::size_t i = 0; i < n; ++i) {
    counts += piece.values[i];
    exposures += exposure(i);
  }
  double statistic = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double mean = counts * exposure(i) / exposures;
    statistic += (piece.values[i] - mean) * (piece.values[i] - mean) / mean;
  }
  return statistic / static_cast<double>(n - 1);
}

std::optional<Warning> check_split_counts(const SplitRequest& request,
                                          const SelectionPiece& piece) {
  if (request.predictors)
    return check_dispersion(*request.predictors, piece, request.draw.execution);
  // Predictors that come later explain some spread, so only a gross one is worth a word now.
  const double spread = spread_about_one_rate(piece);
  if (!(spread > 2) || !check_dispersion(Matrix(piece.values.size(), 0), piece)) return {};
  return Warning{"overdispersion",
                 message("The selection piece varies ", fixed(spread, 1),
                         " times as much as Poisson counts of one mean. Unless differences between "
                         "the rows' means explain that, the counts are overdispersed and the "
                         "pieces are dependent. Give the predictors to check, or use the negbin "
                         "family.")};
}

/// A given sigma is not judged, since the rows may be tests whose means no predictor explains.
std::optional<Warning> check_split_law(const SplitRequest& request, const SplitOutcome& outcome) {
  const Rule& rule = outcome.samples.selection.rule;
  if (outcome.pilot || request.x || !supports_regression(rule)) return {};
  if (rule.name() == "poisson")
    return check_split_counts(request,
                              regression_piece(outcome.samples.selection, outcome.setting));
  if (!request.predictors || request.predictors->columns() == 0 ||
      (rule.name() == "gaussian" && !outcome.setting.estimated))
    return {};
  return check_noise(*request.predictors, regression_pieces(outcome.samples, outcome.setting),
                     request.names, request.draw.execution);
}

}  // namespace

SplitOutcome split(const SplitRequest& request) {
  const std::uint64_t seed = fresh_seed(request.draw.seed, request.source);
  const bool single = request.response.columns() == 1;
  const Matrix column = single ? Matrix(request.response) : Matrix();
  if (request.predictors)
    Suspects{"predictors", *request.predictors}.refuse_response(column.values());
  check_series_options(request);
  SettledRule settled = settle_rule(request, column.values(), seed);
  if (settled.drawn) settled.rule = as_samples(*settled.drawn).selection.rule;
  const Rule& rule = settled.rule;
  const auto draw = [&] {
    const DrawOptions options{.seed = seed, .execution = request.draw.execution};
    return single ? split_response(column.values(), rule, settled.setting, options)
                  : fission::split(request.response, rule, options);
  };
  SplitOutcome outcome{{},
                       settled.drawn ? as_samples(*settled.drawn) : draw(),
                       settled.setting,
                       settled.nuisance,
                       use_seed(seed, request.source.seed_marks)};
  auto family = family_of(rule);
  if (settled.drawn) {
    const Law& law = settled.drawn->selection.law;
    outcome.residual = {law.family, law.clusters, law.weights};
    outcome.pilot = settled.drawn->inference.pilot;
    family = law.family;
  }
  if (single) {
    if (const auto warning = check_split_law(request, outcome))
      settled.warnings.push_back(*warning);
  }
  if (request.x && single && supports_regression(rule)) {
    const auto found =
        check_series(*request.x, regression_pieces(outcome.samples, outcome.setting));
    settled.warnings.insert(settled.warnings.end(), found.begin(), found.end());
  }
  outcome.fields.add("command", "split")
      .add("n", request.response.rows())
      .add("rows_dropped", request.source.rows_dropped)
      .add("family", family ? Value(to_string(*family)) : Value())
      .add("rule", rule.name())
      .add("fraction", rule.nominal_fraction());
  add_nuisance(outcome.fields, settled.nuisance);
  const SeriesLaw& series = settled.setting.series;
  add_series_fields(outcome.fields, series.correlation, series.correlation_estimated,
                    series.period);
  if (const std::string& success = request.source.labels.success; !success.empty())
    outcome.fields.add("success", success);
  note_ignored(request, settled.nuisance, settled.warnings);
  outcome.warnings = request.source.restated(settled.warnings);
  if (!request.clusters.empty() || request.x) forget_cluster_advice(outcome.warnings);
  return outcome;
}

}  // namespace fission::commands
