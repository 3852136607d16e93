#pragma once

#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "fission/nuisance.hpp"

namespace fission::detail {

struct SigmaFit {
  SigmaEstimate estimate;
  std::vector<double> residuals;
};

// `shared`, if not null, is x with equal weights, already checked against the response.

/// `estimate_sigma`, with the residuals behind the estimate.
SigmaFit fit_sigma(MatrixView x, std::span<const double> y, const SigmaOptions& options,
                   const Standardised* shared = nullptr);

/// `settle_law`.
SettledLaw settle_sharing(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                          const SettleOptions& options, const Standardised* shared);

}  // namespace fission::detail
