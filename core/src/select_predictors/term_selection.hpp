#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/term_list.hpp"
#include "fission/selection.hpp"
#include "lasso/term_basis.hpp"
#include "select_predictors/score_spread.hpp"

namespace fission::detail {

/// The group lasso with no folds: each term's penalty is the length that its scores pass by chance
/// as often as a single column's score passes the plug-in lasso's. `penalties` stays empty.
PluginLasso plugin_group_lasso(const TermBasis& basis, const SelectionPiece& piece,
                               const ScoreSpread& spread, double l1_ratio, const Team& team);

/// Notes the terms of which a model has only some columns.
void warn_of_partial_terms(const TermList& terms, std::span<const std::size_t> columns,
                           const Standardised& x, std::vector<Warning>& warnings);

}  // namespace fission::detail
