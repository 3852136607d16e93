#include "analyses/residual_checks.hpp"

#include <cmath>
#include <optional>

#include "fission/text.hpp"
#include "inference/projection.hpp"
#include "numeric/checks.hpp"
#include "numeric/series.hpp"
#include "rules/law.hpp"

namespace fission::detail {
namespace {

constexpr auto remedy = "Correlated noise voids the bands: give its covariance, or bin the series.";

/// Of g's weighted residuals, since the knots are independent of them. Fitting makes neighbours a
/// little negatively correlated, by an amount that the projection gives.
std::optional<Warning> check_correlation(const Series& g, const Projection& projection,
                                         std::size_t dimension) {
  const auto left = static_cast<double>(g.size() - dimension);
  if (left < 20) return {};
  const auto residual = [&](std::size_t i) {
    return (g.y[i] - projection.fit[i]) * std::sqrt(g.weights[i]);
  };
  const auto spread = [&](std::size_t i) {
    return projection.std_error[i] * std::sqrt(g.weights[i]);
  };
  double products = 0;
  double squares = residual(0) * residual(0);
  double expected = 0;
  for (std::size_t i = 1; i < g.size(); ++i) {
    products += residual(i) * residual(i - 1);
    squares += residual(i) * residual(i);
    expected -= std::cos(projection.angles[i - 1]) * spread(i) * spread(i - 1) / left;
  }
  const double correlation = products / squares;
  if (!(std::abs(correlation - expected) > std::max(0.05, 3.3 / std::sqrt(left)))) return {};
  return Warning{"correlated-residuals",
                 message("Neighbouring residuals are correlated (", text::rounded(correlation, 2),
                         ", against ", text::rounded(expected, 2),
                         " for independent noise). Either the fit misses real structure, or the "
                         "noise is correlated. ",
                         remedy)};
}

/// Correlated noise makes sigma's estimate too low, and the extra knots then hide it from the
/// residuals. It still shows as more scatter between points that are further apart.
std::optional<Warning> check_spacing(const Series& data) {
  std::vector<double> apart;
  for (std::size_t first = 0; first < 2; ++first) {
    Series half;
    for (std::size_t i = first; i < data.size(); i += 2) half.append(data, i);
    for (const double residual : neighbour_residuals(half)) apart.push_back(residual);
  }
  const double ratio = robust_sigma(apart) / robust_sigma(neighbour_residuals(data));
  const double limit = 1 + std::max(0.12, 6 / std::sqrt(static_cast<double>(data.size())));
  if (!(ratio > limit && ratio < 1e6)) return {};
  return Warning{"correlated-residuals",
                 message("Points two apart scatter ", text::rounded(ratio, 3),
                         " times as much as neighbours do. Either the trend bends that quickly, or "
                         "the noise is correlated. ",
                         remedy)};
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
  const std::size_t order = trend.model.order;
  if (auto warning =
          check_correlation(merge_ties(axis, piece.values, precisions(noise, axis.rows())),
                            project_on_splines(axis, axis.segment_starts(trend.model.knots, order),
                                               order, piece, true),
                            trend.bands.dimension))
    warnings.push_back(*warning);
  if (piece.law.estimated && !warnings.empty()) return warnings;
  const Series data =
      merge_ties(axis, trend.y, precisions(noise.scaled(1 - trend.fraction), axis.rows()));
  if (auto warning = piece.law.estimated ? check_spacing(data) : check_size(data))
    warnings.push_back(*warning);
  return warnings;
}

}  // namespace fission::detail
