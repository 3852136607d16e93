#include <gtest/gtest.h>

#include <cmath>

#include "support/reference.hpp"

namespace fission::test {
namespace {

double residual_sigma(const Values& y, const Values& fitted, double intercept, double df) {
  double squares = 0;
  for (std::size_t i = 0; i < y.size(); ++i) squares += std::pow(y[i] - intercept - fitted[i], 2);
  return std::sqrt(squares / df);
}

TEST(Sigma, TheFullModelCountsItsRank) {
  Matrix x = random_design(50, 4, 1);
  for (std::size_t i = 0; i < 50; ++i) x(i, 3) = x(i, 0) - x(i, 1);
  const Values y = linear_response(x, {1, 2}, 1);
  const Values beta = least_squares(x, {0, 1, 2}, y).coefficients;
  const SigmaEstimate estimate = estimate_sigma(x, y);
  EXPECT_EQ(estimate.source, SigmaSource::full_model);
  EXPECT_EQ(estimate.df, 46);
  EXPECT_NEAR(estimate.sigma,
              residual_sigma(y, linear_mean(x, {beta.begin() + 1, beta.end()}), beta[0], 46),
              1e-12);
}

TEST(Sigma, TheLassoEstimatorUsesTheBestLasso) {
  const Matrix x = random_design(60, 200, 1);
  const Values y = linear_response(x, {2, 2}, 1);
  const auto fit = cross_validate_lasso(x, y, {}, derive_seed(5, Purpose::nuisance_seed));
  const LassoSolution& best = fit.path.solutions[fit.best];
  Values beta(200);
  for (std::size_t k = 0; k < best.columns.size(); ++k)
    beta[best.columns[k]] = best.coefficients[k];
  const SigmaEstimate estimate =
      estimate_sigma(x, y, {.estimator = SigmaEstimator::lasso, .seed = 5});
  EXPECT_EQ(estimate.source, SigmaSource::lasso);
  EXPECT_NEAR(estimate.sigma,
              residual_sigma(y, linear_mean(x, beta), best.intercept,
                             59 - static_cast<double>(best.columns.size())),
              1e-6);
  EXPECT_REFUSED(DataError, estimate_sigma(x, y, {SigmaEstimator::full_model}),
                 "no degrees of freedom");
}

TEST(Sigma, RefusesAResponseWithoutNoise) {
  const Matrix x = random_design(50, 2, 1);
  EXPECT_REFUSED(DataError, estimate_sigma(x, linear_mean(x, {1, 2})), "determine it exactly");
  EXPECT_REFUSED(DataError, estimate_sigma(x, Values(50, 0.1)), "constant");
}

}  // namespace
}  // namespace fission::test
