#pragma once

#include <cstddef>
#include <vector>

#include "families/likelihood.hpp"
#include "fission/matrix.hpp"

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

/// The limit of a fit: separated rows are fitted exactly, and the others as if by themselves.
struct LimitingFit {
  std::vector<std::size_t> rows{};       ///< Those that `fit` describes. There may be none.
  std::vector<std::size_t> separated{};  ///< In increasing order.
  std::vector<std::size_t> kept{};       ///< The columns that are independent on `rows`.
  Matrix a{};                            ///< Those rows of those columns.
  GlmFit fit{};
};
LimitingFit fit_to_the_limit(const Matrix& model, std::span<const double> y, const Law& law);

}  // namespace fission::detail
