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

/// Under the residual rule, `forward_stepwise` measures a score's variance by the rows' own
/// residuals. A rare exposure whose few rows happen to have no events then looks far stronger than
/// it is. Of the `chosen` columns, in their order, these are the ones that entered only so.
std::vector<std::size_t> quiet_rare_columns(const Standardised& x, const SelectionPiece& piece,
                                            std::span<const std::size_t> keep,
                                            std::span<const std::size_t> chosen, const Team& team);

// Selection of whole terms, which are ranked by the p-values of their joint score statistics.
// They return terms.

std::vector<std::size_t> forward_terms(const TermBasis& basis, const TermList& terms,
                                       const SelectionPiece& piece, const Team& team);

std::vector<std::size_t> top_terms(const TermBasis& basis, const SelectionPiece& piece,
                                   std::size_t count, const Team& team);

}  // namespace fission::detail
