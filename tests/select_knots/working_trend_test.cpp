#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/series_designs.hpp"

namespace fission::test {
namespace {

/// At unit spacing the dual variable is the scores' running sum, taken order + 1 times. It stays
/// within lambda, reaches it at each knot, and ends at zero.
void expect_dual_certificate(Values scores, const KnotModel& model) {
  const double lambda = model.lambda.value_or(0);
  for (std::size_t pass = 0; pass <= model.order; ++pass) {
    std::partial_sum(scores.begin(), scores.end(), scores.begin());
    EXPECT_NEAR(scores.back() / lambda, 0, 1e-4);
    scores.pop_back();
  }
  for (const double dual : scores) EXPECT_LE(std::abs(dual) / lambda, 1 + 1e-4);
  EXPECT_FALSE(model.knots.empty());
  for (const double knot : model.knots)
    EXPECT_NEAR(std::abs(scores[static_cast<std::size_t>(knot) - model.order]) / lambda, 1, 1e-4);
}

TEST(WorkingTrend, CountsMeetTheOptimalityConditionsOfThePenalisedLikelihood) {
  const Values x = SeriesDesign::x();
  Values y = SeriesDesign{.family = Family::negbin, .low = 0.05, .high = 40, .size = 4}.draw(1);
  std::fill_n(y.begin(), 80, 0);
  for (const double size : {4.0, 1e15}) {
    const Law law{.family = size < 10 ? Family::negbin : Family::poisson,
                  .size = size,
                  .offset = ramp(x.size(), 0, 1)};
    for (std::size_t order = 0; order <= 2; ++order) {
      const KnotModel model = select_knots(
          x, {y, law}, {.order = order, .tuning = order == 1 ? Tuning::cv : Tuning::sure});
      Values scores(x.size());
      for (std::size_t i = 0; i < x.size(); ++i) {
        const double mean = model.fit[i] * std::exp(law.offset[i]);
        scores[i] = (y[i] - mean) / (1 + mean / size);
      }
      expect_dual_certificate(scores, model);
    }
  }
}

TEST(WorkingTrend, ACycleIsNotPenalised) {
  const Values x = SeriesDesign::x();
  const Values y = SeriesDesign{.low = 20, .high = 30, .weekly = true}.draw(2);
  const KnotModel model = select_knots(x, {y}, {.period = 7});
  Values residuals(x.size());
  std::vector<Average> days(7);
  for (std::size_t i = 0; i < x.size(); ++i) days[i % 7].add(residuals[i] = y[i] - model.fit[i]);
  for (std::size_t i = 0; i < x.size(); ++i) residuals[i] -= days[i % 7].mean();
  expect_dual_certificate(residuals, model);
}

TEST(WorkingTrend, SureUnderACorrelationIsTheWhitenedSumOfSquares) {
  const Values x = SeriesDesign::x();
  const Values y = SeriesDesign{.correlation = 0.5}.draw(3);
  const SelectionPiece piece{y, {.covariance = Covariance().with_serial_correlation(0.5)}};
  const KnotModel model = select_knots(x, piece);
  double sum = std::pow(y[0] - model.fit[0], 2) + 2 * static_cast<double>(model.knots.size() + 2);
  for (std::size_t i = 1; i < x.size(); ++i)
    sum += std::pow(y[i] - model.fit[i] - 0.5 * (y[i - 1] - model.fit[i - 1]), 2) / 0.75;
  EXPECT_NEAR(std::ranges::min(model.path, {}, &TuningStep::criterion).criterion, sum / 730, 1e-9);
  EXPECT_REFUSED(InvalidArgument, select_knots(x, piece, {.tuning = Tuning::cv}), "must be sure");
}

TEST(WorkingTrend, CountsWithOneEventOrNoneInF) {
  const Values x = ramp(50, 0, 49);
  for (const std::size_t row : {0, 25, 49}) {
    Values y(50);
    y[row] = 1;
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
      const Bands bands = trend(x, y, Poisson{}, {.seed = seed}).bands;
      for (std::size_t i = 0; i < 50; ++i) {
        EXPECT_GE(bands.band_low(i), 0);
        EXPECT_LT(bands.band_high(i), 100);
        EXPECT_GT(bands.band_high(i), bands.estimate[i]);
      }
    }
  }
}

}  // namespace
}  // namespace fission::test
