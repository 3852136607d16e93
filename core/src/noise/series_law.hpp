#pragma once

#include <cstddef>
#include <span>

#include "fission/nuisance.hpp"

namespace fission::detail {

/// As `TrendOptions` has them.
struct SeriesNoiseOptions {
  Noise noise = Noise::automatic;
  TrendSigma sigma_estimator = TrendSigma::neighbours;
  double correlation = 0;
  bool estimate_correlation = false;
  std::size_t period = 0;
};

/// `settle_series`, for options that are already checked.
SettledSeries settle_series_law(std::span<const double> x, std::span<const double> y,
                                const ResponseLaw& law, const SeriesNoiseOptions& options);

}  // namespace fission::detail
