#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fission/inference.hpp"
#include "inference/estimates.hpp"

namespace fission::detail {

/// What `infer` finds, in numbers alone.
struct ModelFit {
  Inference inference;  ///< Without `covers` and `warnings`.
  Estimates estimates;
  std::vector<std::size_t> dropped;  ///< Columns that the others determine.
};

ModelFit fit_model(MatrixView x, std::span<const std::size_t> columns, const InferencePiece& piece,
                   const InferenceOptions& options);

/// The fit's inference, with what it covers and what its reader must know.
Inference explain(ModelFit fit, MatrixView x, const InferencePiece& piece,
                  const InferenceOptions& options);

}  // namespace fission::detail
