#pragma once

#include <span>

#include "fission/nuisance.hpp"
#include "fission/pieces.hpp"
#include "fission/split.hpp"

namespace fission {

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
