#pragma once

#include <span>

#include "design/prepared_design.hpp"
#include "fission/nuisance.hpp"

namespace fission::detail {

/// Fits the residual rule's pilot. A negative binomial `law` must have its size.
SettledLaw settle_by_residuals(PreparedDesign& design, std::span<const double> y,
                               const ResponseLaw& law, const SettleOptions& options);

}  // namespace fission::detail
