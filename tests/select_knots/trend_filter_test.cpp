#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "support/exact_trend.hpp"

namespace fission::test {
namespace {

class EveryOrder : public ::testing::TestWithParam<std::size_t> {};
INSTANTIATE_TEST_SUITE_P(TrendFilter, EveryOrder, ::testing::Values(0, 1, 2, 3));

TrendSolution with_knots(const TrendProblem& problem, std::size_t at_least) {
  double lambda = trend_filter_max_lambda(problem.x, problem.y, problem.options());
  for (;;) {
    lambda /= std::pow(2.5, problem.order + 1);
    TrendSolution solution = trend_filter(problem.x, problem.y, lambda, problem.options());
    if (solution.knots.size() >= at_least) return solution;
  }
}

void expect_optimal(const TrendProblem& problem, const TrendSolution& solution) {
  const TrendVerdict verdict = judge(problem, solution);
  std::cout << problem.x.size() << " points, " << solution.knots.size() << " knots: dual excess "
            << verdict.largest_dual - 1 << ", breach " << solution.breach << '\n';
  EXPECT_TRUE(solution.certified());
  EXPECT_LE(verdict.largest_dual, 1 + 1e-9);
  EXPECT_LE(verdict.largest_dual, 1 + solution.breach + 1e-15);
  EXPECT_EQ(verdict.wrong_signs, 0);
  EXPECT_LT(verdict.fit_error, 1e-8);
}

TEST_P(EveryOrder, OptimalWithFewKnotsAndMany) {
  const TrendProblem problem = random_trend(200, GetParam(), 1);
  for (const std::size_t knots : {2, 30, 150}) expect_optimal(problem, with_knots(problem, knots));
  const TrendProblem longer = random_trend(10000, GetParam(), 2);
  for (const std::size_t knots : {3, 2000}) expect_optimal(longer, with_knots(longer, knots));
}

TEST_P(EveryOrder, OptimalOnALargeSeries) {
  const TrendProblem problem = random_trend(100000, GetParam(), 3);
  for (const std::size_t knots : {3, 2000}) expect_optimal(problem, with_knots(problem, knots));
}

TEST_P(EveryOrder, TheJudgeRejectsAKnotThatIsOnePointOff) {
  const TrendProblem problem = random_trend(2000, GetParam(), 4);
  TrendSolution solution = with_knots(problem, 3);
  solution.knots[0] = std::ranges::lower_bound(problem.x, solution.knots[0])[-1];
  const TrendVerdict verdict = judge(problem, solution);
  EXPECT_TRUE(verdict.largest_dual > 1 + 1e-9 || verdict.wrong_signs > 0);
}

TEST_P(EveryOrder, KnotsEqualThePlainReference) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    TrendProblem problem = random_trend(GetParam() + 2 + 6 * seed, GetParam(), seed);
    if (seed % 2 == 1) {
      // Even spacing and whole numbers put many values exactly on a bound.
      problem.x = ramp(problem.x.size(), 1, static_cast<double>(problem.x.size()));
      problem.weights.assign(problem.x.size(), 1);
      for (double& value : problem.y) value = std::round(value / 2);
    }
    for (const double lambda : {20.0, 2.0, 0.5, 0.015625}) {
      EXPECT_EQ(trend_filter(problem.x, problem.y, lambda, problem.options()).knots,
                reference_knots(problem, lambda))
          << "seed " << seed << ", lambda " << lambda;
    }
  }
}

TEST_P(EveryOrder, KnotsDoNotDependOnTheUnits) {
  const TrendProblem problem = random_trend(3000, GetParam(), 5);
  const TrendSolution plain = with_knots(problem, 40);
  for (const double unit : {1e-9, 3.7e11}) {
    TrendProblem other = problem;
    for (double& x : other.x) x = (x + 1000) * unit;
    for (double& y : other.y) y = (y + 1000) / unit;
    Values expected = plain.knots;
    for (double& x : expected) x = (x + 1000) * unit;
    const double lambda = plain.lambda * std::pow(unit, static_cast<double>(GetParam()) - 1);
    EXPECT_EQ(trend_filter(other.x, other.y, lambda, other.options()).knots, expected);
  }
}

