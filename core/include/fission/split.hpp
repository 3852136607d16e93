#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "fission/execution.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"

namespace fission {

/// Gaussian noise. Give `sigma` or `covariance`, not both.
struct Gaussian {
  PerRow sigma{};          ///< The noise's standard deviation: one value, or one for each row.
  Matrix covariance{};     ///< The noise's covariance between rows.
  PerRow offset = 0.0;     ///< A known part of the mean.
  bool estimated = false;  ///< `sigma` came from these data.
};

struct SplitOptions {
  double fraction = 0.5;  ///< The share of the Fisher information to spend on selection.
  std::optional<std::uint64_t> seed{};  ///< Drawn from the system when absent.
  Execution execution{};

  void validate() const;
};

/// f = y + tau Z and g = y - Z / tau, where Z is a fresh copy of the noise and
/// fraction = 1 / (1 + tau^2). The pieces are independent, and both have the mean of y.
Pieces split(std::span<const double> y, const Gaussian& law, const SplitOptions& options = {});

}  // namespace fission
