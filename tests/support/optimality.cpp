#include "support/optimality.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/reference.hpp"

namespace fission::test {
namespace {

double residual(const Law& law, std::size_t row, double y, double eta) {
  const Moments at = moments(law, row, eta);
  return (y - at.mean) * at.slope / at.variance;
}

}  // namespace

double worst_violation(const Matrix& x, const Values& y, const Law& law, const LassoPath& path,
                       const Indices& keep) {
  const std::size_t n = y.size();
  Values weights(n);
  for (std::size_t i = 0; i < n; ++i) weights[i] = std::pow(law.covariance.sigma(i), -2);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const auto average = [&](const double* a, const double* b) {
    double sum = 0;
    for (std::size_t i = 0; i < n; ++i) sum += weights[i] * a[i] * b[i];
    return sum / total;
  };
  const Values ones(n, 1);
  double worst = 0;
  for (const LassoSolution& solution : path.solutions) {
    Values beta(x.columns());
    for (std::size_t k = 0; k < solution.columns.size(); ++k) {
      beta[solution.columns[k]] = solution.coefficients[k];
    }
    Values rest = linear_mean(x, beta);
    for (std::size_t i = 0; i < n; ++i) {
      rest[i] = residual(law, i, y[i], rest[i] + solution.intercept + law.total_offset(i));
    }
    const double level = average(rest.data(), ones.data());
    if (!std::isfinite(level)) return INFINITY;
    worst = std::max(worst, std::abs(level));
    for (std::size_t j = 0; j < x.columns(); ++j) {
      const double* column = x.column(j).data();
      const double mean = average(column, ones.data());
      const double variance = average(column, column) - mean * mean;
      if (variance < 1e-12) continue;
      const double score = (average(column, rest.data()) - mean * level) / std::sqrt(variance);
      const double bound = std::count(keep.begin(), keep.end(), j) > 0 ? 0 : solution.lambda;
      worst = std::max(worst, beta[j] == 0 ? std::abs(score) - bound
                                           : std::abs(score - std::copysign(bound, beta[j])));
    }
  }
  return worst / path.solutions[0].lambda;
}

}  // namespace fission::test
