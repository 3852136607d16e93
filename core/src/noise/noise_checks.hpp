#pragma once

#include <optional>
#include <string>
#include <vector>

#include "design/prepared_design.hpp"
#include "fission/inference.hpp"
#include "fission/nuisance.hpp"

namespace fission::detail {

/// `check_noise`, which is skipped if the residuals of this fit's model alone give no cause for it.
std::optional<Warning> check_noise_after(PreparedDesign& design, const Pieces& pieces,
                                         const Inference& fit,
                                         const std::vector<std::string>& names);

}  // namespace fission::detail
