#pragma once

#include <vector>

#include "design/standardised.hpp"
#include "families/loss.hpp"
#include "fission/selection.hpp"
#include "numeric/extent.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// For each column d of `directions`, the t for which the plug-in lasso on the loss tilted by t d
/// keeps the model's columns and their signs. Exact for the Gaussian loss, whose solution is linear
/// in t, and right to first order for the others.
std::vector<Extent> plugin_extents(const Standardised& x, const Loss& loss, const Model& model,
                                   const Matrix& directions, const Team& team);

}  // namespace fission::detail
