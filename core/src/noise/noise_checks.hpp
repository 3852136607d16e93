#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fission/nuisance.hpp"

namespace fission::detail {

/// `check_noise`, which is skipped if the residuals of these columns alone give no cause for it.
std::optional<Warning> check_noise_after(MatrixView x, const Pieces& pieces,
                                         std::span<const std::size_t> columns,
                                         const std::vector<std::string>& names,
                                         const Execution& execution);

}  // namespace fission::detail
