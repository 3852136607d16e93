#include <gtest/gtest.h>

#include "support/monte_carlo.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

TEST(Nuisance, SizeAndShapeMakePearsonsStatisticItsDegreesOfFreedom) {
  const Matrix x = random_design(400, 3, 1);
  for (Law law : {Law{.family = Family::negbin, .size = 2.0, .offset = 2.0},
                  Law{.family = Family::gamma, .shape = 3.0, .offset = 2.0}}) {
    const Values y = draw_response(law, linear_mean(x, {0.5}), 1);
    const ResponseLaw unknown = law.family == Family::gamma ? ResponseLaw(Gamma{.offset = 2.0})
                                                            : NegativeBinomial{.offset = 2.0};
    const Regression result = regress(x, y, unknown, {.seed = 1});
    EXPECT_EQ(result.inference.guarantee, Guarantee::approximate);
    law.size = result.nuisance.size.value_or(1);
    law.shape = result.nuisance.shape.value_or(1);
    const Values beta = scoring_fit(x, {0, 1, 2}, y, law);
    const Values eta = linear_mean(x, {beta.begin() + 1, beta.end()});
    double pearson = 0;
    for (std::size_t i = 0; i < 400; ++i) {
      const Moments at = moments(law, i, 2 + beta[0] + eta[i]);
      pearson += std::pow(y[i] - at.mean, 2) / at.variance;
    }
    EXPECT_NEAR(pearson, 396, 1e-2);
  }
}

TEST(Nuisance, CountsWithoutOverdispersionGetThePoissonLaw) {
  const Values y = draw_response({.family = Family::binomial, .trials = 10.0}, Values(100), 1);
  const Regression result = regress(random_design(100, 2, 1), y, NegativeBinomial{}, {.seed = 1});
  EXPECT_EQ(result.family, Family::poisson);
  EXPECT_TRUE(has_warning(result.warnings, "no-overdispersion"));
  EXPECT_EQ(result.inference.guarantee, Guarantee::approximate);
}

TEST(Nuisance, OverdispersionIsFlaggedButMissedPredictorsAreNot) {
  const Matrix x = random_design(200, 10, 1);
  const Values eta = linear_mean(x, Values(10, 0.25));
  const auto flagged = [&](const Law& truth) {
    int count = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      const RegressOptions options{.seed = seed, .selector = Selector::parse("top:2")};
      count += has_warning(regress(x, draw_response(truth, eta, seed), Poisson{}, options).warnings,
                           "overdispersion")
                   ? 1
                   : 0;
    }
    return count;
  };
  EXPECT_LT(flagged({.family = Family::poisson, .offset = 1.0}), 5);
  EXPECT_GT(flagged({.family = Family::negbin, .size = 2.0, .offset = 1.0}), 95);
}

}  // namespace
}  // namespace fission::test
