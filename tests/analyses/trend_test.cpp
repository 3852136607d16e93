#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "support/exact_trend.hpp"
#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

/// The paper's trend: the slope is drawn again at about one point in twenty.
Values broken_line(const Values& x, std::uint64_t seed) {
  RandomStream stream(seed, Purpose::simulation, 0, 1);
  Values mean = {0};
  double slope = stream.uniform() - 0.5;
  for (std::size_t i = 1; i < x.size(); ++i) {
    if (stream.uniform() < 0.055) slope = stream.uniform() - 0.5;
    mean.push_back(mean.back() + slope * (x[i] - x[i - 1]));
  }
  return mean;
}

Values with_noise(Values mean, const Covariance& covariance, std::uint64_t seed) {
  Values noise = normals(mean.size(), seed);
  covariance.colour(noise);
  for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += noise[i];
  return mean;
}

struct Misses {
  Average exits;
  Average pointwise;

  void add(const Bands& bands, const Values& target) {
    double outside = 0;
    for (std::size_t i = 0; i < target.size(); ++i) {
      outside += bands.conf_low(i) <= target[i] && target[i] <= bands.conf_high(i) ? 0 : 1;
    }
    exits.add(band_exits(bands, target));
    pointwise.add(outside / static_cast<double>(target.size()));
  }
};

void expect_bands_hold(const Values& x, const Gaussian& told, const Covariance& noise,
                       TrendOptions options, std::uint64_t trials = 1000) {
  options.level = 0.8;
  options.execution.threads = 1;
  const BandOptions band{0.8, options.band, options.weighted};
  const Law law{.covariance = noise};
  Misses fission;
  Misses twice;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    const Values mean = broken_line(x, seed);
    const Values y = with_noise(mean, noise, seed);
    const auto target = [&](const Values& knots) {
      return spline_bands(x, knots, options.order, {mean, law}, band).estimate;
    };
    options.seed = seed;
    const Trend result = trend(x, y, told, options);
    fission.add(result.bands, target(result.model.knots));
    const Values knots =
        select_knots(x, {y, law}, {options.order, options.tuning, {}, 5, {1}}).knots;
    twice.add(spline_bands(x, knots, options.order, {y, law}, band), target(knots));
  }
  std::cout << "fission " << fission.exits.mean() << " (" << fission.exits.std_error()
            << "), pointwise " << fission.pointwise.mean() << ", twice " << twice.exits.mean()
            << '\n';
  EXPECT_TRUE(fission.exits.agrees_with(0.2));
  EXPECT_GT(twice.exits.excess(0.2), allowed_errors);
  EXPECT_TRUE(fission.pointwise.agrees_with(0.2));
}

TEST(TrendCoverage, ThePapersDesign) {
  for (const BandMethod band : {BandMethod::hunter, BandMethod::tube})
    expect_bands_hold(ramp(200, 1, 200), {0.2}, Covariance::independent(0.2), {.band = band});
}

TEST(TrendCoverage, CrossValidation) {
  expect_bands_hold(ramp(200, 1, 200), {0.2}, Covariance::independent(0.2), {.tuning = Tuning::cv},
                    500);
}

TEST(TrendCoverage, UnequalVariancesAndUnevenX) {
  for (std::size_t order = 0; order <= 3; ++order) {
    const TrendProblem design = random_trend(200, order, 1);
    const PerRow sigma = PerRow(design.weights).map([](double w) { return 1 / std::sqrt(w); });
    expect_bands_hold(design.x, {sigma}, Covariance::independent(sigma),
                      {.order = order, .weighted = order != 2});
  }
}

TEST(TrendCoverage, AFullCovariance) {
  const Matrix covariance = autoregressive(ramp(100, 0.5, 1), 0.3);
  expect_bands_hold(ramp(100, 1, 100), {.covariance = covariance}, Covariance::full(covariance),
                    {});
}

TEST(TrendCoverage, EstimatedSigma) {
  expect_bands_hold(ramp(200, 1, 200), {}, Covariance::independent(0.2), {});
}

