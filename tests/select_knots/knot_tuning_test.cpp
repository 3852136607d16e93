#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/exact_trend.hpp"

namespace fission::test {
namespace {

SelectionPiece piece_of(const TrendProblem& problem) {
  const PerRow sigma = PerRow(problem.weights).map([](double w) { return 1 / std::sqrt(w); });
  return {problem.y, {.covariance = Covariance::independent(sigma)}};
}

double sure_at(const TrendProblem& problem, double lambda) {
  const TrendSolution solution = trend_filter(problem.x, problem.y, lambda, problem.options());
  double sum = 2 * static_cast<double>(solution.knots.size() + problem.order + 1);
  for (std::size_t i = 0; i < problem.y.size(); ++i)
    sum += problem.weights[i] * std::pow(problem.y[i] - solution.fit[i], 2);
  return sum / static_cast<double>(problem.y.size());
}

TEST(KnotTuning, SureIsTheLeastOnAPathThatGoesPastIt) {
  for (std::size_t order = 0; order <= 3; ++order) {
    const TrendProblem problem = random_trend(order == 1 ? 20000 : 1000, order, order);
    const KnotModel model = select_knots(problem.x, piece_of(problem), {.order = order});
    const auto best = std::ranges::min_element(model.path, {}, &TuningStep::criterion);
    EXPECT_EQ(model.lambda, best->lambda);
    EXPECT_EQ(model.knots.size(), best->knots);
    EXPECT_NEAR(best->criterion, sure_at(problem, best->lambda), 1e-10);
    EXPECT_GT(model.path.back().knots, best->knots + 10);
    for (const double shrink : {0.1, 1e-2, 1e-4, 1e-6})
      EXPECT_GT(sure_at(problem, model.path.back().lambda * shrink), best->criterion);
  }
}

TEST(KnotTuning, AFastOscillationIsFoundBeyondTheFirstMinimum) {
  TrendProblem problem = random_trend(20000, 1, 1);
  for (std::size_t i = 0; i < problem.x.size(); ++i) problem.y[i] += std::sin(problem.x[i] / 8) / 2;
  for (const Tuning tuning : {Tuning::sure, Tuning::cv})
    EXPECT_GT(select_knots(problem.x, piece_of(problem), {.tuning = tuning}).knots.size(), 800);
}

TEST(KnotTuning, HeldOutErrorIsThatOfRefittingAndInterpolating) {
  const TrendProblem problem = random_trend(103, 1, 2);
  const KnotModel model =
      select_knots(problem.x, piece_of(problem), {.tuning = Tuning::cv, .folds = 4});
  const TuningStep& step = model.path[model.path.size() / 2];
  const auto total = [](const Values& v) { return std::accumulate(v.begin(), v.end(), 0.0); };
  double mean = 0;
  for (std::size_t fold = 0; fold < 4; ++fold) {
    TrendProblem kept;
    Indices held;
    for (std::size_t i = 0; i < 103; ++i) {
      if (i > 0 && i < 102 && (i - 1) % 4 == fold) {
        held.push_back(i);
        continue;
      }
      kept.x.push_back(problem.x[i]);
      kept.y.push_back(problem.y[i]);
      kept.weights.push_back(problem.weights[i]);
    }
    const double lambda = step.lambda * total(kept.weights) / total(problem.weights);
    const Values fit = trend_filter(kept.x, kept.y, lambda, kept.options()).fit;
    for (std::size_t k = 0; k < held.size(); ++k) {
      const std::size_t i = held[k];
      const double share =
          (problem.x[i] - problem.x[i - 1]) / (problem.x[i + 1] - problem.x[i - 1]);
      mean += problem.weights[i] *
              std::pow(problem.y[i] - std::lerp(fit[i - k - 1], fit[i - k], share), 2) /
              static_cast<double>(4 * held.size());
    }
  }
  EXPECT_NEAR(step.criterion, mean, 1e-10);
}

TEST(KnotTuning, HeldOutPointsOfAPolynomialAreInterpolatedExactly) {
  for (const std::size_t folds : {2, 3, 7}) {
    TrendProblem problem = random_trend(40, 3, 3);
    for (std::size_t i = 0; i < 40; ++i) problem.y[i] = std::pow(problem.x[i] - 11, 3);
    const KnotModel model = select_knots(problem.x, piece_of(problem),
                                         {.order = 3, .tuning = Tuning::cv, .folds = folds});
    EXPECT_LT(model.path[0].criterion, 1e-15);
    EXPECT_TRUE(model.knots.empty());
  }
}

TEST(KnotTuning, OneStandardErrorRuleTakesTheLargestPenaltyWithinReach) {
  const TrendProblem problem = random_trend(3000, 2, 4);
  const auto tune = [&](std::size_t threads) {
    return select_knots(problem.x, piece_of(problem),
                        {.order = 2, .tuning = Tuning::cv_1se, .execution = {threads}});
  };
  const KnotModel model = tune(1);
  const auto best = std::ranges::min_element(model.path, {}, &TuningStep::criterion);
  const auto first = std::ranges::find_if(model.path, [&](const TuningStep& step) {
    return step.criterion <= best->criterion + best->std_error;
  });
  EXPECT_EQ(model.lambda, first->lambda);
  EXPECT_GT(first->lambda, best->lambda);
  EXPECT_EQ(model.fit, tune(3).fit);
}

TEST(KnotTuning, AnEstimatedSigmaKeepsDegreesOfFreedomForTheBand) {
  const Values x = ramp(200, 0, 1);
  Values walk = normals(200, 1);
  for (int pass = 0; pass < 2; ++pass) std::partial_sum(walk.begin(), walk.end(), walk.begin());
  const auto knots = [&](bool estimated) {
    const Law law{.covariance = Covariance::independent(0.001), .estimated = estimated};
    return select_knots(x, {walk, law}).knots.size();
  };
  EXPECT_GT(knots(false), 190U);
  EXPECT_LE(knots(true) + 2, 180U);
  EXPECT_GT(knots(true), 150U);
}

TEST(KnotTuning, AConstantHasNoKnots) {
  for (std::size_t order = 0; order <= 3; ++order) {
    for (const Tuning tuning : {Tuning::sure, Tuning::cv}) {
      const KnotModel model = select_knots(ramp(30, 0, 1), {Values(30, 0.1)}, {order, tuning});
      EXPECT_TRUE(model.knots.empty() && model.certified);
      EXPECT_EQ(model.fit, Values(30, 0.1));
    }
  }
}

}  // namespace
}  // namespace fission::test
