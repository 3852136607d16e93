#include <gtest/gtest.h>

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/owens_t.hpp>
#include <cmath>
#include <numbers>

#include "support/dense_bands.hpp"
#include "support/exact_trend.hpp"

namespace fission::test {
namespace {

struct BandCase {
  Values x;
  Values g;
  Values knots;
  Matrix covariance;
};

BandCase band_case(std::size_t order, double rho) {
  const TrendProblem problem = random_trend(70, order, order);
  BandCase example{problem.x, problem.y, {}, {}};
  for (const std::size_t i : {3, 4, 20, 21, 22, 23, 45, 67, 68})
    example.knots.push_back(problem.x[i]);
  for (const std::size_t i : {30, 0, 30, 21, 69}) {
    example.x.insert(example.x.begin() + 9, problem.x[i]);
    example.g.push_back(problem.y[i]);
  }
  example.covariance = autoregressive(ramp(75, 0.2, 3), rho);
  return example;
}

BandCase with_gaps(BandCase example, double gap) {
  for (Values* values : {&example.x, &example.knots}) {
    for (double& value : *values) value += gap * std::floor(value / 25);
  }
  return example;
}

void expect_equal(const Bands& bands, const DenseBands& dense) {
  for (std::size_t i = 0; i < dense.fit.size(); ++i) {
    EXPECT_NEAR(bands.estimate[i], dense.fit[i], 1e-8);
    EXPECT_NEAR(bands.std_error[i] / dense.std_error[i], 1, 1e-8);
  }
}

double normal_tail(double c) { return std::erfc(c / std::numbers::sqrt2) / 2; }

double curve_length(const Values& angles) {
  double length = 0;
  for (const double angle : angles) length += 2 * std::sin(angle / 2);
  return length;
}

double hunter_bound(const Values& angles, double c) {
  double bound = normal_tail(c);
  for (const double angle : angles) bound += 2 * boost::math::owens_t(c, std::tan(angle / 2));
  return 2 * bound;
}

TEST(Bands, EqualADenseComputation) {
  for (std::size_t order = 0; order <= 3; ++order) {
    for (const double rho : {0.0, 0.6}) {
      for (const bool weighted : {true, false}) {
        SCOPED_TRACE(testing::Message() << order << ' ' << rho << ' ' << weighted);
        const auto [x, g, knots, covariance] = band_case(order, rho);
        InferencePiece piece{g, {.covariance = Covariance::full(covariance)}};
        const DenseBands dense = dense_bands(x, knots, order, covariance, g, weighted);
        const Bands hunter =
            spline_bands(x, knots, order, piece, {0.9, BandMethod::hunter, weighted});
        expect_equal(hunter, dense);
        EXPECT_NEAR(hunter_bound(dense.angles, hunter.multiplier), 0.1, 1e-7);
        EXPECT_NEAR(2 * normal_tail(hunter.quantile), 0.1, 1e-12);

        const double length = curve_length(dense.angles) / (2 * std::numbers::pi);
        const double c =
            spline_bands(x, knots, order, piece, {0.9, BandMethod::tube, weighted}).multiplier;
        EXPECT_NEAR(normal_tail(c) + length * std::exp(-c * c / 2), 0.05, 1e-7);
        EXPECT_GT(c, hunter.multiplier);

        piece.law.estimated = true;
        const Bands rough =
            spline_bands(x, knots, order, piece, {0.9, BandMethod::hunter, weighted});
        const double df = 75.0 - 10 - static_cast<double>(order);
        EXPECT_NEAR(cdf(boost::math::students_t(df), -rough.multiplier) +
                        length * std::pow(1 + std::pow(rough.multiplier, 2) / df, -df / 2),
                    0.05, 1e-7);
        EXPECT_EQ(rough.guarantee, Guarantee::approximate);
      }
    }
  }
}

TEST(Bands, WideGapsCostNoAccuracy) {
  for (std::size_t order = 0; order <= 3; ++order) {
    const auto [x, g, knots, covariance] = with_gaps(band_case(order, 0), 2000);
    for (const bool weighted : {true, false}) {
      expect_equal(spline_bands(x, knots, order, {g, {.covariance = Covariance::full(covariance)}},
                                {.weighted = weighted}),
                   dense_bands(x, knots, order, covariance, g, weighted));
    }
  }
}

TEST(Bands, GapsTooWideForTheOrderAreRefused) {
  const BandCase example = with_gaps(band_case(3, 0), 1e9);
  EXPECT_REFUSED(DataError, spline_bands(example.x, example.knots, 3, {example.g}),
                 "Lower the order");
  const auto& [x, g, knots, covariance] = example;
  expect_equal(spline_bands(x, knots, 1, {g, {.covariance = Covariance::full(covariance)}}),
               dense_bands(x, knots, 1, covariance, g, true));
}

TEST(Bands, AUsersBasisEqualsADenseComputation) {
  const Matrix basis = random_design(40, 5, 1);
  const Matrix covariance = autoregressive(ramp(40, 1, 2), -0.4);
  const InferencePiece piece{normals(40, 2), {.covariance = Covariance::full(covariance)}};
  for (const bool weighted : {true, false}) {
    const Bands bands = basis_bands(basis, piece, {.weighted = weighted});
    const DenseBands dense = dense_bands(basis, covariance, piece.values, weighted);
    expect_equal(bands, dense);
    EXPECT_NEAR(hunter_bound(dense.angles, bands.multiplier), 0.05, 1e-8);
  }
}

TEST(Bands, RepeatedColumnsAndRowsOfZerosAreHarmless) {
  Matrix basis(10, 2);
  for (std::size_t i = 1; i < 10; ++i) basis(i, 0) = basis(i, 1) = static_cast<double>(i);
  const Bands bands = basis_bands(basis, {normals(10, 3)});
  EXPECT_TRUE(has_warning(bands.warnings, "rank-deficient"));
  EXPECT_EQ(bands.std_error[0], 0);
  EXPECT_NEAR(bands.multiplier, bands.quantile, 1e-12);
}

TEST(Bands, ALineThroughManyPointsHasItsKnownArc) {
  const std::size_t n = 200000;
  const Bands bands = spline_bands(ramp(n, 1e9, 1e9 + n - 1), {}, 1, {normals(n, 4)});
  // Neighbours are correlated to within 1e-10 of 1, and the whole arc is 120 degrees.
  const double c = bands.multiplier;
  EXPECT_NEAR(normal_tail(c) + std::exp(-c * c / 2) / 3, 0.025, 1e-7);
}

TEST(Bands, BadInputIsRefused) {
  const Values x = ramp(6, 1, 6);
  const InferencePiece piece{normals(6, 5), {.estimated = true}};
  EXPECT_REFUSED(InvalidArgument, spline_bands(x, Values{2.5}, 1, piece), "from 2 to 5");
  EXPECT_REFUSED(InvalidArgument, spline_bands(x, Values{6}, 1, piece), "from 2 to 5");
  EXPECT_REFUSED(DataError, spline_bands(x, Values{2, 3, 4, 5}, 1, piece), "degrees of freedom");
  EXPECT_REFUSED(InvalidArgument, spline_bands(x, {}, 1, {x, {Family::poisson}}), "gaussian");
  EXPECT_REFUSED(DataError, basis_bands(Matrix(6, 2), piece), "not all zero");
}

}  // namespace
}  // namespace fission::test
