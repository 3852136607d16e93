#pragma once

#include <span>

#include "fission/nuisance.hpp"

namespace fission::detail {

/// Fits the residual rule's pilot. A negative binomial `law` must have its size.
SettledLaw settle_by_residuals(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                               const SettleOptions& options);

}  // namespace fission::detail
