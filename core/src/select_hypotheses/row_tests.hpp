#pragma once

#include "fission/testing.hpp"

namespace fission::detail {

/// Without randomising, the p-values of counts are larger than uniform, which suits BH alone.
RowTests test_values(const SelectionPiece& piece, const Hypotheses& hypotheses, bool randomised);

}  // namespace fission::detail
