#include "analyses/trend_checks.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "families/point_likelihood.hpp"
#include "fission/text.hpp"
#include "inference/projection.hpp"
#include "noise/series_noise.hpp"

namespace fission::detail {
namespace {

constexpr std::size_t fewest_checked_points = 24;

Warning correlated_noise(const std::string& finding, std::string_view remedy) {
  return {"correlated-residuals",
          message(finding,
                  " Unless the trend itself turns that quickly, the noise is correlated, and the "
                  "bands are too narrow. ",
                  remedy)};
}

constexpr auto estimate_it = "Allow for it with --correlation=estimate.";

/// Of g's weighted residuals, since the knots are independent of them. Fitting makes neighbours a
/// little negatively correlated, by an amount that the projection gives.
std::optional<Warning> check_residual_runs(const Trend& trend, const InferencePiece& piece,
                                           const Axis& axis, const Cycle& cycle) {
  const auto left =
      static_cast<double>(axis.points().size()) - static_cast<double>(trend.bands.dimension);
  if (trend.preview || left < 20) return {};
  const std::vector<std::size_t> starts = axis.segment_starts(trend.model.knots, trend.model.order);
  const auto left_out =
      trend.spikes_dropped ? std::span(trend.spikes) : std::span<const std::size_t>();
  const Projection projection =
      project_on_splines({axis, starts, trend.model.order, cycle, left_out}, piece, true);
  std::vector<double> residuals(axis.rows());
  for (std::size_t row = 0; row < residuals.size(); ++row) {
    const std::size_t i = axis.point_of(row);
    residuals[row] = piece.values[row] - projection.fit[i] - cycle.at(projection.cycle.estimate, i);
  }
  for (const std::size_t row : left_out) residuals[row] = 0;
  const Series g = merge_ties(axis, residuals, precisions(piece.law.covariance, axis.rows()));
  const auto residual = [&](std::size_t i) { return g.y[i] * std::sqrt(g.weights[i]); };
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
  const double excess = products / squares - expected;
  if (!(std::abs(excess) > std::max(0.05, 3.3 / std::sqrt(left)))) return {};
  if (excess > 0)
    return correlated_noise("Neighbouring points tend to lie on the same side of the fit.",
                            estimate_it);
  return Warning{"correlated-residuals",
                 message("Neighbouring points tend to lie on opposite sides of the fit. The noise "
                         "seems to alternate, which the bands do not assume. ",
                         estimate_it)};
}

/// Correlated noise makes sigma's estimate too low, and the extra knots then hide it from the
/// residuals. It still shows as more scatter between points that are further apart.
std::optional<Warning> check_spacing(const SecondDifferences& differences, const Law& law) {
  const double stated = law.series.correlation;
  const bool counts = is_count(law.family);
  const double excess = differences.log_excess(stated);
  if (!(excess > 0.2 && excess < 25 && differences.excess(stated) > (counts ? 4 : 3.3))) return {};
  // Under a known sigma, a rough trend adds to the neighbours' scatter, and correlation takes away.
  if (!law.estimated && !counts && differences.sigma(stated) > 0.95) return {};
  const auto correlation = differences.correlation();
  const std::string size = correlation ? "about " + text::rounded(*correlation, 2) : "near 1";
  const std::string finding = message("Neighbouring points are more alike than ",
                                      stated == 0 ? "independent noise" : "the given correlation",
                                      " would make them: their correlation is ", size, ".");
  if (counts) return correlated_noise(finding, "Add up the counts over longer stretches.");
  return correlated_noise(
      finding, correlation
                   ? estimate_it
                   : "Give --correlation a number, or average the rows in longer stretches.");
}

std::optional<Warning> check_size(const Series& data, double seen) {
  const double ratio = robust_sigma(neighbour_residuals(data)) / std::sqrt(seen);
  if (ratio < std::max(1.15, 1 + 5 / std::sqrt(static_cast<double>(data.size())))) return {};
  return Warning{"sigma-too-low",
                 message("Neighbouring points scatter ", text::rounded(ratio, 3),
                         " times as much as the given sigma allows. Unless the trend itself is "
                         "that rough, sigma is too low and the bands do not hold. Leave it out to "
                         "have it estimated.")};
}

/// Neighbour residuals over two apart share no noise, so they agree only if something repeats.
std::optional<Warning> check_repeats(const Series& data) {
  constexpr std::size_t longest = 31;
  std::vector<double> residuals = neighbour_residuals(data);
  const double most = 2 * robust_sigma(residuals);
  if (!(most > 0)) return {};
  for (double& residual : residuals) residual = std::clamp(residual / most, -1.0, 1.0);
  const auto product = [&](std::size_t lag) {
    double sum = 0;
    for (std::size_t i = lag; i < residuals.size(); ++i) sum += residuals[i] * residuals[i - lag];
    return sum;
  };
  std::vector<double> products(std::min(longest, residuals.size() / 5) + 2);
  for (std::size_t lag = 0; lag < products.size(); ++lag) products[lag] = product(lag);
  const double least =
      products[0] * std::max(0.15, 6.5 / std::sqrt(static_cast<double>(residuals.size())));
  double highest = 0;
  for (std::size_t lag = 3; lag + 1 < products.size(); ++lag)
    highest = std::max(highest, products[lag]);
  // Alternating noise agrees at every even lag, and most at the shortest.
  if (products.size() < 5 || products[2] > highest) return {};
  for (std::size_t lag = 3; lag + 1 < products.size(); ++lag) {
    const double beside = std::max(products[lag - 1], products[lag + 1]);
    if (products[lag] < std::max(least, 0.7 * highest) || products[lag] - beside < least) continue;
    // Resampled noise rings for a few points, but a cycle goes on.
    if (std::min(product(2 * lag), product(3 * lag)) < products[lag] / 3) continue;
    return Warning{"cycle", message("The series seems to repeat every ", lag,
                                    " steps. Left out, a cycle counts as noise, or as trend. Fit "
                                    "it with --period=",
                                    lag, ".")};
  }
  return {};
}

std::optional<Warning> check_count_scatter(const CountScatter& scatter, double extra,
                                           bool poisson) {
  const double dispersion = scatter.dispersion(scatter.extra(), extra);
  if (!(scatter.excess(extra) > 3.5 && dispersion > 1.1)) return {};
  return Warning{
      "overdispersion",
      message("The counts are overdispersed: their variance is ", text::rounded(dispersion, 2),
              " times what ", poisson ? "the Poisson law" : "the given size",
              " allows. The pieces are then dependent, and the bands do not hold. ",
              poisson ? "Use --family=negbin." : "Leave the size out to estimate it.")};
}

std::vector<std::optional<Warning>> check_counts(const Trend& trend, const Law& law,
                                                 const Axis& axis, const Cycle& cycle) {
  const CountScatter scatter(axis, trend.y, {.offset = law.offset}, cycle);
  const bool poisson = traits(law.family).parameter.empty();
  const Series data = scatter.standardised(scatter.extra());
  if (data.size() < fewest_checked_points) return {};
  std::vector<std::optional<Warning>> found(3);
  if (!law.estimated && (poisson || law.size.shared()))
    found[0] =
        check_count_scatter(scatter, poisson ? 0 : (1 - trend.fraction) / law.size[0], poisson);
  if (cycle.terms() == 0) found[1] = check_repeats(data);
  if (!found[1]) found[2] = check_spacing(SecondDifferences(data), law);
  return found;
}

std::vector<std::optional<Warning>> check_gaussian(const Trend& trend, const InferencePiece& piece,
                                                   const Axis& axis, const Cycle& cycle) {
  const Law& law = piece.law;
  const double correlation = law.covariance.serial_correlation();
  if (law.covariance.correlated() && correlation == 0) return {};
  const PerRow weights = precisions(law.covariance.scaled(1 - trend.fraction), axis.rows());
  const Series data = merge_ties(axis, without_cycle(axis, trend.y, weights, cycle), weights);
  std::vector<std::optional<Warning>> found(3);
  // Merging tied rows changes the correlation between points.
  if (correlation != 0 && data.size() < axis.rows()) return found;
  const bool enough = data.size() >= fewest_checked_points;
  if (enough && cycle.terms() == 0) found[0] = check_repeats(data);
  if (!found[0] && correlation == 0) found[1] = check_residual_runs(trend, piece, axis, cycle);
  double seen = 1;
  if (enough) {
    const SecondDifferences differences(data);
    seen = differences.seen(correlation);
    if (!found[0] && !found[1] && !law.series.correlation_estimated)
      found[1] = check_spacing(differences, law);
  }
  if (!law.estimated || (law.series.correlation_estimated && !law.series.local))
    found[2] = check_size(data, seen);
  return found;
}

}  // namespace

std::vector<Warning> check_trend_law(const Trend& trend, const InferencePiece& piece) {
  const Axis axis(trend.x);
  const Cycle cycle(axis, trend.period);
  std::vector<Warning> warnings;
  const bool counts = is_count(piece.law.family);
  for (const auto& warning : counts ? check_counts(trend, piece.law, axis, cycle)
                                    : check_gaussian(trend, piece, axis, cycle)) {
    if (warning) warnings.push_back(*warning);
  }
  return warnings;
}

}  // namespace fission::detail
