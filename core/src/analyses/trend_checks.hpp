#pragma once

#include <vector>

#include "fission/trend.hpp"

namespace fission::detail {

/// Warns where the data, which `trend` holds, do not follow the law that g was given.
std::vector<Warning> check_trend_law(const Trend& trend, const InferencePiece& piece);

}  // namespace fission::detail
