#pragma once

#include <vector>

#include "fission/inference.hpp"
#include "numeric/model_matrix.hpp"

namespace fission::detail {

/// A fit's coefficients on the user's scale, the intercept first.
struct Estimates {
  std::vector<double> values;
  std::vector<double> std_errors;
  std::vector<double> df;
};

Estimates fit_linear(const ModelMatrix& model, const InferencePiece& piece, bool weighted);

}  // namespace fission::detail
