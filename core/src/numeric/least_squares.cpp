#include "numeric/least_squares.hpp"

#include <Eigen/Core>
#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/panel.hpp"

namespace fission::detail {
namespace {

Eigen::Index index(std::size_t value) { return static_cast<Eigen::Index>(value); }

Eigen::Map<Eigen::MatrixXd> map(Matrix& m) {
  return {m.values().data(), index(m.rows()), index(m.columns())};
}
Eigen::Map<const Eigen::MatrixXd> map(const Matrix& m) {
  return {m.values().data(), index(m.rows()), index(m.columns())};
}
Eigen::Map<const Eigen::VectorXd> map(std::span<const double> v) {
  return {v.data(), index(v.size())};
}

/// Applies the reflection stored in column j of `packed` to a vector.
void reflect(const Matrix& packed, std::size_t j, double coefficient, std::span<double> values) {
  const double* direction = packed.column(j).data() + j + 1;
  double* tail = values.data() + j + 1;
  const std::size_t length = values.size() - j - 1;
  const double size = coefficient * (values[j] + best_kernels().dot(direction, tail, length));
  values[j] -= size;
  best_kernels().add_scaled(-size, direction, tail, length);
}

void solve_upper(const Matrix& r, std::span<double> values) {
  for (std::size_t j = values.size(); j-- > 0;) {
    values[j] /= r(j, j);
    for (std::size_t i = 0; i < j; ++i) values[i] -= values[j] * r(i, j);
  }
}

void solve_upper_transposed(const Matrix& r, std::span<double> values) {
  for (std::size_t j = 0; j < values.size(); ++j) {
    values[j] = (values[j] - map(r.column(j).first(j)).dot(map(values.first(j)))) / r(j, j);
  }
}

}  // namespace

Qr::Qr(Matrix a) : packed_(std::move(a)) {
  auto mapped = map(packed_);
  Eigen::Ref<Eigen::MatrixXd> in_place(mapped);
  const Eigen::HouseholderQR<Eigen::Ref<Eigen::MatrixXd>> qr(in_place);
  reflectors_.assign(qr.hCoeffs().data(), qr.hCoeffs().data() + qr.hCoeffs().size());
}

std::vector<double> Qr::solve(std::span<const double> y) const {
  const std::size_t k = packed_.columns();
  std::vector<double> b(y.begin(), y.end());
  for (std::size_t j = 0; j < k; ++j) reflect(packed_, j, reflectors_[j], b);
  b.resize(k);
  solve_upper(packed_, b);
  return b;
}

Matrix Qr::q() const {
  Matrix q(packed_.rows(), packed_.columns());
  for (std::size_t column = 0; column < q.columns(); ++column) {
    q(column, column) = 1;
    for (std::size_t j = column + 1; j-- > 0;)
      reflect(packed_, j, reflectors_[j], q.column(column));
  }
  return q;
}

Matrix Qr::r() const {
  Matrix r(packed_.columns(), packed_.columns());
  map(r) = map(packed_).topRows(index(r.rows())).triangularView<Eigen::Upper>();
  return r;
}

Influence influence(const Qr& qr, const Matrix& transform) {
  const Matrix r = qr.r();
  Matrix weights(MatrixView::row_major(transform.values().data(), r.rows(), transform.rows()));
  for (std::size_t j = 0; j < weights.columns(); ++j) solve_upper_transposed(r, weights.column(j));
  Influence result{qr.q(), {}};
  const std::size_t n = result.q.rows();
  result.of_rows = Matrix(n, weights.columns());
  std::vector<const double*> from(r.rows());
  std::vector<double*> to(weights.columns());
  for (std::size_t j = 0; j < from.size(); ++j) from[j] = result.q.column(j).data();
  for (std::size_t j = 0; j < to.size(); ++j) to[j] = result.of_rows.column(j).data();
  for (std::size_t row = 0; row < n; row += 512) {
    best_kernels().combine(from, weights.values().data(), from.size(), to, row,
                           std::min(n, row + 512));
  }
  return result;
}

// Cholesky's factor of the Gram matrix takes a tenth of Householder's time, but squares the
// condition number, so it serves only when every column keeps a fair part of its length.
Matrix triangular_factor(const Matrix& a, std::span<const double> scales) {
  const std::size_t k = a.columns();
  const Panel gram = scaled_gram(a, scales);
  Matrix r(k, k);
  for (std::size_t j = 0; j < k; ++j) {
    const std::span<double> above = r.column(j).first(j);
    std::copy_n(gram[j], j, above.begin());
    solve_upper_transposed(r, above);
    const double pivot = gram[j][j] - map(above).squaredNorm();
    if (!(pivot > 1e-6 * gram[j][j])) return Qr(scales.empty() ? a : scale_rows(a, scales)).r();
    r(j, j) = std::sqrt(pivot);
  }
  return r;
}

std::vector<double> solve_normal(const Matrix& r, std::vector<double> v) {
  solve_upper_transposed(r, v);
  solve_upper(r, v);
  return v;
}

std::vector<std::size_t> independent_columns(const Matrix& original) {
  // R has the same lengths and angles, in fewer rows.
  Matrix a = original.rows() > original.columns() ? triangular_factor(original) : original;
  std::vector<std::size_t> kept;
  for (std::size_t j = 0; j < a.columns() && kept.size() < a.rows(); ++j) {
    auto column = map(a).col(index(j));
    const double length = column.norm();
    // Twice, since one pass of Gram-Schmidt loses orthogonality.
    for (int pass = 0; pass < 2; ++pass) {
      for (const std::size_t i : kept) {
        const auto earlier = map(a).col(index(i));
        column -= earlier.dot(column) * earlier;
      }
    }
    if (column.norm() <= 1e-7 * length) continue;
    column.normalize();
    kept.push_back(j);
  }
  return kept;
}

Matrix null_directions(const Matrix& a, std::span<const std::size_t> independent) {
  Matrix directions(a.columns(), a.columns() - independent.size());
  const Qr qr(take_columns(a, independent));
  for (std::size_t column = 0, next = 0; column < a.columns(); ++column) {
    if (std::ranges::binary_search(independent, column)) continue;
    const std::vector<double> mixture = qr.solve(a.column(column));
    const std::span<double> direction = directions.column(next++);
    direction[column] = -1;
    for (std::size_t k = 0; k < independent.size(); ++k)
      direction[independent[k]] = std::abs(mixture[k]) < 1e-8 ? 0 : mixture[k];
  }
  return directions;
}

Matrix take_rows(const Matrix& a, std::span<const std::size_t> rows) {
  Matrix result(rows.size(), a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) result(i, j) = a(rows[i], j);
  }
  return result;
}

