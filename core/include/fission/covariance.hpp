#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "fission/matrix.hpp"

namespace fission {

/// The covariance of Gaussian noise, held as its Cholesky factor L. Copies are cheap.
/// The default is unit variance for any number of rows.
class Covariance {
 public:
  Covariance() = default;
  /// Independent rows, with these standard deviations.
  static Covariance independent(PerRow sigma);
  /// Any symmetric, positive definite matrix. Takes n^3/6 operations.
  static Covariance full(MatrixView matrix);

  /// This covariance times `factor`.
  Covariance scaled(double factor) const;

  /// Throws unless it describes that many rows.
  void check_rows(std::size_t rows) const;
  /// True when the rows are independent and equally precise, so weighting changes nothing.
  bool spherical() const { return spherical_; }
  bool correlated() const { return factor_ != nullptr; }
  double sigma(std::size_t row) const { return scale_ * sigma_[row]; }
  double log_determinant(std::size_t rows) const;

  /// Replaces v by L v, which gives independent standard noise this covariance.
  void colour(std::span<double> values) const;
  /// Replaces v by L' v, whose squared norm is the variance of v' noise.
  void colour_transposed(std::span<double> values) const;
  /// Replaces v by L^-1 v.
  void whiten(std::span<double> values) const;

 private:
  PerRow sigma_ = 1.0;
  std::shared_ptr<const Matrix> factor_;
  double scale_ = 1.0;
  bool spherical_ = true;
};

}  // namespace fission