// The kinks are small beside this noise, so they hardly raise its estimate.
TEST(TrendCoverage, PointwiseWithAnEstimatedSigma) {
  const Values x = ramp(200, 1, 200);
  const Law law{.covariance = Covariance::independent(1.0)};
  Misses fission;
  Misses twice;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    const Values mean = broken_line(x, seed);
    const Values y = with_noise(mean, law.covariance, seed);
    const auto target = [&](const Values& knots) {
      return spline_bands(x, knots, 1, {mean, law}).estimate;
    };
    const Trend result = trend(x, y, {}, {.level = 0.8, .seed = seed, .execution = {1}});
    fission.add(result.bands, target(result.model.knots));
    const Law plugged{.covariance = Covariance::independent(estimate_trend_sigma(x, y).sigma),
                      .estimated = true};
    const Values knots = select_knots(x, {y, plugged}, {.execution = {1}}).knots;
    twice.add(spline_bands(x, knots, 1, {y, plugged}, {0.8}), target(knots));
  }
  EXPECT_TRUE(fission.pointwise.agrees_with(0.2)) << fission.pointwise.mean();
  EXPECT_FALSE(twice.pointwise.agrees_with(0.2)) << twice.pointwise.mean();
}

TEST(TrendCoverage, CorrelatedNoiseIsWarnedOfAndIndependentNoiseSeldom) {
  const Values x = ramp(1000, 0, 50);
  for (const double rho : {0.0, 0.5, -0.5}) {
    const Covariance noise = Covariance::full(autoregressive(Values(1000, 1), rho));
    for (const Gaussian& told : {Gaussian{1.0}, Gaussian{}}) {
      Average warned;
      for (std::uint64_t seed = 0; seed < 100; ++seed) {
        const Trend result =
            trend(x, with_noise(broken_line(x, seed), noise, seed), told, {.seed = seed});
        warned.add(has_warning(result.warnings, "correlated-residuals") ? 1 : 0);
      }
      std::cout << rho << (told.sigma.empty() ? ", estimated: " : ", given: ") << warned.mean()
                << '\n';
      EXPECT_TRUE(rho == 0 ? warned.mean() <= 0.02 : warned.mean() > 0.9);
    }
  }
}

TEST(TrendSigma, BothEstimatorsHaveTheirClosedForms) {
  const Values x = ramp(5, 1, 5);
  const Values y = {0, 1, 4, 4, 10};
  EXPECT_DOUBLE_EQ(estimate_trend_sigma(x, y).sigma, 3 / std::sqrt(6.0) / 0.6745);
  EXPECT_DOUBLE_EQ(estimate_trend_sigma(x, y, TrendSigma::differences).sigma, std::sqrt(46.0 / 8));
  // Most second differences are 0 here, so their root mean square stands in.
  EXPECT_DOUBLE_EQ(estimate_trend_sigma(x, Values{0.1, 0.2, 0.3, 0.4, 3.5}).sigma,
                   std::sqrt(9.0 / 6 / 3));
  EXPECT_REFUSED(DataError, estimate_trend_sigma(x, Values(5, 2)), "give sigma");
}

TEST(TrendSigma, TiedRowsSortedByResponseDoNotShrinkIt) {
  Values x(40000);
  Values y = normals(x.size(), 1);
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = std::floor(static_cast<double>(i) / 20);
  for (auto group = y.begin(); group != y.end(); group += 20) std::sort(group, group + 20);
  // The median size has the standard error 1.17 / sqrt(n).
  for (const TrendSigma estimator : {TrendSigma::neighbours, TrendSigma::differences})
    EXPECT_NEAR(estimate_trend_sigma(x, y, estimator).sigma, 1, allowed_errors * 1.17 / 200);
}

TEST(Trend, KnotsComeFromFAlone) {
  const TrendProblem problem = random_trend(300, 1, 2);
  Pieces pieces = split(problem.y, Gaussian{1.0}, {.fraction = 0.3, .seed = 1});
  const Trend result = trend(problem.x, pieces);
  for (std::size_t i = 0; i < 300; ++i) EXPECT_NEAR(result.y[i], problem.y[i], 1e-12);
  pieces.inference.values = normals(300, 3);
  EXPECT_EQ(trend(problem.x, pieces).model.knots, result.model.knots);
  EXPECT_EQ(preview_trend(problem.x, pieces.selection).model.fit, result.model.fit);
  EXPECT_REFUSED(InvalidArgument, trend(problem.x, problem.y, {}, {.knots = Values{5}}),
                 "Split first");
}

TEST(Trend, ASigmaThatIsTooLowIsWarnedOf) {
  const Values x = ramp(500, 0, 1);
  const Values y = normals(500, 4);
  EXPECT_TRUE(has_warning(trend(x, y, {0.6}, {.seed = 1}).warnings, "sigma-too-low"));
  EXPECT_TRUE(trend(x, y, {1.0}, {.seed = 1}).warnings.empty());
}

}  // namespace
}  // namespace fission::test
