#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "fission/effects.hpp"
#include "fission/execution.hpp"
#include "fission/testing.hpp"

namespace fission::detail {

/// The rows that BH or top:K chose from Gaussian pieces.
struct ChosenRows {
  std::span<const std::size_t> rows;  ///< In increasing order. There is at least one.
  const Hypotheses& hypotheses;
  std::optional<double> fdr;  ///< BH's. Absent for top:K.
};

struct CarvedEffects {
  Effects effects{};
  std::optional<Effect> mean_above{};  ///< Of the rows on each side of the null, if there are any.
  std::optional<Effect> mean_below{};
};

CarvedEffects carve_discoveries(const Pieces& pieces, const ChosenRows& chosen, double level,
                                const Execution& execution);

}  // namespace fission::detail
