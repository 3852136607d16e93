#include "analyses/residual_checks.hpp"

#include <cmath>
#include <optional>

#include "fission/text.hpp"
#include "numeric/checks.hpp"
#include "numeric/series.hpp"
#include "rules/law.hpp"

namespace fission::detail {
namespace {

/// g's residuals, since the knots are independent of them. Fitting makes neighbours a little
/// negatively correlated, by up to the share of the degrees of freedom that it spends.
std::optional<Warning> check_correlation(const Series& residuals, const Trend& trend) {
  const auto points = static_cast<double>(residuals.size());
  const double left = points - static_cast<double>(trend.bands.dimension);
  if (left < 20) return {};
  double products = 0;
  double squares = 0;
  double before = 0;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    const double value = residuals.y[i] * std::sqrt(residuals.weights[i]);
    products += value * before;
    squares += value * value;
    before = value;
  }
  if (squares < 1e-6 * left) return {};
  const double correlation = products / squares;
  const double lowest = -(points - left) / left;
  const double highest = lowest * left / points;
  const double margin = std::max(0.03, 3.3 / std::sqrt(left));
  if (correlation < highest + margin && correlation > lowest - margin) return {};
  return Warning{
      "correlated-residuals",
      message("Neighbouring residuals are correlated (", text::rounded(correlation, 2),
              ", against about ", text::rounded(highest, 1),
              " for independent noise). Either the fit misses real structure, or the noise is "
              "correlated. Correlated noise voids the bands: give its covariance, or bin the "
              "series.")};
}

std::optional<Warning> check_size(const Series& data) {
  const double ratio = robust_sigma(neighbour_residuals(data));
  if (ratio < std::max(1.15, 1 + 5 / std::sqrt(static_cast<double>(data.size())))) return {};
  return Warning{"sigma-too-low",
                 message("Neighbouring points scatter ", text::rounded(ratio, 3),
                         " times as much as the given sigma allows. Unless the trend itself is "
                         "that rough, sigma is too low and the bands do not hold.")};
}

}  // namespace

std::vector<Warning> check_residuals(const Trend& trend, const InferencePiece& piece) {
  std::vector<Warning> warnings;
  const Covariance& noise = piece.law.covariance;
  if (noise.correlated()) return warnings;
  const Axis axis(trend.x);
  std::vector<double> residuals = piece.values;
  for (std::size_t i = 0; i < residuals.size(); ++i) residuals[i] -= trend.bands.estimate[i];
  const Series merged = merge_ties(axis, residuals, precisions(noise, residuals.size()));
  if (auto warning = check_correlation(merged, trend)) warnings.push_back(*warning);
  if (piece.law.estimated) return warnings;
  const PerRow of_data = precisions(noise.scaled(1 - trend.fraction), residuals.size());
  if (auto warning = check_size(merge_ties(axis, trend.y, of_data))) warnings.push_back(*warning);
  return warnings;
}

}  // namespace fission::detail
