#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "fission/pieces.hpp"
#include "numeric/kernels.hpp"

namespace fission::detail {

/// All that a solver needs to know of a family. The linear predictor `eta` excludes the offset.
class Likelihood {
 public:
  Likelihood() = default;
  Likelihood(const Likelihood&) = delete;
  Likelihood& operator=(const Likelihood&) = delete;
  virtual ~Likelihood() = default;

  /// For the rows from `first` on: each one's deviance, and minus half its slope in eta.
  virtual void evaluate(std::size_t first, std::span<const double> eta, double* deviance,
                        double* score) const = 0;
  /// Half the second derivative of each row's deviance.
  virtual void curvature(std::span<const double> eta, double* weight) const = 0;
  /// The curvature does not depend on eta.
  virtual bool quadratic() const = 0;
  /// A reasonable intercept to start from.
  virtual double start() const = 0;
};

/// The likelihood of y's rows, taken in the order `rows`. Gaussian rows have the `weights`.
std::unique_ptr<Likelihood> make_likelihood(const Law& law, std::span<const double> y,
                                            std::span<const double> weights,
                                            std::span<const std::size_t> rows,
                                            const Kernels& kernels);

/// The rows' relative precisions if Gaussian and `weighted`; otherwise ones.
std::vector<double> row_weights(const Law& law, std::size_t rows, bool weighted);

}  // namespace fission::detail
