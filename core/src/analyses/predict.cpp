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

/// A row's linear predictor.
struct Linear {
  double value = 0;
  double df = INFINITY;
  double variance = NAN;
};

/// `Fit` is a `JointFit` or a `RecodedFit`.
template <class Fit>
Linear linear_at(const Fit& fit, const UsedValues& used, double offset, bool with_variance) {
  Linear linear{offset};
  for (const auto& [k, value] : used) {
    linear.value += value * fit.estimates[k];
    linear.df = std::min(linear.df, fit.df[k]);
  }
  if (with_variance) linear.variance = variance_at(fit.covariance, used);
  return linear;
}

UsedValues recoded_values(const RecodedFit& fit, MatrixView x, std::size_t row) {
  std::vector<double> values(x.columns() + 1, 1.0);
  for (std::size_t j = 0; j < x.columns(); ++j) values[j + 1] = x(row, j) - fit.centres[j];
  // No mixture has a weight on another's place, so they can be replaced one by one.
  for (std::size_t d = 0; d < fit.lost.size(); ++d) {
    double product = 0;
    double size = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
      product += values[k] * fit.mixtures(k, d);
      size += std::abs(values[k] * fit.mixtures(k, d));
    }
    values[fit.lost[d]] = std::abs(product) > 1e-7 * size ? product : 0;
  }
  UsedValues used;
  for (std::size_t k = 0; k < values.size(); ++k) {
    for (std::size_t i = 0; i < k && !fit.triangle.empty(); ++i)
      values[k] -= fit.triangle(i, k) * values[i];
    if (values[k] != 0) used.emplace_back(k, values[k]);
  }
  return used;
}

bool is_square(const Matrix& matrix, std::size_t count) {
  return matrix.rows() == count && matrix.columns() == count;
}

bool has_sizes(const RecodedFit& fit, std::size_t count) {
  return fit.centres.size() + 1 == count && fit.estimates.size() == count &&
         fit.df.size() == count && is_square(fit.covariance, count) &&
         (fit.triangle.empty() || is_square(fit.triangle, count)) &&
         fit.mixtures.values().size() == count * fit.lost.size() &&
         (fit.lost.empty() || (fit.mixtures.rows() == count && std::ranges::max(fit.lost) < count));
}

void check_fit(const JointFit& fit, MatrixView x, const PredictOptions& options) {
  InferenceOptions{.level = options.level}.validate();
  const std::size_t count = fit.estimates.size();
  const Matrix& covariance = fit.covariance;
  if (fit.df.size() != count || (!covariance.empty() && !is_square(covariance, count)) ||
      (fit.recoded && !has_sizes(*fit.recoded, count)))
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
               .carved = result.carving.has_value(),
               .recoded = inference.recoded};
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
                 "Some rows have no interval: they need a coefficient that has none, as for a "
                 "level with no events or with one row. Merge such a level with another."};
  const bool intervals = options.intervals && !fit.covariance.empty();
  const FamilyTraits& family = traits(fit.family);
  std::map<double, double> quantiles;
  UsedValues used;
  for (std::size_t i = 0; i < x.rows(); ++i) {
    used.assign(1, {0, 1.0});
    for (std::size_t j = 0; j < x.columns(); ++j) {
      if (const double value = x(i, j); value != 0) used.emplace_back(j + 1, value);
    }
    const double offset = options.offset[i];
    const auto is_finite = [](const auto& entry) { return std::isfinite(entry.second); };
    if (!std::isfinite(offset) || !std::ranges::all_of(used, is_finite)) {
      gaps.rows.push_back(i);
      continue;
    }
    Linear linear = linear_at(fit, used, offset, intervals);
    // With a far predictor, even a variance that is left has lost some of its digits.
    const bool blurred = intervals && fit.recoded && !fit.recoded->triangle.empty();
    if (fit.recoded && (blurred || std::isnan(intervals ? linear.variance : linear.value))) {
      const Linear again =
          linear_at(*fit.recoded, recoded_values(*fit.recoded, x, i), offset, intervals);
      if (std::isnan(linear.value)) linear.value = again.value;
      if (std::isnan(linear.variance)) linear.df = again.df;
      linear.variance = again.variance;
    }
    result.linear_predictor[i] = linear.value;
    result.estimate[i] = family.mean(linear.value);
    if (!intervals) continue;
    result.std_error[i] = std::sqrt(linear.variance);
    if (!quantiles.contains(linear.df))
      quantiles[linear.df] = interval_quantile(options.level, linear.df);
    const double margin = quantiles[linear.df] * result.std_error[i];
    result.link_low[i] = linear.value - margin;
    result.link_high[i] = linear.value + margin;
    result.conf_low[i] = family.mean(result.link_low[i]);
    result.conf_high[i] = family.mean(result.link_high[i]);
    if (std::isnan(linear.value + margin)) unsure.rows.push_back(i);
  }
  for (const Warning& warning : {gaps, unsure}) {
    if (!warning.rows.empty()) result.warnings.push_back(warning);
  }
  return result;
}

}  // namespace fission
