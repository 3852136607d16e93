#pragma once

#include <optional>

#include "design/model_matrix.hpp"
#include "fission/inference.hpp"
#include "inference/estimates.hpp"

namespace fission::detail {

/// Other coordinates for the model, if its own coefficients would leave rows without a prediction
/// that the data can give. It returns their description, and makes `model.to_original` give them.
std::optional<RecodedFit> recode(ModelMatrix& model, const Law& law, const Estimates& estimates);

}  // namespace fission::detail
