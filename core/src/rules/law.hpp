#pragma once

#include <span>

#include "fission/pieces.hpp"

namespace fission::detail {

/// Throws unless the law's parameters are valid and the values lie in its support.
void check_law(const Law& law, std::span<const double> values);

}  // namespace fission::detail
