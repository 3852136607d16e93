#pragma once

#include <span>

#include "design/prepared_design.hpp"
#include "fission/nuisance.hpp"

namespace fission::detail {

/// `settle_law`, on the design's own threads.
SettledLaw settle(PreparedDesign& design, std::span<const double> y, const ResponseLaw& law,
                  const SettleOptions& options);

/// The law with its estimated sigma, and a warning if that rests on few degrees of freedom.
SettledLaw with_estimate(const Gaussian& law, const SigmaEstimate& estimate);

}  // namespace fission::detail
