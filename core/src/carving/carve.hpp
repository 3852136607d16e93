#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "fission/inference.hpp"
#include "fission/regress.hpp"
#include "fission/selection.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// A way to choose a model, which carving can run again on other values of f.
struct Replay {
  /// The model's columns, in increasing order. It may use the team that it is given.
  std::function<std::vector<std::size_t>(const SelectionPiece&, const Team&)> choose;
  /// Such a selector stays on the calling thread, and is checked for giving one answer.
  bool users_own = false;
};

/// The noise that carving needs under this law. Throws if the options rule carving out.
Noise noise_for_carving(const ResponseLaw& law, const RegressOptions& options, Noise otherwise);

/// Replaces the rows of `inference`, which come from g alone, by carved ones. `model` is what
/// `select` chose from the pieces with these options. The plug-in lasso takes the closed form.
Carving carve(MatrixView x, const Pieces& pieces, const SelectionOptions& selection,
              const Model& model, Inference& inference);

/// The same on the lattice, for any selector. It must have chosen `columns` from the pieces.
Carving carve_on_lattice(MatrixView x, const Pieces& pieces, const Replay& replay,
                         const std::vector<std::size_t>& columns, const Team& team,
                         Inference& inference);

}  // namespace fission::detail
