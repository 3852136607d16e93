#pragma once

#include <vector>

#include "fission/inference.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"

namespace fission::detail {

/// For each coefficient, the line along which f can move while all of it that is independent of
/// the coefficient's estimate stays put. The unit is the standard deviation of the estimate from
/// the whole data.
struct CarvingLines {
  Matrix directions;         ///< A column for each coefficient, which raises its fit to f by 1.
  std::vector<double> gaps;  ///< Its fit to f less its fit to g.
};

/// For Gaussian pieces with a known law. `plain` is the model's inference from g.
CarvingLines gaussian_lines(MatrixView x, const Pieces& pieces, const Inference& plain);
/// For pieces of the residual rule, in any family. A coefficient with no interval gets no line.
CarvingLines residual_lines(MatrixView x, const Pieces& pieces, const Inference& plain);

}  // namespace fission::detail
