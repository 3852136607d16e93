#include <cmath>

#include "design/series.hpp"
#include "fission/nuisance.hpp"
#include "inference/projection.hpp"
#include "noise/settle.hpp"
#include "numeric/least_squares.hpp"

namespace fission {
namespace {

/// Rows that share an x give their distances from their mean, whatever order they come in.
std::vector<double> tie_deviations(const detail::Axis& axis, const detail::Series& series,
                                   std::span<const double> y, bool standardised) {
  std::vector<double> deviations;
  for (std::size_t row = 0; row < y.size(); ++row) {
    const std::size_t i = axis.point_of(row);
    const double count = series.weights[i];
    if (count > 1) {
      deviations.push_back((y[row] - series.y[i]) *
                           (standardised ? std::sqrt(count / (count - 1)) : 1));
    }
  }
  return deviations;
}

}  // namespace

SigmaEstimate estimate_trend_sigma(std::span<const double> x, std::span<const double> y,
                                   TrendSigma estimator) {
  const detail::Axis axis(x);
  axis.check(0, y);
  if (y.size() < 3)
    throw DataError({"response"}, "estimating sigma needs at least 3 rows; give sigma instead");
  const detail::Series series = merge_ties(axis, y, 1.0);
  const auto rows = static_cast<double>(y.size());
  const double rounding = 1e-14 * detail::binary_scale(y);
  const bool neighbours = estimator == TrendSigma::neighbours;
  std::vector<double> residuals = tie_deviations(axis, series, y, neighbours);
  SigmaEstimate estimate;
  if (neighbours) {
    for (const double residual : neighbour_residuals(series)) residuals.push_back(residual);
    estimate = {detail::robust_sigma(residuals), SigmaSource::neighbours, rows - 2};
    if (estimate.sigma <= rounding)
      estimate.sigma = detail::norm(residuals) / std::sqrt(static_cast<double>(residuals.size()));
  } else {
    for (std::size_t i = 1; i < series.size(); ++i) {
      residuals.push_back((series.y[i] - series.y[i - 1]) /
                          std::sqrt(1 / series.weights[i] + 1 / series.weights[i - 1]));
    }
    estimate = {detail::norm(residuals) / std::sqrt(rows - 1), SigmaSource::differences, rows - 1};
  }
  if (estimate.sigma <= rounding) {
    throw DataError({"response"},
                    "it is constant or a straight line, with no noise from which to estimate "
                    "sigma; give sigma");
  }
  return estimate;
}

SettledLaw settle_trend_law(std::span<const double> x, std::span<const double> y,
                            const Gaussian& law, TrendSigma estimator) {
  if (!law.covariance.empty()) detail::check_correlated_rows(y.size());
  if (!law.sigma.empty() || !law.covariance.empty()) return settle_law({}, y, law);
  return detail::with_estimate(law, estimate_trend_sigma(x, y, estimator));
}

}  // namespace fission
