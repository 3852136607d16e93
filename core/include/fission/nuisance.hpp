#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "fission/error.hpp"
#include "fission/execution.hpp"
#include "fission/matrix.hpp"
#include "fission/split.hpp"
#include "fission/terms.hpp"

namespace fission {

enum class SigmaEstimator {
  /// The full model if it leaves 30 degrees of freedom, or half of the rows. Otherwise the root
  /// mean square of the cross-validated lasso's held-out residuals.
  automatic,
  full_model,  ///< The residuals of least squares on every predictor.
  /// RSS / (n - selected - 1) at the lasso's best cross-validated penalty. It falls too low when
  /// the lasso selects noise.
  lasso,
};

enum class SigmaSource { given, per_row, covariance, full_model, lasso, neighbours, differences };
std::string_view to_string(SigmaSource source);

struct SigmaOptions {
  SigmaEstimator estimator = SigmaEstimator::automatic;  ///< Which fit gives the residuals.
  PerRow offset = 0.0;                                   ///< A known part of the mean.
  std::uint64_t seed = 0;                                ///< For the lasso's folds.
  Execution execution{};                                 ///< Threads, progress and cancelling.
  std::vector<std::size_t> keep{};  ///< Columns that the lasso does not penalise.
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
  Noise noise = Noise::model;  ///< Never `automatic`.
  std::string noise_reason{};  ///< Why `automatic` left the stated law, if it did.
  std::size_t clusters = 0;    ///< How many there are; 0 for independent rows.
};

struct SettledLaw {
  ResponseLaw law{};
  Nuisance nuisance{};
  std::vector<Warning> warnings{};
  /// Set under the residual rule, when only `split_settled` makes the right pieces.
  std::shared_ptr<const Pilot> pilot{};
  Law working{};  ///< The pilot's law, with the clusters and weights.
};

struct SettleOptions {
  SigmaEstimator sigma_estimator = SigmaEstimator::automatic;  ///< Used if sigma is not given.
  std::uint64_t seed = 0;                                      ///< For the lasso's folds.
  Execution execution{};                ///< Threads, progress and cancelling.
  std::vector<std::size_t> keep{};      ///< Columns that the lasso does not penalise.
  Noise noise = Noise::model;           ///< See `RegressOptions::noise`.
  std::vector<std::size_t> clusters{};  ///< See `RegressOptions::clusters`.
  PerRow weights{};                     ///< See `RegressOptions::weights`.
  std::vector<std::string> names{};     ///< Of the columns, for messages. x1, x2, ... when empty.
  /// Those that selection takes whole. A lasso that stands in for a separable model then does too.
  std::vector<Term> whole_terms{};
};

/// Completes a law whose sigma, size or shape is not given, by estimating it from the whole data.
/// A size or shape makes Pearson's statistic equal its degrees of freedom. Counts that show no
/// overdispersion have no finite size, and get the Poisson law.
SettledLaw settle_law(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                      const SettleOptions& options = {});

/// Splits y by the rule that `settle_law` settled on, which may be the residual rule.
Pieces split_settled(std::span<const double> y, const SettledLaw& settled,
                     const SplitOptions& options = {});

/// Warns if a Poisson selection piece varies more than its law allows, even given every predictor.
std::optional<Warning> check_dispersion(MatrixView x, const SelectionPiece& piece,
                                        const Execution& execution = {});

/// Warns if the whole data, even given every predictor, vary more than the pieces' law allows or
/// in another pattern. For any family. It reveals nothing of the mean.
std::optional<Warning> check_noise(MatrixView x, const Pieces& pieces,
                                   const std::vector<std::string>& names = {},
                                   const Execution& execution = {});

// The same for a series.

enum class TrendSigma {
  neighbours,   ///< The median distance of a point from the line through its two neighbours.
  differences,  ///< The paper's, from first differences. It counts slope as noise.
};

/// Estimates the noise of a series from the whole data, before the split.
SigmaEstimate estimate_trend_sigma(std::span<const double> x, std::span<const double> y,
                                   TrendSigma estimator = TrendSigma::neighbours);

/// Like `settle_law`, for a series with independent noise of one size. See also `settle_series`.
SettledLaw settle_trend_law(std::span<const double> x, std::span<const double> y,
                            const Gaussian& law, TrendSigma estimator = TrendSigma::neighbours);

/// From `settle_series`, in trend.hpp.
struct SettledSeries : SettledLaw {
  SeriesLaw series{};

  /// For `split_response` and `regression_pieces`.
  RegressionSetting setting() const;
};

Pieces split_series(std::span<const double> y, const SettledSeries& settled,
                    const SplitOptions& options = {});

}  // namespace fission
