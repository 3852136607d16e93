#include "fission/predict.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "base/checks.hpp"
#include "fission/quantile.hpp"
#include "fission/text.hpp"

namespace fission {
namespace {

/// A row's nonzero values, with the intercept's 1, and their coefficients' places.
using UsedValues = std::vector<std::pair<std::size_t, double>>;

/// NaN if rounding has taken the result's digits, as it does for a predictor far from 0.
double variance_at(const Matrix& covariance, const UsedValues& used) {
  double variance = 0;
  double magnitude = 0;
  for (const auto& [j, first] : used) {
    for (const auto& [k, second] : used) {
      const double term = first * covariance(k, j) * second;
      variance += term;
      magnitude += std::abs(term);
    }
  }
  return magnitude * std::numeric_limits<double>::epsilon() <= 1e-4 * variance ? variance : NAN;
}

void check_fit(const JointFit& fit, MatrixView x, const PredictOptions& options) {
  InferenceOptions{.level = options.level}.validate();
  const std::size_t count = fit.estimates.size();
  const Matrix& covariance = fit.covariance;
  if (fit.df.size() != count ||
      (!covariance.empty() && (covariance.rows() != count || covariance.columns() != count)))
    throw InvalidArgument("fit", "has parts of different sizes");
  if (x.columns() + 1 != count) {
    throw InvalidArgument("x", detail::message("has ", x.columns(),
                                               " columns, but must have the model's ", count - 1));
  }
  if (!options.offset.shared() && options.offset.values().size() != x.rows()) {
    throw InvalidArgument("offset", detail::message("has ", options.offset.values().size(),
                                                    " values, but there are ", x.rows(), " rows"));
  }
}

std::string predictions_cover(const JointFit& fit, double level) {
  if (fit.covariance.empty())
    return "These come from a fit to the selection piece, and have no intervals and no guarantee.";
  return detail::message(
      "Each ", text::percent(level),
      " interval, by itself, covers the mean that this model's best fit to the truth gives at that "
      "row, with the coefficients' guarantee. It is no range for a new observation.",
      fit.carved ? " Carved coefficients have no joint law, so these come from the inference "
                   "piece alone, and differ from what the carved estimates would give."
                 : "");
}

}  // namespace

JointFit joint_fit(const Regression& result) {
  const Inference& inference = result.carving ? result.carving->plain : result.inference;
  JointFit fit{.family = result.family,
               .columns = inference.columns,
               .covariance = result.preview ? Matrix() : inference.covariance,
               .carved = result.carving.has_value()};
  for (const Coefficient& row : inference.rows) {
    fit.estimates.push_back(row.estimate);
    fit.df.push_back(row.df);
  }
  return fit;
}

Predictions predict(const JointFit& fit, MatrixView x, const PredictOptions& options) {
  check_fit(fit, x, options);
  const std::vector<double> none(x.rows(), NAN);
  Predictions result{none, none, none, none, none, predictions_cover(fit, options.level),
                     {},   none, none};
  Warning gaps{"no-prediction", "A row with a missing or infinite value has no prediction."};
  Warning unsure{"no-interval",
                 "Some rows have no interval: a coefficient that they use has none, or a predictor "
                 "lies so far from 0 that rounding spoils it. Centre such a predictor."};
  const FamilyTraits& family = traits(fit.family);
  std::map<double, double> quantiles;
  UsedValues used;
  for (std::size_t i = 0; i < x.rows(); ++i) {
    used.assign(1, {0, 1.0});
    for (std::size_t j = 0; j < x.columns(); ++j) {
      if (const double value = x(i, j); value != 0) used.emplace_back(j + 1, value);
    }
    double linear = options.offset[i];
    double df = INFINITY;
    bool complete = std::isfinite(linear);
    for (const auto& [k, value] : used) {
      complete = complete && std::isfinite(value);
      linear += value * fit.estimates[k];
      df = std::min(df, fit.df[k]);
    }
    if (!complete) {
      gaps.rows.push_back(i);
      continue;
    }
    result.linear_predictor[i] = linear;
    result.estimate[i] = family.mean(linear);
    if (!options.intervals || fit.covariance.empty()) continue;
    result.std_error[i] = std::sqrt(variance_at(fit.covariance, used));
    if (!quantiles.contains(df)) quantiles[df] = interval_quantile(options.level, df);
    const double margin = quantiles[df] * result.std_error[i];
    result.link_low[i] = linear - margin;
    result.link_high[i] = linear + margin;
    result.conf_low[i] = family.mean(result.link_low[i]);
    result.conf_high[i] = family.mean(result.link_high[i]);
    if (std::isnan(linear + margin)) unsure.rows.push_back(i);
  }
  for (const Warning& warning : {gaps, unsure}) {
    if (!warning.rows.empty()) result.warnings.push_back(warning);
  }
  return result;
}

}  // namespace fission
