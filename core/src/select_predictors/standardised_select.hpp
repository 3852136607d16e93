#pragma once

#include "design/standardised.hpp"
#include "fission/selection.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// Checks the input of `select`, and standardises it.
Standardised selection_design(MatrixView x, const SelectionPiece& piece,
                              const SelectionOptions& options, const Team& team);

/// The rest of `select`. Carving calls it again and again, with other values of f.
Model select_standardised(const Standardised& design, const SelectionPiece& piece,
                          const SelectionOptions& options, const Team& team);

}  // namespace fission::detail
