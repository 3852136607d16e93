#pragma once

#include <span>

#include "fission/pieces.hpp"
#include "noise/flexible_fit.hpp"

namespace fission::detail {

struct PilotFit {
  Pilot pilot;
  bool separable = false;  ///< The model with every predictor was, so the lasso stood in.
};

/// The residual rule's pilot: the model with every predictor, under the law's weights and
/// clusters, or the lasso's held-out fit if that model would leave too little in its residuals,
/// or would need a large dense copy of predictors that are nearly all zeros. The lasso's
/// `terms` count only if that model is separable.
PilotFit fit_pilot(PreparedDesign& prepared, std::span<const double> y, const Law& law,
                   StandIn lasso);

}  // namespace fission::detail
