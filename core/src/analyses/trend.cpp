#include "fission/trend.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analyses/trend_checks.hpp"
#include "base/checks.hpp"
#include "design/series.hpp"
#include "families/point_likelihood.hpp"
#include "fission/random.hpp"
#include "inference/projection.hpp"
#include "noise/series_law.hpp"

namespace fission {
namespace {

using detail::message;

KnotOptions knot_options(const TrendOptions& options) {
  return {options.order, options.tuning,    options.lambda,
          options.folds, options.execution, options.period};
}

/// A step falls between two points, so at order 0 the point before it says exactly the same.
double nearest_knot(std::span<const double> points, double wanted, std::size_t order) {
  const auto after = std::upper_bound(points.begin(), points.end(), wanted);
  if (after == points.begin() || after == points.end()) return wanted;
  return order == 0 || wanted - after[-1] <= *after - wanted ? after[-1] : *after;
}

KnotModel given_knots(std::span<const double> x, const SelectionPiece& piece,
                      const TrendOptions& options) {
  const std::vector<double> given = options.knots.value_or(std::vector<double>());
  const std::size_t order = options.order;
  const detail::Axis axis(x);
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
  model.fit =
      detail::series_bands(x, model.knots, order, as_response, {.period = options.period}).estimate;
  return model;
}

/// The x of the rows that inform the trend: not spikes that are left out, nor silent steps.
std::vector<double> informative_places(const Trend& result) {
  const detail::Axis axis(result.x);
  const bool counts = detail::is_count(result.family);
  const std::vector<bool> silent =
      silent_points(axis, result.y, detail::Cycle(axis, counts ? result.period : 0));
  std::vector<double> kept;
  for (std::size_t row = 0; row < axis.rows(); ++row) {
    const bool left_out = result.spikes_dropped && std::ranges::binary_search(result.spikes, row);
    if (!left_out && !silent[axis.point_of(row)]) kept.push_back(result.x[row]);
  }
  return kept;
}

/// A knot needs a row of its own, so any other moves back to the last of these.
void move_knots_to(std::span<const double> kept, KnotModel& model) {
  const detail::Axis axis(kept);
  const auto points = axis.points();
  std::vector<double> knots;
  for (const double knot : model.knots) {
    const auto after =
        static_cast<std::size_t>(std::ranges::upper_bound(points, knot) - points.begin());
    if (after > model.order && after < points.size() &&
        (knots.empty() || knots.back() < points[after - 1]))
      knots.push_back(points[after - 1]);
  }
  model.knots = std::move(knots);
}

Warning spike_warning(const std::vector<std::size_t>& rows, bool dropped) {
  const std::string count = rows.size() == 1 ? "1 row" : message(rows.size(), " rows");
  if (dropped)
    return {"spikes-dropped", message("Left ", count, " with a spike out of the fit."), rows};
  return {"spikes",
          message("The selection piece has a spike, far from its neighbours, in ", count,
                  ". Spikes draw knots to the whole series. Unless they are real features, leave "
                  "them out with --drop-spikes."),
          rows};
}

/// Everything up to the choice of the knots.
Trend choose_knots(std::span<const double> x, SelectionPiece piece, TrendOptions options) {
  const SeriesLaw& series = piece.law.series;
  if (options.period == 0) options.period = series.period;
  options.validate();
  Trend result{.fraction = options.fraction,
               .x = {x.begin(), x.end()},
               .y = piece.values,
               .nuisance = {.noise = series.local ? Noise::local : Noise::model},
               .family = piece.law.family,
               .correlation = piece.law.covariance.serial_correlation(),
               .correlation_estimated = series.correlation_estimated,
               .period = options.period,
               .spikes_dropped = options.drop_spikes};
  detail::Axis(x).check(options.order, piece.values);
  for (const Spike& spike : find_spikes(x, piece, options.period)) {
    result.spikes.push_back(spike.row);
    if (options.drop_spikes) piece.values[spike.row] = spike.usual;
  }
  result.model = options.knots ? given_knots(x, piece, options)
                               : select_knots(x, piece, knot_options(options));
  result.warnings = result.model.warnings;
  if (options.drop_spikes || options.period > 0) {
    const std::vector<double> before = result.model.knots;
    move_knots_to(informative_places(result), result.model);
    if (options.knots && result.model.knots != before) {
      result.warnings.push_back(
          {"knots-moved",
           "Moved knots back from rows that say nothing of the trend: spikes that "
           "are left out, or steps of the cycle that never have a count."});
    }
  }
  if (!result.spikes.empty())
    result.warnings.push_back(spike_warning(result.spikes, options.drop_spikes));
  return result;
}

/// Counts are shown for each unit of exposure. `share` is the part of them that is at hand.
PerRow exposures(const Law& law, double share) {
  if (!detail::is_count(law.family)) return 1.0;
  return law.offset.map([&](double offset) { return share * std::exp(offset); });
}

void check_noise_is_settled(const TrendOptions& options) {
  const auto fixed = "was fixed when the data were split. Give it to the split instead";
  if (options.noise != Noise::automatic) throw InvalidArgument("noise", fixed);
  if (options.correlation != 0 || options.estimate_correlation)
    throw InvalidArgument("correlation", fixed);
}

std::vector<double> rejoined_series(const Pieces& pieces) {
  std::vector<double> y = pieces.selection.values;
  const std::vector<double>& g = pieces.inference.values;
  const bool counts = detail::is_count(pieces.inference.law.family);
  for (std::size_t i = 0; i < y.size(); ++i)
    y[i] += counts ? g.at(i) : (1 - pieces.fraction) * (g.at(i) - y[i]);
  return y;
}

Trend fit_pieces(std::span<const double> x, const Pieces& pieces, const TrendOptions& options) {
  Trend result = choose_knots(x, pieces.selection, options);
  const InferencePiece& g = pieces.inference;
  result.seed = pieces.seed;
  result.rule = pieces.rule;
  result.fraction = pieces.fraction;
  result.exposure = exposures(g.law, 1);
  result.bands =
      detail::series_bands(x, result.model.knots, options.order, g,
                           {options.level, options.band, options.weighted, result.period,
                            options.drop_spikes ? result.spikes : std::vector<std::size_t>()});
  result.y = rejoined_series(pieces);
  for (const auto& warnings : {result.bands.warnings, detail::check_trend_law(result, g)})
    result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
  return result;
}

}  // namespace

void TrendOptions::validate() const {
  SplitOptions{.fraction = fraction, .seed = seed}.validate();
  BandOptions{.level = level}.validate();
  knot_options(*this).validate();
  if (knots && lambda) throw InvalidArgument("knots", "and a lambda are both given. Give one");
  detail::check_correlation(correlation);
  if (correlation != 0 && estimate_correlation)
    throw InvalidArgument("correlation", "is both given and to be estimated. Choose one");
  if (noise == Noise::residual)
    throw InvalidArgument("noise",
                          "is residual, which is for regression. Use auto, model or local");
  if (noise == Noise::local && sigma_estimator != TrendSigma::neighbours)
    throw InvalidArgument("sigma_estimator", "must be neighbours for local noise. Leave it out");
}

SettledSeries settle_series(std::span<const double> x, std::span<const double> y,
                            const ResponseLaw& law, const TrendOptions& options) {
  options.validate();
  return detail::settle_series_law(x, y, law,
                                   {options.noise, options.sigma_estimator, options.correlation,
                                    options.estimate_correlation, options.period});
}

Trend trend(std::span<const double> x, const Pieces& pieces, const TrendOptions& options) {
  check_noise_is_settled(options);
  return fit_pieces(x, pieces, options);
}

Trend trend(std::span<const double> x, std::span<const double> y, const Gaussian& law,
            const TrendOptions& options) {
  return detail::trend_of(x, y, law, options);
}

Trend detail::trend_of(std::span<const double> x, std::span<const double> y, const ResponseLaw& law,
                       const TrendOptions& options) {
  options.validate();
  if (options.knots) {
    throw InvalidArgument(
        "knots",
        "cannot be given with unsplit data, since they were chosen with all of it in view. "
        "Split first, and choose from the selection piece");
  }
  detail::Axis(x).check(options.order, y);
  const SettledSeries settled = settle_series(x, y, law, options);
  Trend result = fit_pieces(
      x,
      split_series(y, settled, {options.fraction, resolve_seed(options.seed), options.execution}),
      options);
  result.nuisance = settled.nuisance;
  result.warnings.insert(result.warnings.begin(), settled.warnings.begin(), settled.warnings.end());
  return result;
}

std::vector<Warning> check_series(std::span<const double> x, const Pieces& pieces) {
  const InferencePiece& g = pieces.inference;
  detail::Axis(x).check(0, g.values);
  detail::check_series_law(g.law, g.values);
  return detail::check_trend_law({.fraction = pieces.fraction,
                                  .x = {x.begin(), x.end()},
                                  .y = rejoined_series(pieces),
                                  .preview = true,
                                  .period = g.law.series.period},
                                 g);
}

Trend preview_trend(std::span<const double> x, const SelectionPiece& piece,
                    const TrendOptions& options) {
  check_noise_is_settled(options);
  Trend result = choose_knots(x, piece, options);
  result.preview = true;
  result.exposure = exposures(piece.law, std::exp(piece.law.rule_offset[0]));
  result.bands.covers =
      "This is a fit to the selection piece, which also chose the knots. It has no bands and no "
      "guarantee.";
  return result;
}

}  // namespace fission
