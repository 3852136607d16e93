#include "carving/carved_interval.hpp"

#include <gtest/gtest.h>

#include <array>
#include <boost/math/special_functions/owens_t.hpp>
#include <cmath>
#include <limits>
#include <numbers>

#include "numeric/normal_logs.hpp"
#include "support/data.hpp"

namespace fission::test {
namespace {

using detail::carved_interval;
using detail::CarvedInterval;
using detail::Extent;

constexpr double z_975 = 1.959963984540054;

double normal_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

TEST(CarvedInterval, MatchesWorkedValues) {
  for (const auto& [s, bar, low, high] : {std::array{3.0, 2.0, 0.25608, 4.82518},
                                          {2.0, 2.5, -1.78414, 3.29971},
                                          {6.0, 2.0, 4.00549, 7.95977}}) {
    const CarvedInterval above = carved_interval({s}, Extent{bar - s, INFINITY});
    EXPECT_NEAR(above.conf_low, low, 1e-5);
    EXPECT_NEAR(above.conf_high, high, 1e-5);
    const CarvedInterval mirrored =
        carved_interval({-s}, Extent{-std::numeric_limits<double>::infinity(), s - bar});
    EXPECT_NEAR(mirrored.conf_low, -high, 1e-5);
    EXPECT_NEAR(mirrored.p_value, above.p_value, 1e-9 * above.p_value);
  }
  const CarvedInterval points = carved_interval({3, 1, 0.8, 0.9}, Values{-0.5, 0.25, 1, 2.5});
  EXPECT_NEAR(points.conf_low, 0.00733, 1e-5);
  EXPECT_NEAR(points.conf_high, 4.81872, 1e-5);
}

TEST(CarvedInterval, BinormalMassAgreesWithOwensFormula) {
  const auto below_both = [](double h, double k, double rho) {
    const double spread = std::sqrt(1 - rho * rho);
    return (normal_below(h) + normal_below(k)) / 2 - (h * k < 0 ? 0.5 : 0) -
           boost::math::owens_t(h, (k - rho * h) / (h * spread)) -
           boost::math::owens_t(k, (h - rho * k) / (k * spread));
  };
  for (const double share : {1e-4, 0.1, 0.5, 0.9, 0.9999}) {
    for (const double x : {-3.1, -0.4, 0.7, 4.2}) {
      for (const auto& [low, high] : {Extent{-30, -1}, {-2, 0.3}, {0.5, 0.6}, {1.5, 30}}) {
        const double rho = std::sqrt(share);
        EXPECT_NEAR(std::exp(detail::log_binormal_mass(low, high, x, share)),
                    below_both(high, x, rho) - below_both(low, x, rho), 1e-11);
      }
    }
  }
}

TEST(CarvedInterval, APointIsPlainFissionAndTheLineIsTheWholeData) {
  for (const double a : {0.01, 0.5, 0.99}) {
    for (const double s : {0.3, -40.0, 1e9}) {
      const CarvedInterval whole = carved_interval({s, 1, a}, Extent{});
      EXPECT_NEAR(whole.conf_high - s, z_975, 1e-6);
      EXPECT_NEAR(whole.std_error, 1, 1e-8);
      EXPECT_NEAR(whole.statistic / s, 1, 1e-8);
      const double from_g = s - a * 0.2 / (1 - a);
      const CarvedInterval plain = carved_interval({s, 1, a}, Extent{0.2, 0.2});
      EXPECT_NEAR(plain.estimate, from_g, 1e-6);
      EXPECT_NEAR(plain.std_error, 1 / std::sqrt(1 - a), 1e-8);
      EXPECT_NEAR(plain.statistic / (from_g * std::sqrt(1 - a)), 1, 1e-8);
    }
  }
  // Student's quantile on 3 degrees of freedom.
  const CarvedInterval student = carved_interval({3.182446305284263, 1, 0.5, 0.95, 3}, Extent{});
  EXPECT_NEAR(student.conf_low, 0, 1e-8);
  EXPECT_NEAR(student.p_value, 0.05, 1e-9);
}

TEST(CarvedInterval, LiesBetweenThoseTwoAndAgreesWithItsPValueInAnyTail) {
  RandomStream stream(1, Purpose::simulation);
  for (int trial = 0; trial < 300; ++trial) {
    const double a = 0.001 + 0.998 * stream.uniform();
    const double start = std::pow(10, 4 * stream.uniform() - 2) * sample_normal(stream);
    const double width = trial % 3 == 0 ? INFINITY : std::pow(10, 10 * stream.uniform() - 8);
    const Extent choice{start, start + width};
    const CarvedInterval found = carved_interval({0, 1, a}, choice);
    EXPECT_GE(found.std_error, 1 - 1e-6);
    EXPECT_LE(found.std_error * std::sqrt(1 - a), 1 + 1e-6);
    EXPECT_NEAR(carved_interval({-found.conf_low, 1, a}, choice).p_value, 0.05, 1e-6);
    EXPECT_NEAR(carved_interval({-found.estimate, 1, a}, choice).p_value, 1, 1e-6);
    for (const double s : {-1e12, -1e5, 1e5, 1e12})
      EXPECT_TRUE(std::isfinite(carved_interval({s, 1, a}, choice).statistic));
  }
}

TEST(CarvedInterval, AFineLatticeGivesTheClosedForm) {
  for (const double a : {0.5, 0.8}) {
    for (const Extent choice :
         {Extent{-0.6, INFINITY}, {-std::numeric_limits<double>::infinity(), 0.45}, {0.1, 2}}) {
      const auto inside = [&](double shift) {
        return 0.3 + shift > choice.low && 0.3 + shift < choice.high;
      };
      const CarvedInterval exact = carved_interval({2, 1, a}, choice);
      const CarvedInterval walked = detail::lattice_interval({2, 1, a}, 0.3, inside, 0.03);
      EXPECT_NEAR(walked.conf_low, exact.conf_low, 0.03);
      EXPECT_NEAR(walked.conf_high, exact.conf_high, 0.03);
    }
  }
}

TEST(CarvedInterval, TheWalkCrossesGapsAndStopsWhereNothingMoreMatters) {
  const auto inside = [](double shift) { return std::abs(shift + 2) > 1.2; };
  Values every;
  for (int k = -100; k <= 100; ++k) {
    if (inside(1.5 * k)) every.push_back(0.4 + 1.5 * k);
  }
  int runs = 0;
  const CarvedInterval walked =
      detail::lattice_interval({2}, 0.4, [&](double shift) { return ++runs, inside(shift); });
  EXPECT_NEAR(walked.conf_low, carved_interval({2}, every).conf_low, 2e-3);
  EXPECT_NEAR(walked.conf_high, carved_interval({2}, every).conf_high, 2e-3);
  EXPECT_LE(runs, 12);
}

}  // namespace
}  // namespace fission::test
