#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "fission/pieces.hpp"
#include "numeric/standardised.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// A fit that leaves as little of the mean in its residuals as the rows allow, so that they
/// measure the noise.
struct FlexibleFit {
  std::vector<double> eta;  ///< The linear predictor, with the offset.
  double df = 0;            ///< Of the residuals.
};

/// Whether the model with every predictor leaves 30 degrees of freedom, or half of the rows.
bool full_model_is_roomy(const Standardised& x);

/// The cross-validated lasso at its best penalty.
FlexibleFit fit_best_lasso(const Standardised& x, std::span<const double> y, const Law& law,
                           std::uint64_t seed, const Team& team);

/// The model with every predictor if it is roomy, and otherwise the best lasso.
FlexibleFit fit_flexibly(MatrixView x, std::span<const double> y, const Law& law,
                         std::uint64_t seed, const Execution& execution);

}  // namespace fission::detail
