#include "support/reference.hpp"

#include <cmath>

namespace fission::test {
namespace {

using Row = std::vector<long double>;
using Rows = std::vector<Row>;

long double dot(const Row& a, const Row& b) {
  long double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

/// a b'.
Rows products(const Rows& a, const Rows& b) {
  Rows result(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (const Row& row : b) result[i].push_back(dot(a[i], row));
  }
  return result;
}

/// a^-1 b by Gauss-Jordan elimination, for positive definite a.
Rows solve(Rows a, Rows b) {
  for (std::size_t k = 0; k < a.size(); ++k) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      const long double scale = (a[i][k] - (i == k ? 1 : 0)) / a[k][k];
      const Row pivot_a = a[k];
      const Row pivot_b = b[k];
      for (std::size_t j = 0; j < a.size(); ++j) a[i][j] -= scale * pivot_a[j];
      for (std::size_t j = 0; j < pivot_b.size(); ++j) b[i][j] -= scale * pivot_b[j];
    }
  }
  return b;
}

Rows transposed(const Rows& a) {
  Rows result(a[0].size());
  for (const Row& row : a) {
    for (std::size_t j = 0; j < row.size(); ++j) result[j].push_back(row[j]);
  }
  return result;
}

}  // namespace

ReferenceFit least_squares(const Matrix& x, const Indices& columns, const Values& y,
                           const Matrix& covariance, bool weighted) {
  Rows design = {Row(y.size(), 1)};
  for (const std::size_t j : columns) design.emplace_back(x.column(j).begin(), x.column(j).end());
  Rows noise;
  for (std::size_t j = 0; j < covariance.columns(); ++j) {
    noise.emplace_back(covariance.column(j).begin(), covariance.column(j).end());
  }
  const Rows instruments = weighted ? transposed(solve(noise, transposed(design))) : design;
  const Rows influence = solve(products(instruments, design), instruments);
  const Rows spread = noise.empty() ? influence : products(influence, noise);
  ReferenceFit fit;
  for (std::size_t k = 0; k < design.size(); ++k) {
    fit.coefficients.push_back(static_cast<double>(dot(influence[k], Row(y.begin(), y.end()))));
    fit.std_errors.push_back(static_cast<double>(std::sqrt(dot(spread[k], influence[k]))));
  }
  return fit;
}

}  // namespace fission::test
