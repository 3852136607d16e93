#include "fission/split.hpp"

#include <algorithm>

#include "families/law.hpp"
#include "rules/rule_parts.hpp"

namespace fission {
namespace {

struct Chooser {
  RuleChoice operator()(const Gaussian& law) const {
    return {"gaussian",
            {.sigma = law.sigma, .covariance = law.covariance},
            {law.offset, law.estimated}};
  }
  RuleChoice operator()(const Poisson& law) const {
    return {"poisson", {}, {law.offset, law.estimated}};
  }
  RuleChoice operator()(const Binomial& law) const {
    const auto trials = law.trials.values();
    if (!trials.empty() && std::ranges::all_of(trials, [](double m) { return m == 1; })) {
      return {"bernoulli", {}, {law.offset}};
    }
    return {"binomial-subsample", {.trials = law.trials}, {law.offset}};
  }
  RuleChoice operator()(const NegativeBinomial& law) const {
    return {"negbin", {.size = law.size}, {law.offset, law.estimated}};
  }
  RuleChoice operator()(const Gamma& law) const {
    return {"gamma", {.shape = law.shape}, {law.offset, law.estimated}};
  }
};

Law law_of(const Rule& rule, std::size_t piece, const Matrix& f, const Matrix& values,
           const RegressionSetting& setting) {
  if (!supports_regression(rule) || (f.rows() > 1 && f.columns() > 1)) {
    throw InvalidArgument(
        "rule", "is " + rule.name() +
                    ", but regression needs one response and two pieces of the "
                    "gaussian, poisson, bernoulli, binomial-subsample, negbin or gamma rule");
  }
  Law law = rule.parts().regression_law(piece, f.values());
  law.offset = setting.offset;
  law.estimated = setting.estimated;
  law.series = setting.series;
  law.covariance =
      law.covariance.with_serial_correlation(law.series.correlation, law.series.sequence);
  // The added noise is known exactly, so g feels only its share of an error in the data's law.
  if (law.series.df && piece == 1) *law.series.df /= 1 - rule.nominal_fraction().value_or(0);
  detail::check_law(law, values.values());
  return law;
}

}  // namespace

void SplitOptions::validate() const {
  detail::check_option("fraction", fraction, detail::open_unit);
  if (seed) resolve_seed(seed);
}

RuleChoice choose_rule(const ResponseLaw& law) { return std::visit(Chooser(), law); }

bool supports_regression(const Rule& rule) {
  return rule.parts().regression_law && rule.pieces() == 2;
}

MatrixView as_observations(std::span<const double> y, const Rule& rule) {
  if (rule.dimension() == 1) return MatrixView::column_major(y.data(), y.size(), 1);
  if (rule.parts().observations_are_components && rule.dimension() != y.size()) {
    throw DataError({"covariance"}, detail::message("the matrix has ", rule.dimension(),
                                                    " rows, but the data have ", y.size()));
  }
  return MatrixView::column_major(y.data(), 1, y.size());
}

Samples split_response(std::span<const double> y, const Rule& rule,
                       const RegressionSetting& setting, const DrawOptions& options) {
  Samples samples = split(as_observations(y, rule), rule, options);
  const SeriesLaw& series = setting.series;
  if (series.correlation == 0) return samples;
  if (rule.name() != "gaussian" || !supports_regression(rule) || rule.dimension() > 1)
    throw InvalidArgument("correlation", "needs the gaussian rule with two pieces, and a sigma");
  // The pieces of zeros are the added noise alone, with all its digits.
  const std::vector<double> zeros(y.size());
  samples = split(as_observations(zeros, rule), rule, {samples.seed, options.execution});
  const Covariance independent = Covariance::independent(rule.parameters().sigma);
  const Covariance serial =
      independent.with_serial_correlation(series.correlation, series.sequence);
  for (Matrix* piece : {&samples.selection.values, &samples.inference.values}) {
    independent.whiten(piece->values());
    serial.colour(piece->values());
    for (std::size_t row = 0; row < y.size(); ++row) (*piece)(row, 0) += y[row];
  }
  samples.inference.given = samples.selection.values;
  return samples;
}

SelectionPiece regression_piece(const SelectionSample& sample, const RegressionSetting& setting) {
  const auto values = sample.values.values();
  return {{values.begin(), values.end()},
          law_of(sample.rule, 0, sample.values, sample.values, setting),
          sample.tuning_seed};
}

Pieces regression_pieces(const Samples& samples, const RegressionSetting& setting) {
  const InferenceSample& g = samples.inference;
  g.validate();
  return {.selection = regression_piece(samples.selection, setting),
          .inference = {{g.values.values().begin(), g.values.values().end()},
                        law_of(g.rule, 1, g.given, g.values, setting)},
          .rule = g.rule.name(),
          .fraction = g.rule.nominal_fraction().value_or(0),
          .seed = samples.seed};
}

Pieces split(std::span<const double> y, const ResponseLaw& law, const SplitOptions& options) {
  options.validate();
  RuleChoice choice = choose_rule(law);
  choice.parameters.fraction = options.fraction;
  const Rule rule(choice.name, choice.parameters);
  return regression_pieces(split(as_observations(y, rule), rule, {options.seed, options.execution}),
                           choice.setting);
}

}  // namespace fission
