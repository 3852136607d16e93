#pragma once

#include <span>
#include <vector>

#include "design/prepared_design.hpp"
#include "fission/nuisance.hpp"

namespace fission::detail {

struct SigmaFit {
  SigmaEstimate estimate;
  std::vector<double> residuals;
};

/// `estimate_sigma`, with the residuals behind the estimate.
SigmaFit fit_sigma(PreparedDesign& prepared, std::span<const double> y,
                   const SigmaOptions& options);

}  // namespace fission::detail
