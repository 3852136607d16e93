#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/grid.hpp"

namespace fission::test {
namespace {

struct Strategy {
  Masking masking;
  std::size_t covariates;

  Indices reveals(const Values& p, const Matrix& x, double fdr = 0.01) const {
    MaskedTest test(p, {fdr, masking});
    (masking == Masking::adapt ? reveal_by_adapt : reveal_by_star)(
        test, MatrixView::column_major(x.values().data(), x.rows(), covariates), {7, true});
    return {test.history().begin(), test.history().end()};
  }
};
const std::vector<Strategy> strategies = {{Masking::adapt, 0}, {Masking::adapt, 1},
                                          {Masking::adapt, 2}, {Masking::adapt, 3},
                                          {Masking::star, 1},  {Masking::star, 2}};

Values p_values_in_a_strip(const Matrix& x, std::uint64_t seed) {
  Values z = normals(x.rows(), seed);
  for (std::size_t i = 0; i < z.size(); ++i) z[i] += std::abs(x(i, 0)) < 0.3 ? 3 : 0;
  return test_rows({z}).p_values;
}

TEST(MaskedTest, FollowsAWorkedExample) {
  MaskedTest test(Values{0.01, 0.5, 0.875, 0.25, 0, 1, 0.125}, {.fdr = 0.5});
  EXPECT_FALSE(test.masked(1));
  EXPECT_EQ(test.shown()[2], test.shown()[6]);
  EXPECT_EQ(test.shown()[4], test.shown()[5]);
  EXPECT_EQ(test.fdp_estimate(), 3.0 / 4);
  EXPECT_REFUSED(Error, test.rejections(), "not stopped");
  test.reveal(3);
  EXPECT_EQ(test.fdp_estimate(), 1);
  test.reveal(2);
  EXPECT_EQ(test.shown()[2], 0.875);
  EXPECT_FALSE(test.stopped());
  test.reveal(5);
  EXPECT_EQ(test.rejections(), (Indices{0, 4, 6}));
  EXPECT_REFUSED(Error, test.q_values(), "every hypothesis");
  EXPECT_REFUSED(InvalidArgument, test.reveal(5), "not masked");
  test.reveal(Indices{0, 4, 6});
  EXPECT_EQ(test.rejections(), (Indices{0, 4, 6}));
  const double never = INFINITY;
  EXPECT_EQ(test.q_values(), (Values{1.0 / 3, never, never, 0.75, 1.0 / 3, never, 1.0 / 3}));
}

TEST(MaskedTest, StarRejectsAllThatStayAndCountsAHalfAsLow) {
  MaskedTest test(Values{0.1, 0.5, 0.9, 0.2, 0.3, 0.7, 0, 0, 0}, {0.45, Masking::star});
  EXPECT_EQ(test.fdp_estimate(), 0.6);
  test.reveal(5);
  EXPECT_EQ(test.rejections(), (Indices{0, 1, 2, 3, 4, 6, 7, 8}));
  EXPECT_TRUE(MaskedTest(Values(5, 0.0), {0.2, Masking::star}).rejections().empty());
}

TEST(MaskedTest, TheLastDigitsDoNotBetrayTheBit) {
  for (const double p : {1e-20, 1e-9, 0.1, 0.3, 0.45}) {
    const MaskedTest test(Values{p, 1 - p});
    EXPECT_EQ(test.shown()[0], test.shown()[1]);
  }
}

TEST(Masking, FlippingHiddenBitsDoesNotChangeTheNextReveal) {
  const Matrix x = random_design(500, 3, 1);
  const Values p = p_values_in_a_strip(x, 2);
  for (const Strategy& strategy : strategies) {
    const Indices order = strategy.reveals(p, x);
    for (const std::size_t step : {0, 40, 200, 330}) {
      // Every masked value above 1/2 swaps its bit with one below.
      Indices high;
      Indices low;
      for (std::size_t k = step; k < order.size(); ++k)
        (p[order[k]] > 0.5 ? high : low).push_back(order[k]);
      Values flipped = p;
      for (std::size_t k = 0; k < std::min(high.size(), low.size()); ++k) {
        for (const std::size_t row : {high[k], low[k]}) flipped[row] = 1 - p[row];
      }
      // STAR peels many rows at once; none of the peel that holds this step is seen before it.
      const Indices other = strategy.reveals(flipped, x);
      EXPECT_NE(flipped, p);
      EXPECT_TRUE(std::equal(order.begin(), order.begin() + step + 1, other.begin()));
      if (step == 0 && strategy.covariates > 0) {
        EXPECT_NE(other, order) << "the revealed values should matter later";
      }
    }
  }
}

TEST(Masking, TheRowsOrderAndTheUnitsPlayNoPart) {
  const Matrix x = random_design(400, 3, 3);
  const Values p = p_values_in_a_strip(x, 4);
  Indices by_p(400);
  std::iota(by_p.begin(), by_p.end(), 0);
  std::ranges::sort(by_p, {}, [&](std::size_t i) { return p[i]; });
  Matrix sorted_x(400, 3);
  Values sorted_p;
  for (std::size_t k = 0; k < 400; ++k) {
    sorted_p.push_back(p[by_p[k]]);
    for (std::size_t j = 0; j < 3; ++j)
      sorted_x(k, j) = std::ldexp(x(by_p[k], j), 20 * static_cast<int>(j));
  }
  for (const Strategy& strategy : strategies) {
    const RejectOptions options{{strategy.masking == Masking::adapt ? TestingMethod::Kind::adapt
                                                                    : TestingMethod::Kind::star},
                                0.2};
    const auto first = [&](const Matrix& all) {
      return MatrixView::column_major(all.values().data(), 400, strategy.covariates);
    };
    Indices found = reject(sorted_p, first(sorted_x), options).rows;
    for (std::size_t& row : found) row = by_p[row];
    std::ranges::sort(found);
    EXPECT_EQ(found, reject(p, first(x), options).rows);
    EXPECT_GT(found.size(), 20);
  }
}

TEST(Masking, QValuesGiveTheRejectionsAtEveryRate) {
  const Matrix x = random_design(600, 2, 5);
  const Values p = p_values_in_a_strip(x, 6);
  const TestingMethod adapt{TestingMethod::Kind::adapt};
  const Values q = reject(p, x, {adapt}).q_values;
  for (const double fdr : {0.02, 0.1, 0.3}) {
    Indices expected;
    for (std::size_t i = 0; i < q.size(); ++i) {
      if (q[i] <= fdr) expected.push_back(i);
    }
    EXPECT_EQ(reject(p, x, {.method = adapt, .fdr = fdr, .q_values = false}).rows, expected);
  }
}

TEST(Masking, StarLeavesAConvexSet) {
  const TestingGrid grid(40, 0, 3);
  const Indices found = reject(test_rows({grid.draw(Family::gaussian, 1)}).p_values, grid.places,
                               {{TestingMethod::Kind::star}})
                            .rows;
  ASSERT_GT(found.size(), 50);
  // Any grid point on the line between two discoveries is one too.
  for (const std::size_t a : found) {
    for (const std::size_t b : found) {
      const auto across = static_cast<long>(b % 40) - static_cast<long>(a % 40);
      const auto up = static_cast<long>(b / 40) - static_cast<long>(a / 40);
      const long steps = std::max(1L, std::gcd(across, up));
      ASSERT_TRUE(std::ranges::binary_search(found, a + across / steps + 40 * (up / steps)));
    }
  }
}

TEST(Masking, DegenerateInputRunsToTheEnd) {
  Matrix on_a_line(200, 3);
  for (std::size_t i = 0; i < 200; ++i)
    on_a_line(i, 0) = on_a_line(i, 1) = on_a_line(i, 2) = static_cast<double>(i % 50);
  Values separated(200, 1.0);
  for (std::size_t i = 0; i < 200; ++i) separated[i] = i % 50 < 20 ? 0 : 1;
  for (const Strategy& strategy : strategies) {
    for (const Matrix& x : {on_a_line, Matrix(200, 3)}) {
      for (const Values& p : {Values(200, 0.0), Values(200, 1.0), Values(200, 0.3), separated})
        EXPECT_EQ(strategy.reveals(p, x).size(), 200);
    }
    EXPECT_EQ(strategy.reveals({0.01}, Matrix(1, 3)).size(), 1);
  }
}

TEST(Reject, BenjaminiHochbergStepsUp) {
  const Rejections result = reject(Values{0.04, 0.03, 0.9, 0.03, 0.2}, {}, {.fdr = 0.07});
  EXPECT_EQ(result.rows, (Indices{0, 1, 3}));
  EXPECT_DOUBLE_EQ(result.q_values[1], 0.04 * 5 / 3);
  EXPECT_EQ(reject(Values{0.1, 0.1, 0.1}, {}, {.fdr = 0.1}).rows.size(), 3);
  EXPECT_REFUSED(DataError, reject(Values{0.1, 1.2}), "row 2");
  EXPECT_REFUSED(DataError, reject(Values{NAN}), "row 1");
}

}  // namespace
}  // namespace fission::test