Matrix take_columns(const Matrix& a, std::span<const std::size_t> columns) {
  Matrix result(a.rows(), columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j)
    std::ranges::copy(a.column(columns[j]), result.column(j).begin());
  return result;
}

Matrix scale_rows(Matrix a, std::span<const double> scales) {
  for (std::size_t j = 0; j < a.columns(); ++j) {
    for (std::size_t i = 0; i < a.rows(); ++i) a(i, j) *= scales[i];
  }
  return a;
}

Matrix divide_by_triangle(Matrix a, const Matrix& r) {
  for (std::size_t j = 0; j < a.columns(); ++j) {
    for (std::size_t k = 0; k < j; ++k)
      best_kernels().add_scaled(-r(k, j), a.column(k).data(), a.column(j).data(), a.rows());
    for (double& value : a.column(j)) value /= r(j, j);
  }
  return a;
}

Matrix times_transposed(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows(), b.rows());
  for (std::size_t j = 0; j < b.rows(); ++j) {
    for (std::size_t k = 0; k < b.columns(); ++k)
      best_kernels().add_scaled(b(j, k), a.column(k).data(), result.column(j).data(), a.rows());
  }
  return result;
}

std::vector<double> times(const Matrix& a, std::span<const double> v) {
  std::vector<double> result(a.rows());
  for (std::size_t j = 0; j < a.columns(); ++j) {
    const double factor = v[j];
    for (std::size_t i = 0; i < a.rows(); ++i) result[i] += factor * a(i, j);
  }
  return result;
}

std::vector<double> transposed_times(const Matrix& a, std::span<const double> v) {
  std::vector<double> result(a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) result[j] = map(a.column(j)).dot(map(v));
  return result;
}

double norm(std::span<const double> values) { return map(values).stableNorm(); }

}  // namespace fission::detail
