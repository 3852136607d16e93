#include "fission/trend.hpp"

#include <algorithm>
#include <cmath>

#include "analyses/residual_checks.hpp"
#include "fission/random.hpp"
#include "numeric/checks.hpp"
#include "numeric/series.hpp"

namespace fission {
namespace {

using detail::message;

KnotOptions knot_options(const TrendOptions& options) {
  return {options.order, options.tuning, options.lambda, options.folds, options.execution};
}

/// A step falls between two points, so at order 0 the point before it says exactly the same.
double nearest_knot(std::span<const double> points, double wanted, std::size_t order) {
  const auto after = std::upper_bound(points.begin(), points.end(), wanted);
  if (after == points.begin() || after == points.end()) return wanted;
  return order == 0 || wanted - after[-1] <= *after - wanted ? after[-1] : *after;
}

KnotModel given_knots(std::span<const double> x, const SelectionPiece& piece,
                      const std::vector<double>& given, std::size_t order) {
  const detail::Axis axis(x);
  axis.check(order, piece.values);
  KnotModel model{.order = order};
  std::size_t moved = 0;
  for (const double wanted : given)
    moved += model.knots.emplace_back(nearest_knot(axis.points(), wanted, order)) != wanted ? 1 : 0;
  const auto starts = axis.segment_starts(model.knots, order);
  model.knots.clear();
  for (const std::size_t start : starts) model.knots.push_back(axis.points()[start - 1]);
  if (moved > 0) {
    model.warnings.push_back(
        {"knots-moved", message("Moved ", moved, " of the knots to the ",
                                order == 0 ? "last value of x before" : "nearest value of x to",
                                moved == 1 ? " it." : " each.")});
  }
  if (starts.size() < given.size()) {
    model.warnings.push_back({"knots-merged", message("The ", given.size(), " knots fall on ",
                                                      starts.size(), " different values of x.")});
  }
  InferencePiece as_response{piece.values, piece.law};
  as_response.law.estimated = false;
  model.fit = spline_bands(x, model.knots, order, as_response).estimate;
  return model;
}

/// Everything up to the choice of the knots.
Trend choose_knots(std::span<const double> x, const SelectionPiece& piece,
                   const TrendOptions& options) {
  options.validate();
  Trend result{.fraction = options.fraction,
               .x = {x.begin(), x.end()},
               .y = piece.values,
               .model = options.knots ? given_knots(x, piece, *options.knots, options.order)
                                      : select_knots(x, piece, knot_options(options))};
  result.warnings = result.model.warnings;
  return result;
}

}  // namespace

void TrendOptions::validate() const {
  SplitOptions{.fraction = fraction, .seed = seed}.validate();
  BandOptions{.level = level}.validate();
  knot_options(*this).validate();
  if (knots && lambda) throw InvalidArgument("knots", "and a lambda are both given. Give one");
}

Trend trend(std::span<const double> x, const Pieces& pieces, const TrendOptions& options) {
  Trend result = choose_knots(x, pieces.selection, options);
  result.seed = pieces.seed;
  result.rule = pieces.rule;
  result.fraction = pieces.fraction;
  result.bands = spline_bands(x, result.model.knots, options.order, pieces.inference,
                              {options.level, options.band, options.weighted});
  for (std::size_t i = 0; i < x.size(); ++i)
    result.y[i] += (1 - pieces.fraction) * (pieces.inference.values[i] - result.y[i]);
  for (const Warning& warning : detail::check_residuals(result, pieces.inference))
    result.warnings.push_back(warning);
  return result;
}

Trend trend(std::span<const double> x, std::span<const double> y, const Gaussian& law,
            const TrendOptions& options) {
  options.validate();
  if (options.knots) {
    throw InvalidArgument(
        "knots",
        "cannot be given with unsplit data, since they were chosen with all of it in view. "
        "Split first, and choose from the selection piece");
  }
  detail::Axis(x).check(options.order, y);
  const SettledLaw settled = settle_trend_law(x, y, law, options.sigma_estimator);
  Trend result = trend(
      x, split(y, settled.law, {options.fraction, resolve_seed(options.seed), options.execution}),
      options);
  result.nuisance = settled.nuisance;
  result.warnings.insert(result.warnings.begin(), settled.warnings.begin(), settled.warnings.end());
  return result;
}

Trend preview_trend(std::span<const double> x, const SelectionPiece& piece,
                    const TrendOptions& options) {
  Trend result = choose_knots(x, piece, options);
  result.preview = true;
  result.bands.covers =
      "This is a fit to the selection piece, which also chose the knots. It has no bands and no "
      "guarantee.";
  return result;
}

}  // namespace fission
