#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "support/series_designs.hpp"

namespace fission::test {
namespace {

/// Whether the intervals miss 20% of the time. Those that allow for an error in the estimate of the
/// noise may miss less, down to their rate without any such error.
bool miss_a_fifth(const Average& rate, const SeriesMisses& misses) {
  return rate.excess(0.2) < allowed_errors &&
         rate.excess(misses.with_exact_noise.mean()) > -allowed_errors;
}

class SeriesCoverage : public testing::TestWithParam<std::size_t> {};

TEST_P(SeriesCoverage, BandsSlopesAndChangesHold) {
  const SeriesDesign design = series_designs()[GetParam()];
  SCOPED_TRACE(design.name);
  const SeriesMisses misses(design, 0.8, 1000);
  EXPECT_TRUE(misses.exits.agrees_with(0.2)) << misses.exits.mean();
  for (const Average* rate : {&misses.pointwise, &misses.slopes, &misses.changes})
    EXPECT_TRUE(miss_a_fifth(*rate, misses)) << rate->mean();
  if (design.plain_fails) {
    EXPECT_FALSE(SeriesMisses(with_plain_noise(design), 0.8, 100).exits.agrees_with(0.2));
  }
}

TEST(SeriesControlCoverage, ASigmaThatIsWrongByATenthFailsOnEitherSide) {
  for (const double sigma : {0.9, 1.1}) {
    const SeriesMisses misses({.told = Gaussian{sigma}}, 0.8, 1000);
    EXPECT_FALSE(misses.exits.agrees_with(0.2)) << misses.exits.mean();
    for (const Average* rate : {&misses.pointwise, &misses.slopes, &misses.changes})
      EXPECT_FALSE(miss_a_fifth(*rate, misses)) << rate->mean();
  }
}

INSTANTIATE_TEST_SUITE_P(Designs, SeriesCoverage,
                         testing::Range<std::size_t>(0, series_designs().size()));

double share_warned(const SeriesDesign& design, const std::string& code) {
  Average warned;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    TrendOptions options = design.options;
    options.seed = seed;
    const auto warnings =
        trend(SeriesDesign::x(), design.draw(seed), design.told, options).warnings;
    warned.add((code.empty() ? !warnings.empty() : has_warning(warnings, code)) ? 1 : 0);
  }
  return warned.mean();
}

TEST(SeriesWarningCoverage, EachFaultIsNamed) {
  const SeriesDesign counts{.family = Family::poisson, .low = 5, .high = 305};
  SeriesDesign wider = counts;
  wider.size = 20;
  wider.told = Poisson{};
  SeriesDesign weekly = counts;
  weekly.weekly = true;
  weekly.told = NegativeBinomial{};
  EXPECT_GT(share_warned({.correlation = 0.5}, "correlated-residuals"), 0.95);
  EXPECT_GT(share_warned({.correlation = 0.5, .told = Gaussian{1.0}}, "correlated-residuals"),
            0.95);
  EXPECT_GT(share_warned({.last_sigma = 5}, "uneven-noise"), 0.95);
  EXPECT_GT(share_warned(counts, "looks-like-counts"), 0.95);
  EXPECT_GT(share_warned(wider, "overdispersion"), 0.95);
  EXPECT_GT(share_warned(weekly, "cycle"), 0.95);
}

TEST(SeriesWarningCoverage, GoodDataAreLeftInPeace) {
  const std::vector<SeriesDesign> designs = series_designs();
  for (const SeriesDesign& design :
       {SeriesDesign{}, designs[0], designs[2], designs[3], designs[9]})
    EXPECT_LT(share_warned(design, ""), 0.05) << design.name;
}

TEST(SeriesLaw, EvenNoiseKeepsItsOneSigma) {
  const Values x = SeriesDesign::x();
  Values y = SeriesDesign{}.draw(1);
  y[300] += 50;
  const SettledSeries settled = settle_series(x, y, Gaussian{});
  EXPECT_EQ(settled.nuisance.sigma, estimate_trend_sigma(x, y).sigma);
  EXPECT_FALSE(settled.series.df);
}

TEST(SeriesLaw, EstimatesFindTheTruthPastSpikesAndACycle) {
  const std::size_t n = 40000;
  const Values x = ramp(n, 0, n - 1);
  Values y = normals(n, 1);
  Covariance::independent(2.0).with_serial_correlation(0.4).colour(y);
  Values counts(n);
  RandomStream stream(1, Purpose::simulation);
  for (std::size_t i = 0; i < n; ++i) {
    y[i] += x[i] / 10 + (i % 7 == 0 ? 9 : 0) + (i % 2000 == 5 ? 500 : 0);
    counts[i] = sample_poisson(stream, (i % 7 == 0 ? 5 : 20) * sample_gamma(stream, 4) / 4) +
                (i == 20000 ? 5000 : 0);
  }
  // The standard errors are about 0.013, 0.025 and 0.06.
  const auto serial = settle_series(x, y, Gaussian{}, {.estimate_correlation = true, .period = 7});
  EXPECT_NEAR(serial.series.correlation, 0.4, allowed_errors * 0.013);
  EXPECT_NEAR(serial.nuisance.sigma.value_or(0), 2, allowed_errors * 0.025);
  EXPECT_NEAR(settle_series(x, counts, NegativeBinomial{}, {.period = 7}).nuisance.size.value_or(0),
              4, allowed_errors * 0.06);
}

TEST(SeriesLaw, TiedCountsGiveTheSizeToo) {
  Values x(8000);
  Values counts(x.size());
  RandomStream stream(2, Purpose::simulation);
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = static_cast<double>(i % 8);
    counts[i] = sample_poisson(stream, (10 + x[i]) * sample_gamma(stream, 3) / 3);
  }
  EXPECT_NEAR(settle_series(x, counts, NegativeBinomial{}).nuisance.size.value_or(0), 3,
              allowed_errors * 0.08);
}

