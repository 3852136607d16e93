#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "fission/pieces.hpp"
#include "lasso/term_basis.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

// Both rank columns by their score statistic given the model so far. They return the columns
// beyond `keep`, in the order chosen.

std::vector<std::size_t> forward_stepwise(const Standardised& x, const SelectionPiece& piece,
                                          std::span<const std::size_t> keep, const Team& team);

std::vector<std::size_t> top_columns(const Standardised& x, const SelectionPiece& piece,
                                     std::span<const std::size_t> keep, std::size_t count,
                                     const Team& team);

// The same for whole terms, which are ranked by the p-values of their joint score statistics.
// They return terms.

std::vector<std::size_t> forward_terms(const TermBasis& basis, const TermList& terms,
                                       const SelectionPiece& piece, const Team& team);

std::vector<std::size_t> top_terms(const TermBasis& basis, const SelectionPiece& piece,
                                   std::size_t count, const Team& team);

}  // namespace fission::detail
