#pragma once

#include <vector>

#include "design/standardised.hpp"
#include "fission/selection.hpp"
#include "numeric/extent.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// For each column d of `directions`, the t for which the plug-in lasso on f + t d keeps the
/// model's columns and their signs. Exact for the Gaussian loss, whose solution is linear in t,
/// and right to first order for the others.
std::vector<Extent> plugin_extents(const Standardised& x, const SelectionPiece& piece,
                                   const Model& model, const Matrix& directions, const Team& team);

}  // namespace fission::detail
