#include <gtest/gtest.h>

#include <cmath>

#include "support/data.hpp"
#include "support/oracle_laws.hpp"

namespace fission::test {
namespace {

/// f's Fisher information, by summing over its counts.
double summed_information(const Rule& rule, double theta) {
  const Distribution at = rule.law(0, Values{theta});
  const Distribution above = rule.law(0, Values{theta + 1e-6});
  const Distribution below = rule.law(0, Values{theta - 1e-6});
  double total = 0;
  for (const double k : ramp(401, 0, 400)) {
    if (std::isinf(at.log_density_at(k))) continue;
    total += std::exp(at.log_density_at(k)) *
             std::pow((above.log_density_at(k) - below.log_density_at(k)) / 2e-6, 2);
  }
  return total;
}

TEST(Fraction, EqualsTheSummedInformationOfCounts) {
  const auto check = [](const Rule& rule, double theta, double information_in_x) {
    EXPECT_NEAR(rule.fraction(Values{theta}), summed_information(rule, theta) / information_in_x,
                1e-7)
        << rule.name();
  };
  check(Rule("poisson", {.prob = 0.3}), 7, 1.0 / 7);
  check(Rule("poisson-additive", {.prob = 4}), 7, 1.0 / 7);
  check(Rule("bernoulli", {.prob = 0.2}), 0.3, 1 / 0.21);
  check(Rule("binomial-subsample", {.trials = 9.0, .prob = 0.6}), 0.3, 9 / 0.21);
  check(Rule("negbin", {.size = 2.5, .fraction = 0.3}), 0.3, 2.5 / (0.09 * 0.7));
  check(Rule("negbin-subsample", {.size = 2.5, .prob = 0.4}), 0.3, 2.5 / (0.09 * 0.7));
  check(Rule("gamma-poisson", {.shape = 2.5, .tau = 3}), 2, 2.5 / 4);
  check(Rule("beta-binomial", {.shape2 = 3.0, .draws = 7}), 2,
        oracle_trigamma(2) - oracle_trigamma(5));
}

TEST(Fraction, TheKnobMeetsItAtTheGuess) {
  const std::vector<std::pair<std::string, RuleParameters>> cases = {
      {"gaussian", {.sigma = 2.0}},
      {"gaussian-conjugate", {.sigma = 2.0}},
      {"gaussian-general", {.covariance = autoregressive({1, 2}, 0.5)}},
      {"poisson-additive", {.guess = {7}}},
      {"bernoulli", {.guess = {0.1}}},
      {"binomial-subsample", {.trials = 9.0, .guess = {0.2}}},
      {"negbin-subsample", {.size = 2.0}},
      {"categorical", {.categories = 3, .guess = {0.7, 0.2, 0.1}}},
      {"gamma-poisson", {.shape = 2.0, .guess = {3}, .draws = 4}},
      {"scaled-beta", {.shape = 1.0, .folds = 10}}};
  for (auto [name, parameters] : cases) {
    parameters.fraction = 0.3;
    EXPECT_EQ(Rule(name, parameters).nominal_fraction(), 0.3) << name;
  }
  EXPECT_NEAR(Rule("bernoulli", {.fraction = 0.36}).parameters().prob.value_or(0), 0.2, 1e-15);
  EXPECT_NEAR(Rule("binomial-subsample", {.trials = 4.0}).parameters().prob.value_or(0), 2.0 / 3,
              1e-15);
  EXPECT_FALSE(Rule("poisson-additive", {.prob = 2}).nominal_fraction());
}

TEST(Fraction, DrawsAreTheFewestThatReachIt) {
  const Values guess = {4, 9, 2};
  const Rule rule("dirichlet-multinomial", {.categories = 3, .fraction = 0.6, .guess = guess});
  const std::size_t draws = rule.parameters().draws.value_or(0);
  EXPECT_GE(rule.fraction(guess), 0.6);
  EXPECT_LT(Rule("dirichlet-multinomial", {.categories = 3, .draws = draws - 1}).fraction(guess),
            0.6);
}

TEST(Rules, RefuseParametersThatTheyWouldIgnoreOrCannotMeet) {
  EXPECT_REFUSED(InvalidArgument, Rule("poison"), "must be one of gaussian");
  EXPECT_REFUSED(InvalidArgument, Rule("poisson", {.sigma = 1.0}), "sigma does not apply");
  EXPECT_REFUSED(InvalidArgument, Rule("poisson", {.fraction = 0.5, .prob = 0.5}),
                 "both set the fraction");
  EXPECT_REFUSED(InvalidArgument, Rule("poisson", {.shares = {0.5, 0.4}}), "must add up to 1");
  EXPECT_REFUSED(InvalidArgument, Rule("poisson-additive"), "never from these data");
  EXPECT_REFUSED(InvalidArgument, Rule("bernoulli", {.prob = 0.5}), "between 0 and 0.5");
  EXPECT_REFUSED(InvalidArgument, Rule("chi-squared"), "degrees of freedom");
  EXPECT_REFUSED(InvalidArgument, Rule("chi-squared", {.fraction = 0.5, .folds = 3}),
                 "multiple of 1/3");
  EXPECT_REFUSED(InvalidArgument, Rule("bernoulli").law(1, Values{0.5}, Values{2}), "not a value");
}

TEST(Rules, RefuseValuesOutsideTheSupportByRow) {
  const auto with = [](const Rule& rule, double value) {
    return split(as_observations(Values{1, value}, rule), rule);
  };
  EXPECT_REFUSED(DataError, with(Rule("poisson"), -1), "row 2: the value is -1");
  EXPECT_REFUSED(DataError, with(Rule("negbin", {.size = 1.0}), 2.5), "row 2: the value is 2.5");
  EXPECT_REFUSED(DataError, with(Rule("bernoulli"), 2), "must be 0 or 1");
  EXPECT_REFUSED(DataError, with(Rule("binomial-subsample", {.trials = 4.0}), 5),
                 "at most its 4 trials");
  EXPECT_REFUSED(DataError, with(Rule("binomial", {.trials = Values{4, 5}}), 1),
                 "row 2: 5 trials do not divide");
  EXPECT_REFUSED(DataError, with(Rule("gamma", {.shape = 1.0}), 0), "must be positive");
  EXPECT_REFUSED(DataError, with(Rule("pareto", {.minimum = 1.0}), 0.5), "at least the minimum");
}

TEST(Rules, SplitTheLargestCountsAndTheTiniestShapes) {
  const Values huge(200, 0x1p53);
  for (const Rule& rule :
       {Rule("poisson", {.folds = 3}), Rule("negbin", {.size = 1e-9}),
        Rule("binomial", {.trials = 0x1p53}), Rule("gamma", {.shape = 1e-300})}) {
    const Matrix rebuilt = rebuild(split(as_observations(huge, rule), rule, {1}).inference);
    EXPECT_EQ(Values(rebuilt.values().begin(), rebuilt.values().end()), huge) << rule.name();
  }
}

}  // namespace
}  // namespace fission::test
