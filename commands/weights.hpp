#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fission/error.hpp"

namespace fission::commands {

/// The rows of weight 0, which are to be dropped, with a note of their number.
std::vector<std::size_t> zero_weight_rows(std::span<const double> weights,
                                          std::vector<Warning>& notes);

}  // namespace fission::commands
