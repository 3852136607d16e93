#pragma once

// The residual rule tilts the loss: selection sees the data pushed one way along a random vector
// with their own covariance, and inference sees them pushed the other way.

#include <cstdint>
#include <span>
#include <vector>

#include "design/units.hpp"
#include "fission/nuisance.hpp"
#include "select_predictors/score_spread.hpp"

namespace fission::detail {

/// One standard normal for each unit.
std::vector<double> draw_normals(const Units& units, std::uint64_t seed);

/// Each unit's residuals, times its normal.
std::vector<double> make_tilt(const Pilot& pilot, const Units& units,
                              std::span<const double> normals);

Pieces tilted_pieces(const SettledLaw& settled, std::span<const double> tilt, double fraction,
                     std::uint64_t seed);

/// What selection may know of how f varies. The pilot stands for the law, as an estimated sigma
/// does.
ScoreSpread spread_of_scores(const Pilot& pilot, double fraction);

}  // namespace fission::detail
