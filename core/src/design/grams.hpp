#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "numeric/panel.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

using RowSets = std::span<const std::vector<std::size_t>>;

/// For each set of rows, the lower triangle of the weighted products of [columns, 1, y]. Sets that
/// interleave, as folds do, share one pass over dense predictors.
std::vector<Panel> grams(const Standardised& x, RowSets sets, std::span<const double> y,
                         const Team& team);

/// The same for all the rows.
Panel whole_gram(const Standardised& x, std::span<const double> y, const Team& team);

}  // namespace fission::detail