TEST(SeriesLaw, ResampledNoiseIsNotMistakenForATrend) {
  const Values x = ramp(20000, 0, 1);
  Values y = normals(x.size(), 3);
  for (std::size_t i = 0; i + 1 < y.size(); ++i) y[i] = (y[i] + y[i + 1] / 2) / std::sqrt(1.25);
  // Neighbours have the correlation 0.4, and no others any. AR(1) noise of 0.45 scatters alike.
  for (const Gaussian& law : {Gaussian{}, Gaussian{1.0}})
    EXPECT_NEAR(settle_series(x, y, law, {.estimate_correlation = true}).series.correlation, 0.47,
                0.07);
}

TEST(SeriesLaw, ASmoothSeriesGetsNoGuessAtItsCorrelation) {
  Values y = ramp(200, 0, 30);
  for (double& value : y) value = std::sin(value);
  EXPECT_REFUSED(DataError, trend(ramp(200, 0, 1), y, {}, {.estimate_correlation = true}),
                 "cannot be told from the trend");
}

TEST(SeriesSplit, AddsTheNoiseOfTheDenseCovarianceInAnyOrderOfTheRows) {
  const Values sigma = ramp(30, 1, 3);
  const Values y = normals(30, 1);
  const Pieces dense = split(y, Gaussian{.covariance = autoregressive(sigma, 0.6)}, {.seed = 2});
  const auto pieces = [&](const Values& x) {
    return split_series(y, settle_series(x, y, Gaussian{sigma}, {.correlation = 0.6}), {.seed = 2});
  };
  const Pieces serial = pieces(ramp(30, 0, 1));
  for (std::size_t i = 0; i < 30; ++i)
    EXPECT_NEAR(serial.inference.values[i], dense.inference.values[i], 1e-12);
  const Pieces reversed = pieces(ramp(30, 1, 0));
  Values added = reversed.selection.values;
  for (std::size_t i = 0; i < 30; ++i) added[i] = (added[i] - y[i]) * std::sqrt(2.0);
  reversed.selection.law.covariance.whiten(added);
  const Values standard = split(Values(30), Gaussian{1.0}, {.seed = 2}).selection.values;
  for (std::size_t i = 0; i < 30; ++i) EXPECT_NEAR(added[i], standard[i], 1e-12);
}

TEST(SeriesSpikes, AreNamedFromFAndCanBeLeftOut) {
  const Values x = SeriesDesign::x();
  for (const SeriesDesign& design : {SeriesDesign{}, series_designs()[0], series_designs()[9]}) {
    Values y = design.draw(3);
    const std::size_t clean =
        trend(x, split_series(y, settle_series(x, y, design.told, design.options), {.seed = 1}))
            .model.knots.size();
    for (const std::size_t row : {0, 200, 201, 500}) y[row] += 900;
    Pieces pieces = split_series(y, settle_series(x, y, design.told, design.options), {.seed = 1});
    const Trend kept = trend(x, pieces);
    EXPECT_EQ(kept.spikes, (Indices{0, 200, 201, 500}));
    EXPECT_TRUE(has_warning(kept.warnings, "spikes"));
    const Trend dropped = trend(x, pieces, {.drop_spikes = true});
    EXPECT_LT(dropped.model.knots.size(), 2 * clean);
    EXPECT_GT(kept.model.knots.size(), 2 * clean);
    pieces.inference.values[200] += 1000;
    const Trend again = trend(x, pieces, {.drop_spikes = true});
    for (std::size_t i = 0; i < x.size(); ++i)
      EXPECT_NEAR(again.bands.estimate[i], dropped.bands.estimate[i], 1e-8);
  }
}

TEST(SeriesSpikes, StepsCornersAndSmoothPeaksAreNone) {
  const Values x = ramp(300, 0, 299);
  Values y = normals(300, 1);
  for (std::size_t i = 0; i < 300; ++i) {
    y[i] += (i > 50 ? 500 : 0) + 40 * std::abs(x[i] - 120) +
            900 * std::exp(-std::pow((x[i] - 220) / 5, 2));
  }
  EXPECT_TRUE(find_spikes(x, {y}).empty());
}

}  // namespace
}  // namespace fission::test
