#include "numeric/least_squares.hpp"

#include <Eigen/Core>
#include <Eigen/QR>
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
  for (std::size_t j = k; j-- > 0;) {
    b[j] /= packed_(j, j);
    for (std::size_t i = 0; i < j; ++i) b[i] -= b[j] * packed_(i, j);
  }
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

Matrix Qr::influence(const Matrix& transform) const {
  const std::size_t k = packed_.columns();
  Matrix result(packed_.rows(), k);
  for (std::size_t column = 0; column < k; ++column) {
    const std::span<double> values = result.column(column);
    for (std::size_t j = 0; j < k; ++j) {
      const double known = map(packed_.column(j).first(j)).dot(map(values.first(j)));
      values[j] = (transform(column, j) - known) / packed_(j, j);
    }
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

double norm(std::span<const double> values) { return map(values).stableNorm(); }

}  // namespace fission::detail
