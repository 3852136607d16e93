#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "fission/execution.hpp"
#include "fission/matrix.hpp"

namespace fission {

enum class SigmaEstimator {
  /// The full model if it leaves 30 degrees of freedom, or half of the rows; otherwise the lasso.
  automatic,
  full_model,  ///< The residuals of least squares on every predictor.
  lasso,       ///< RSS / (n - selected - 1) at the lasso's best cross-validated penalty.
};

enum class SigmaSource { given, per_row, covariance, full_model, lasso };
std::string_view to_string(SigmaSource source);

struct SigmaOptions {
  SigmaEstimator estimator = SigmaEstimator::automatic;
  PerRow offset = 0.0;     ///< A known part of the mean.
  std::uint64_t seed = 0;  ///< For the lasso's folds.
  Execution execution{};
};

struct SigmaEstimate {
  double sigma = 0;
  SigmaSource source = SigmaSource::full_model;
  double df = 0;  ///< The residual degrees of freedom behind it.
};

/// Estimates the noise from the whole data, before the split. Pass the result on with
/// `Gaussian::estimated` set, since the guarantee is then approximate.
SigmaEstimate estimate_sigma(MatrixView x, std::span<const double> y,
                             const SigmaOptions& options = {});

}  // namespace fission
