#pragma once

#include "fission/nuisance.hpp"

namespace fission::detail {

/// The law with its estimated sigma, and a warning if that rests on few degrees of freedom.
SettledLaw with_estimate(const Gaussian& law, const SigmaEstimate& estimate);

}  // namespace fission::detail
