#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fission/matrix.hpp"

namespace fission::detail {

/// The Householder factorisation A = QR of a matrix with at least as many rows as columns.
class Qr {
 public:
  explicit Qr(Matrix a);

  /// The b that minimises |y - A b|.
  std::vector<double> solve(std::span<const double> y) const;
  /// The b with A'A b = v.
  std::vector<double> solve_normal(std::vector<double> v) const;
  /// The thin Q.
  Matrix q() const;
  Matrix r() const;
  /// Q R^-T T': the matrix whose transpose takes y to T b.
  Matrix influence(const Matrix& transform) const;

 private:
  Matrix packed_;
  std::vector<double> reflectors_;
};

/// The columns of `a` that earlier ones do not determine. As in R's lm, a column is determined
/// when less than 1e-7 of its length is left.
std::vector<std::size_t> independent_columns(Matrix a);

Matrix take_rows(const Matrix& a, std::span<const std::size_t> rows);
Matrix take_columns(const Matrix& a, std::span<const std::size_t> columns);
/// diag(scales) a.
Matrix scale_rows(Matrix a, std::span<const double> scales);
/// a v, and a' v.
std::vector<double> times(const Matrix& a, std::span<const double> v);
std::vector<double> transposed_times(const Matrix& a, std::span<const double> v);

/// The Euclidean length, without overflow or underflow.
double norm(std::span<const double> values);

}  // namespace fission::detail
