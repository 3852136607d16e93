#include "numeric/least_squares.hpp"

#include <Eigen/Core>
#include <Eigen/QR>
#include <algorithm>
#include <utility>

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
  const auto direction = map(packed.column(j).subspan(j + 1));
  Eigen::Map<Eigen::VectorXd> tail(values.data() + j + 1, direction.size());
  const double size = coefficient * (values[j] + direction.dot(tail));
  values[j] -= size;
  tail -= size * direction;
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

std::vector<double> Qr::solve_normal(std::vector<double> v) const {
  solve_upper_transposed(packed_, v);
  solve_upper(packed_, v);
  return v;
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

Matrix Qr::influence(const Matrix& transform) const {
  const std::size_t k = packed_.columns();
  Matrix result(packed_.rows(), transform.rows());
  for (std::size_t column = 0; column < result.columns(); ++column) {
    const std::span<double> values = result.column(column);
    for (std::size_t j = 0; j < k; ++j) values[j] = transform(column, j);
solve_upper_transposed(packed_, values.first(k));
    for (std::size_t j = k; j-- > 0;) reflect(packed_, j, reflectors_[j], values);
  }
  return result;
}

std::vector<std::size_t> independent_columns(Matrix a) {
  // R has the same lengths and angles as a, in fewer rows.
  if (a.rows() > a.columns()) a = Qr(std::move(a)).r();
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

Matrix take_rows(const Matrix& a, std::span<const std::size_t> rows) {
  Matrix result(rows.size(), a.columns());
  for (std::size_t j = 0; j < a.columns(); ++j) {
    for (std::size_t i = 0; i < rows.size(); ++i) result(i, j) = a(rows[i], j);
  }
  return result;
}

Matrix take_columns(const Matrix& a, std::span<const std::size_t> columns) {
  Matrix result(a.rows(), columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j) std::ranges::copy(a.column(columns[j]), result.column(j).begin());
  return result;
}

Matrix scale_rows(Matrix a, std::span<const double> scales) {
  for (std::size_t j = 0; j < a.columns(); ++j) {
    for (std::size_t i = 0; i < a.rows(); ++i) a(i, j) *= scales[i];
  }
  return a;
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
