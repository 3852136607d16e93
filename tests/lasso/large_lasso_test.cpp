#include <gtest/gtest.h>

#include <cmath>

#include "support/optimality.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

TEST(LargeLasso, IsOptimalWhereBoundsSkipMostScores) {
  const Matrix x = random_design(100, 2500, 6, 0.6);
  for (const Law& law : {Law{.covariance = Covariance::independent(ramp(100, 0.3, 3))},
                         Law{.family = Family::binomial}}) {
    const Values y = draw_response(law, linear_mean(x, {2, 0, 0, -2, 0, 0, 1}), 1);
    EXPECT_LT(worst_violation(x, y, law, lasso_path(x, y, law, {.path_length = 50})), 1.01e-5);
  }
}

TEST(LargeLasso, SharingTheGramMatrixWithSigmaChangesNothing) {
  const Matrix x = random_design(1100, 200, 9, 0.5);
  const Values y = linear_response(x, {0.4, -0.4, 0.2}, 1);
  const Regression shared = regress(x, y, Gaussian{}, {.seed = 1, .noise = Noise::model});
  const double sigma = estimate_sigma(x, y).sigma;
  const Model apart = lasso(x, split(y, Gaussian{.sigma = sigma}, {.seed = 1}).selection);
  EXPECT_NEAR(shared.nuisance.sigma.value_or(0), sigma, 1e-12);
  EXPECT_EQ(shared.model.columns, apart.columns);
  const auto error = [](const Model& model) {
    return model.cross_validation.value_or(CrossValidatedLasso{}).path.solutions.at(8).cv_error;
  };
  EXPECT_NEAR(error(shared.model), error(apart), 1e-10);
}

/// The whole path, and the one that may stop early.
std::pair<CrossValidatedLasso, CrossValidatedLasso> with_and_without_tail(const Matrix& x,
                                                                          const Values& y,
                                                                          const Law& law) {
  LassoOptions options{.path_length = 60, .folds = 5};
  const CrossValidatedLasso whole = cross_validate_lasso(x, y, law, 1, options);
  options.stop_early = true;
  const CrossValidatedLasso early = cross_validate_lasso(x, y, law, 1, options);
  EXPECT_EQ(early.best, whole.best);
  EXPECT_EQ(early.one_se, whole.one_se);
  EXPECT_EQ(early.path.solutions.at(whole.best).coefficients,
            whole.path.solutions[whole.best].coefficients);
  return {whole, early};
}

TEST(LargeLasso, StopsEarlyWithTheSameChoice) {
  const Matrix x = random_design(500, 120, 7);
  for (const Law& law : {Law{}, Law{.family = Family::poisson}}) {
    const Values y = draw_response(law, linear_mean(x, {0.5, -0.5}), 1);
    const auto [whole, early] = with_and_without_tail(x, y, law);
    EXPECT_LT(early.path.solutions.size() + 10, whole.path.solutions.size());
  }
}

// The rough steps ahead are in single precision, whose range these units are far outside.
TEST(LargeLasso, StopsAtTheSamePenaltyInAnyUnits) {
  const Matrix x = random_design(150, 400, 7);
  const Values y = linear_response(x, {0.8, -0.8}, 1);
  const auto steps = [&](double unit) {
    Values scaled = y;
    for (double& value : scaled) value *= unit;
    return with_and_without_tail(x, scaled, {}).second.path.solutions.size();
  };
  EXPECT_LT(steps(1), 60);
  EXPECT_EQ(steps(0x1p200), steps(1));
  EXPECT_EQ(steps(0x1p-200), steps(1));
}

// Only a small penalty lets in the difference of two nearly equal columns.
TEST(LargeLasso, FindsALeastErrorThatHidesBehindARise) {
  Matrix x = random_design(500, 120, 8);
  Values eta(500);
  for (std::size_t i = 0; i < 500; ++i) {
    eta[i] = 0.5 * x(i, 0) + 0.8 * x(i, 2);
    x(i, 2) = x(i, 1) + 0.01 * x(i, 2);
  }
  for (const Law& law : {Law{}, Law{.family = Family::poisson}}) {
    const auto [whole, early] = with_and_without_tail(x, draw_response(law, eta, 1), law);
    const auto& path = whole.path.solutions;
    ASSERT_GT(whole.best, 35);
    EXPECT_GT(path[25].cv_error, 1.05 * path[10].cv_error);
  }
}

}  // namespace
}  // namespace fission::test
