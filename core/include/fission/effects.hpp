#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "fission/pieces.hpp"

namespace fission {

/// Of a mean of the data, on the data's own scale.
struct Effect {
  double estimate = 0;
  double conf_low = 0;
  double conf_high = 0;
};

struct Effects {
  std::vector<Effect> rows{};    ///< In the order asked for.
  std::optional<Effect> mean{};  ///< The average of those rows' means. Absent if there are none.
};

// For independent Gaussian or Poisson rows, chosen in any way from the selection piece. Intervals
// for counts cover at least as often as stated.

Effects effects(const InferencePiece& piece, std::span<const std::size_t> rows,
                double level = 0.95);
std::optional<Effect> mean_effect(const InferencePiece& piece, std::span<const std::size_t> rows,
                                  double level = 0.95);

}  // namespace fission
