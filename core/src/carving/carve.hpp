#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "fission/inference.hpp"
#include "fission/selection.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// A way to choose a model, which carving can run again on other values of f.
struct Replay {
  /// The model's columns, in increasing order. It may use the team that it is given.
  std::function<std::vector<std::size_t>(const SelectionPiece&, const Team&)> choose;
  /// Such a selector stays on the calling thread, and is checked for giving one answer.
  bool users_own = false;
  std::vector<std::size_t> kept{};  ///< Columns that are in the model whatever f says.
};

struct CarvedRows {
  std::vector<Coefficient> rows{};
  bool closed_form = false;
  std::size_t runs = 0;
};

// In both, the model was chosen from the pieces' f, and `plain` is its inference from g alone.

/// For a model that has its `plugin` fit, on this design.
CarvedRows carve_in_closed_form(const Standardised& design, const Pieces& pieces,
                                const Model& model, const Inference& plain, const Team& team);

/// For any selector.
CarvedRows carve_on_lattice(MatrixView x, const Pieces& pieces, const Replay& replay,
                            const std::vector<std::size_t>& columns, const Inference& plain,
                            const Team& team);

}  // namespace fission::detail
