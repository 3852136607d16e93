#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "fission/error.hpp"
#include "fission/execution.hpp"
#include "fission/matrix.hpp"
#include "fission/split.hpp"

namespace fission {

enum class SigmaEstimator {
  /// The full model if it leaves 30 degrees of freedom, or half of the rows; otherwise the lasso.
  automatic,
  full_model,  ///< The residuals of least squares on every predictor.
  lasso,       ///< RSS / (n - selected - 1) at the lasso's best cross-validated penalty.
};

enum class SigmaSource { given, per_row, covariance, full_model, lasso, neighbours, differences };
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

/// The law's parameter for reports: set when all rows share one.
struct Nuisance {
  std::optional<double> sigma{};
  std::optional<SigmaSource> sigma_source{};
  std::optional<double> size{};
  std::optional<double> shape{};
  bool estimated = false;
};

struct SettledLaw {
  ResponseLaw law{};
  Nuisance nuisance{};
  std::vector<Warning> warnings{};
};

struct SettleOptions {
  SigmaEstimator sigma_estimator = SigmaEstimator::automatic;
  std::uint64_t seed = 0;  ///< For the lasso's folds.
  Execution execution{};
};

/// Completes a law whose sigma, size or shape is not given, by estimating it from the whole data.
/// A size or shape makes Pearson's statistic equal its degrees of freedom. Counts that show no
/// overdispersion have no finite size, and get the Poisson law.
SettledLaw settle_law(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                      const SettleOptions& options = {});

/// Warns if a Poisson selection piece varies more than its law allows, even given every predictor.
std::optional<Warning> check_dispersion(MatrixView x, const SelectionPiece& piece,
                                        const Execution& execution = {});

}  // namespace fission
