#pragma once

#include <vector>

#include "fission/trend.hpp"

namespace fission::detail {

/// Warns if a finished trend shows that its noise is correlated, or larger than was stated.
std::vector<Warning> check_residuals(const Trend& trend, const InferencePiece& piece);

}  // namespace fission::detail
