#include "noise/tilt.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/loss.hpp"
#include "fission/random.hpp"

namespace fission {

std::vector<double> detail::draw_normals(const Units& units, std::uint64_t seed) {
  std::vector<double> normals(units.count());
  for (std::size_t unit = 0; unit < normals.size(); ++unit) {
    RandomStream stream(seed, Purpose::split, unit);
    normals[unit] = sample_normal(stream);
  }
  return normals;
}

std::vector<double> detail::make_tilt(const Pilot& pilot, const Units& units,
                                      std::span<const double> normals) {
  std::vector<double> tilt = pilot.residuals;
  for (std::size_t i = 0; i < tilt.size(); ++i) tilt[i] *= normals[units.of(i)];
  return tilt;
}

Pieces detail::tilted_pieces(const SettledLaw& settled, std::span<const double> tilt,
                             double fraction, std::uint64_t seed) {
  const std::vector<double>& y = settled.pilot->response;
  Pieces pieces{.selection = {y, settled.working, derive_seed(seed, Purpose::selection_seed)},
                .inference = {y, settled.working, settled.pilot, fraction},
                .rule = std::string(to_string(Noise::residual)),
                .fraction = fraction,
                .seed = seed};
  const double tau = std::sqrt((1 - fraction) / fraction);
  add_tilt(pieces.selection.values, tilt, tau);
  for (std::size_t i = 0; i < y.size(); ++i) pieces.inference.values[i] -= tilt[i] / tau;
  return pieces;
}

detail::ScoreSpread detail::spread_of_scores(const Pilot& pilot, double fraction) {
  std::vector<double> scatter = pilot.residuals;
  for (double& value : scatter) value /= std::sqrt(fraction);
  return ScoreSpread(std::move(scatter));
}

Pieces split_settled(std::span<const double> y, const SettledLaw& settled,
                     const SplitOptions& options) {
  if (!settled.pilot) return split(y, settled.law, options);
  options.validate();
  if (!std::ranges::equal(y, settled.pilot->response))
    throw InvalidArgument("response", "must be the one for which the law was settled");
  const std::uint64_t seed = resolve_seed(options.seed);
  const detail::Units units(settled.working.clusters, y.size());
  return detail::tilted_pieces(settled, make_tilt(*settled.pilot, units, draw_normals(units, seed)),
                               options.fraction, seed);
}

}  // namespace fission
