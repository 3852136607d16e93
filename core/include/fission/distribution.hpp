#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "fission/matrix.hpp"

namespace fission {

/// The law of one piece of one observation, which may be a vector.
struct Distribution {
  std::string name{};  ///< With its parameters: "Poisson(2.5)".
  bool discrete = false;
  std::vector<double> mean{};
  Matrix covariance{};
  /// The log mass if discrete. Minus infinity outside the support.
  std::function<double(std::span<const double>)> log_density{};
  std::function<double(double)> cdf{};  ///< Empty for a vector.

  /// Of the first component.
  double variance() const { return covariance(0, 0); }
  double log_density_at(double value) const { return log_density({&value, 1}); }
};

}  // namespace fission
