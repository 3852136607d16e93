#include "support/dense_bands.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace fission::test {
namespace {

using Wide = std::vector<std::vector<mpf_class>>;

Wide widened(const Matrix& a) {
  Wide wide(a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t j = 0; j < a.columns(); ++j) wide[i].emplace_back(a(i, j));
  }
  return wide;
}

/// a' b.
Wide cross(const Wide& a, const Wide& b) {
  Wide product(a[0].size(), std::vector<mpf_class>(b[0].size()));
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t i = 0; i < a[0].size(); ++i) {
      for (std::size_t j = 0; j < b[0].size(); ++j) product[i][j] += a[k][i] * b[k][j];
    }
  }
  return product;
}

Wide flipped(const Wide& a) {
  Wide result(a[0].size());
  for (const auto& row : a) {
    for (std::size_t j = 0; j < row.size(); ++j) result[j].push_back(row[j]);
  }
  return result;
}

/// a^-1 b, for a positive definite a.
Wide left_divide(Wide a, Wide b) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      const mpf_class factor = (a[i][k] - (i == k ? 1 : 0)) / a[k][k];
      for (std::size_t j = k; j < a.size(); ++j) a[i][j] -= factor * a[k][j];
      for (std::size_t j = 0; j < b[0].size(); ++j) b[i][j] -= factor * b[k][j];
    }
  }
  return b;
}

Wide falling_factorials(const Values& x, const Values& knots, std::size_t order) {
  const std::set<double> points(x.begin(), x.end());
  Wide basis(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    basis[i].emplace_back(1);
    for (std::size_t a = 0; a < order; ++a) basis[i].emplace_back(basis[i][a] * x[i]);
    for (const double knot : knots) {
      mpf_class& value = basis[i].emplace_back(x[i] > knot ? 1 : 0);
      auto root = points.find(knot);
      for (std::size_t a = 0; a < order; ++a) value *= mpf_class(x[i]) - *root--;
    }
  }
  return basis;
}

DenseBands written_out(const Wide& a, const Matrix& covariance, const Values& g, const Values& x,
                       bool weighted) {
  const Wide c = widened(covariance);
  const Wide weighted_a = weighted ? left_divide(c, a) : a;
  const Wide to_coefficients = flipped(left_divide(cross(a, weighted_a), flipped(weighted_a)));
  const Wide spread = cross(to_coefficients, cross(c, to_coefficients));
  const Wide v = cross(flipped(a), cross(spread, flipped(a)));
  const Wide response = widened(Matrix(MatrixView::column_major(g.data(), g.size(), 1)));
  const Wide fit = cross(flipped(a), cross(to_coefficients, response));

  DenseBands result;
  Indices rows(g.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::sort(rows, {}, [&](std::size_t i) { return x[i]; });
  for (std::size_t k = 0; k < g.size(); ++k) {
    result.fit.push_back(fit[k][0].get_d());
    result.std_error.push_back(std::sqrt(v[k][k].get_d()));
    if (k == 0) continue;
    const std::size_t i = rows[k - 1];
    const std::size_t j = rows[k];
    const mpf_class gap = (1 - v[i][j] / sqrt(v[i][i] * v[j][j])) / 2;
    result.angles.push_back(2 * std::asin(std::sqrt(std::max(0.0, gap.get_d()))));
  }
  return result;
}

}  // namespace

DenseBands dense_bands(const Matrix& basis, const Matrix& covariance, const Values& g,
                       bool weighted) {
  mpf_set_default_prec(320);
  return written_out(widened(basis), covariance, g, ramp(g.size(), 0, 1), weighted);
}

DenseBands dense_bands(const Values& x, const Values& knots, std::size_t order,
                       const Matrix& covariance, const Values& g, bool weighted) {
  mpf_set_default_prec(320);
  return written_out(falling_factorials(x, knots, order), covariance, g, x, weighted);
}

}  // namespace fission::test
