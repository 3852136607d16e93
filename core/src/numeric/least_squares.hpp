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
  /// The thin Q.
  Matrix q() const;
  Matrix r() const;

 private:
  Matrix packed_;
  std::vector<double> reflectors_;
};

/// The thin Q, and Q R^-T T': the matrix whose transpose takes y to T b.
struct Influence {
  Matrix q;
  Matrix of_rows;
};
Influence influence(const Qr& qr, const Matrix& transform);

/// The R of diag(scales) a, to at least 9 digits. Empty `scales` are ones.
Matrix triangular_factor(const Matrix& a, std::span<const double> scales = {});
/// The b with R'R b = v.
std::vector<double> solve_normal(const Matrix& r, std::vector<double> v);

/// The columns that earlier ones do not determine. As in R's lm, a column is determined
/// when less than 1e-7 of its length is left.
std::vector<std::size_t> independent_columns(const Matrix& original);

/// For each column of `a` outside `independent`, in order, the coefficients that give zero with -1
/// of it.
Matrix null_directions(const Matrix& a, std::span<const std::size_t> independent);

Matrix take_rows(const Matrix& a, std::span<const std::size_t> rows);
Matrix take_columns(const Matrix& a, std::span<const std::size_t> columns);
/// diag(scales) a.
Matrix scale_rows(Matrix a, std::span<const double> scales);
/// a r^-1 for an upper triangle r, and a b'.
Matrix divide_by_triangle(Matrix a, const Matrix& r);
Matrix times_transposed(const Matrix& a, const Matrix& b);
/// a v, and a' v.
std::vector<double> times(const Matrix& a, std::span<const double> v);
std::vector<double> transposed_times(const Matrix& a, std::span<const double> v);

/// The Euclidean length, without overflow or underflow.
double norm(std::span<const double> values);

}  // namespace fission::detail