TEST_P(EveryOrder, WideGapsGiveExactKnotsOrAnHonestCertificate) {
  for (const double gap : {1e2, 1e3, 1e4, 1e5}) {
    TrendProblem problem = random_trend(600, GetParam(), 6);
    for (std::size_t i = 0; i < 600; ++i) {
      problem.x[i] += gap * std::floor(static_cast<double>(i) / 150);
      problem.weights[i] *= i % 7 == 0 ? 1e-6 : 1;
    }
    const TrendSolution solution = with_knots(problem, 20);
    // Rounding in u grows like the gap to the power of the order.
    if (std::pow(gap, GetParam()) <= 1e6) {
      expect_optimal(problem, solution);
    } else {
      EXPECT_LE(judge(problem, solution).largest_dual, 1 + solution.breach);
    }
  }
}

TEST_P(EveryOrder, TheFirstKnotAppearsAtTheLargestPenalty) {
  const TrendProblem problem = random_trend(100, GetParam(), 7);
  const double top = trend_filter_max_lambda(problem.x, problem.y, problem.options());
  EXPECT_TRUE(reference_knots(problem, top * (1 + 1e-9)).empty());
  EXPECT_EQ(reference_knots(problem, top * (1 - 1e-9)).size(), 1);
}

TEST_P(EveryOrder, APathInAnyOrderEqualsSingleSolves) {
  const TrendProblem problem = random_trend(1500, GetParam(), 8);
  for (const TrendSolution& solution :
       trend_filter_path(problem.x, problem.y, Values{0.05, 1e30, 30, 1, 300}, problem.options())) {
    EXPECT_EQ(solution.knots,
              trend_filter(problem.x, problem.y, solution.lambda, problem.options()).knots);
  }
}

TEST(TrendFilter, UnsortedAndTiedRowsActAsTheirWeightedMeans) {
  const TrendProblem problem = random_trend(80, 2, 9);
  TrendProblem doubled{.order = 2};
  for (const double side : {-3.0, 1.0}) {
    for (std::size_t i = 80; i-- > 0;) {
      doubled.x.push_back(problem.x[i]);
      doubled.y.push_back(problem.y[i] + side);
      doubled.weights.push_back(problem.weights[i] * (side < 0 ? 0.25 : 0.75));
    }
  }
  const TrendSolution plain = trend_filter(problem.x, problem.y, 5, problem.options());
  const TrendSolution tied = trend_filter(doubled.x, doubled.y, 5, doubled.options());
  EXPECT_EQ(tied.knots, plain.knots);
  for (std::size_t i = 0; i < 160; ++i) EXPECT_NEAR(tied.fit[i], plain.fit[79 - i % 80], 1e-10);
}

TEST(TrendFilter, SaysWhenRoundingSwampsThePenalty) {
  const Values x = ramp(300, 0, 1);
  Values y = x;
  for (double& value : y) value = std::abs(value - 0.5);
  const SelectionPiece piece{y, {}};
  const KnotModel model = select_knots(x, piece, {.order = 1, .lambda = 1e-22});
  EXPECT_FALSE(model.certified);
  EXPECT_TRUE(has_warning(model.warnings, "not-certified"));
}

TEST(TrendFilter, BadInputIsRefused) {
  const Values x = {1, 2, 2, 3};
  EXPECT_REFUSED(DataError, trend_filter(x, x, 1, {.order = 2}), "at least 4 different values");
  EXPECT_REFUSED(DataError, trend_filter(Values{1, NAN, 3, 4}, x, 1), "row 2");
  EXPECT_REFUSED(DataError, trend_filter(x, Values{1, 2}, 1), "x has 4");
  EXPECT_REFUSED(DataError, trend_filter(x, x, 1, {.weights = Values{1, 1, 0, 1}}), "row 3");
  EXPECT_REFUSED(InvalidArgument, trend_filter(x, x, 0), "lambda");
  EXPECT_REFUSED(InvalidArgument, trend_filter(x, x, 1, {.order = 4}), "0, 1, 2 or 3");
}

}  // namespace
}  // namespace fission::test
