#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "fission/pieces.hpp"
#include "numeric/kernels.hpp"

namespace fission::detail {

/// A loss that is a sum over rows: the fast special case of `Loss`. The linear predictor `eta`
/// excludes the offset.
class Likelihood {
 public:
  Likelihood() = default;
  Likelihood(const Likelihood&) = delete;
  Likelihood& operator=(const Likelihood&) = delete;
  virtual ~Likelihood() = default;

  /// For the rows from `first` on: each one's deviance, and minus half its slope in eta.
  virtual void evaluate(std::size_t first, std::span<const double> eta, double* deviance,
                        double* score) const = 0;
  /// Half the second derivative of each row's deviance, or a positive stand-in for Newton's steps.
  virtual void curvature(std::span<const double> eta, double* weight) const = 0;
  /// The same with no stand-in, so it can be negative.
  virtual void exact_curvature(std::span<const double> eta, double* weight) const {
    curvature(eta, weight);
  }
  /// The curvature's expectation, which is the score's variance.
  virtual void information(std::span<const double> eta, double* weight) const {
    curvature(eta, weight);
  }
  /// The eta that nearly fits a row by itself.
  virtual double near_fit(std::size_t row) const = 0;
  /// 1 or -1 if a row's deviance falls without end as eta rises or falls; otherwise 0.
  virtual int open_side(std::size_t /*row*/) const { return 0; }
  /// The curvature does not depend on eta.
  virtual bool quadratic() const { return false; }
  /// A reasonable intercept to start from.
  virtual double start() const = 0;
};

/// The likelihood of y's rows, taken in the order `rows`. Gaussian rows have the `weights`; other
/// rows have the law's own, scaled to average 1.
std::unique_ptr<Likelihood> make_likelihood(const Law& law, std::span<const double> y,
                                            std::span<const double> weights,
                                            std::span<const std::size_t> rows,
                                            const Kernels& kernels);

/// The law's own weights, or ones, times the rows' relative precisions if Gaussian and `weighted`.
std::vector<double> row_weights(const Law& law, std::size_t rows, bool weighted);

}  // namespace fission::detail
