#pragma once

#include <cstddef>
#include <vector>

#include "fission/matrix.hpp"
#include "rules/likelihood.hpp"

namespace fission::detail {

struct GlmFit {
  std::vector<double> beta{};
  std::vector<double> roots{};    ///< Of the working weights.
  std::vector<double> pearson{};  ///< The residuals over their standard deviations.
  bool converged = false;
  /// Rows whose fit becomes perfect along a direction that leaves every other row's unchanged.
  /// If there are any, the maximum lies at infinity.
  std::vector<std::size_t> separated{};
};

/// Maximum likelihood by Newton's method. `a` has full rank, and ones as its first column.
GlmFit fit_glm(const Matrix& a, const Likelihood& likelihood);

}  // namespace fission::detail
