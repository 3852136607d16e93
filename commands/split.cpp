#include "commands/split.hpp"

#include <algorithm>
#include <cmath>

#include "commands/ignored_options.hpp"
#include "commands/series.hpp"

namespace fission::commands {
namespace {

/// A rule, with what was estimated on the way to it.
struct SettledRule {
  SplitRecord record{};
  SettledLaw law{};  ///< Its pilot and its warnings are read.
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

SettledRule by_residuals(const SplitRequest& request, const SettledLaw& settled) {
  const RuleParameters& knobs = request.parameters;
  if (knobs.tau && (knobs.fraction || !(*knobs.tau > 0)))
    throw InvalidArgument("tau", "must be positive, and replaces the fraction. Give one of them");
  const double fraction =
      knobs.tau ? 1 / (1 + *knobs.tau * *knobs.tau) : knobs.fraction.value_or(0.5);
  return {{residual_rule(settled, fraction),
           {.offset = settled.working.offset, .estimated = settled.nuisance.estimated},
           settled.nuisance},
          settled};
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
  if (settled.pilot) return by_residuals(request, settled);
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
  return {{Rule(name, parameters), settled.setting(), settled.nuisance},
          {.warnings = settled.warnings}};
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
  if (!request.rule) return {{rule_by_name(request)}};
  SettledRule settled{{*request.rule, {.offset = request.offset}}};
  if (!settled.record.serves_regression()) return settled;
  const RuleParameters& known = request.rule->parameters();
  Nuisance& nuisance = settled.record.nuisance;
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
  const OpenSplit& split = outcome.open;
  if (split.by_residuals() || request.x || !split.serves_regression()) return {};
  if (split.rule_name() == "poisson") return check_split_counts(request, split.selection_piece());
  if (!request.predictors || request.predictors->columns() == 0 ||
      (split.rule_name() == "gaussian" && !split.setting.estimated))
    return {};
  return check_noise(*request.predictors, split.pieces(outcome.sealed), request.names,
                     request.draw.execution);
}

/// Draws the pieces into the outcome. `y` is the response, if that is one column.
void draw(const SplitRequest& request, const SettledRule& settled, std::span<const double> y,
          std::uint64_t seed, SplitOutcome& outcome) {
  const SplitRecord& record = settled.record;
  const Execution& execution = request.draw.execution;
  if (const Rule* rule = record.by_law()) {
    Samples samples = request.response.columns() == 1
                          ? split_response(y, *rule, record.setting, {seed, execution})
                          : fission::split(request.response, *rule, {seed, execution});
    outcome.open = {record, std::move(samples.selection.values)};
    outcome.open.tuning_seed = samples.selection.tuning_seed;
    outcome.sealed = {std::move(samples.inference.values), seed};
    return;
  }
  const Pieces pieces =
      split_settled(y, settled.law, {record.fraction().value_or(0), seed, execution});
  const auto column = [](const std::vector<double>& values) {
    return Matrix(MatrixView::column_major(values.data(), values.size(), 1));
  };
  outcome.open = {record, column(pieces.selection.values)};
  outcome.open.tuning_seed = pieces.selection.tuning_seed;
  outcome.sealed = {column(pieces.inference.values), seed, pieces.inference.pilot};
}

}  // namespace

SplitOutcome split(const SplitRequest& request) {
  const std::uint64_t seed = fresh_seed(request.draw.seed, request.source);
  const bool single = request.response.columns() == 1;
  const Matrix column = single ? Matrix(request.response) : Matrix();
  if (request.predictors)
    Suspects{"predictors", *request.predictors}.refuse_response(column.values());
  check_series_options(request);
  const SettledRule settled = settle_rule(request, column.values(), seed);
  SplitOutcome outcome;
  draw(request, settled, column.values(), seed, outcome);
  outcome.seed_marks = use_seed(seed, request.source.seed_marks);
  const OpenSplit& split = outcome.open;
  const std::optional<Family> family = split.family();
  std::vector<Warning> warnings = settled.law.warnings;
  if (single) {
    if (const auto warning = check_split_law(request, outcome)) warnings.push_back(*warning);
  }
  if (request.x && single && split.serves_regression()) {
    const auto found = check_series(*request.x, split.pieces(outcome.sealed));
    warnings.insert(warnings.end(), found.begin(), found.end());
  }
  outcome.fields.add("command", "split")
      .add("n", request.response.rows())
      .add("rows_dropped", request.source.rows_dropped)
      .add("family", family ? Value(to_string(*family)) : Value())
      .add("rule", split.rule_name())
      .add("fraction", split.fraction());
  add_nuisance(outcome.fields, split.nuisance);
  const SeriesLaw& series = split.setting.series;
  add_series_fields(outcome.fields, series.correlation, series.correlation_estimated,
                    series.period);
  if (const std::string& success = request.source.labels.success; !success.empty())
    outcome.fields.add("success", success);
  note_ignored(request, split.nuisance, warnings);
  outcome.warnings = request.source.restated(warnings);
  if (!request.clusters.empty() || request.x) forget_cluster_advice(outcome.warnings);
  return outcome;
}

}  // namespace fission::commands
