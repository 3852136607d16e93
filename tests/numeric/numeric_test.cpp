#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <thread>

#include "numeric/panel.hpp"
#include "numeric/portable_math.hpp"
#include "numeric/special.hpp"
#include "numeric/team.hpp"
#include "support/data.hpp"
#include "support/oracle_laws.hpp"

namespace fission::test {
namespace {

void check_kernels(const detail::Kernels& kernels, std::size_t rows, std::size_t left,
                   std::size_t right) {
  const Matrix a = random_design(rows, left, 1);
  Matrix b = random_design(rows, right, 2);
  const Matrix original = b;
  std::vector<const double*> a_columns;
  std::vector<double*> b_columns;
  for (std::size_t i = 0; i < left; ++i) a_columns.push_back(a.column(i).data());
  for (std::size_t j = 0; j < right; ++j) b_columns.push_back(b.column(j).data());
  Matrix products(left, right);
  kernels.cross(a_columns, {b_columns.data(), right}, 0, rows, products.values().data(), left);
  kernels.combine(a_columns, products.values().data(), left, b_columns, 0, rows);
  for (std::size_t j = 0; j < right; ++j) {
    Values expected(original.column(j).begin(), original.column(j).end());
    Values added = expected;
    for (std::size_t i = 0; i < left; ++i) {
      double sum = 0;
      for (std::size_t r = 0; r < rows; ++r) sum += a(r, i) * original(r, j);
      for (std::size_t r = 0; r < rows; ++r) expected[r] += sum * a(r, i);
      ASSERT_NEAR(products(i, j), sum, 1e-10);
      ASSERT_NEAR(kernels.dot(a_columns[i], original.column(j).data(), rows), sum, 1e-10);
      kernels.add_scaled(sum, a_columns[i], added.data(), rows);
    }
    for (std::size_t r = 0; r < rows; ++r) {
      ASSERT_NEAR(b(r, j), expected[r], 1e-9);
      ASSERT_NEAR(added[r], expected[r], 1e-9);
    }
  }
}

TEST(Kernels, EveryWidthEqualsPlainLoopsOnRaggedSizes) {
  for (const auto width : {VectorWidth::baseline, VectorWidth::avx2, VectorWidth::avx512}) {
    const detail::Kernels& kernels = detail::kernels_for(width);
    EXPECT_LE(kernels.width, width);
    for (std::size_t right = 1; right <= 13; ++right)
      check_kernels(kernels, 6 * right - 5, 7, right);
    check_kernels(kernels, 1031, 99, 7);
  }
}

// Small whole numbers make every sum exact.
TEST(Kernels, SinglePrecisionEqualsPlainLoopsOnRaggedSizes) {
  for (const auto width : {VectorWidth::baseline, VectorWidth::avx2, VectorWidth::avx512}) {
    std::vector<float> a;
    std::vector<float> b;
    std::vector<float> expected;
    float sum = 0;
    for (std::size_t n = 1; n <= 150; ++n) {
      a.push_back(static_cast<float>(n % 7) - 2);
      b.push_back(static_cast<float>(n % 11) - 4);
      expected.push_back(1 + 3 * a.back() * b.back());
      sum += a.back() * b.back();
      std::vector<float> added(n, 1);
      detail::kernels_for(width).add_product_single(3, a.data(), b.data(), added.data(), n);
      ASSERT_EQ(added, expected);
      ASSERT_EQ(detail::kernels_for(width).dot_single(a.data(), b.data(), n), sum);
    }
  }
}

TEST(Kernels, ExpAndLog1pEqualTheCLibrarys) {
  for (const auto width : {VectorWidth::baseline, VectorWidth::avx2, VectorWidth::avx512}) {
    const Values wide = ramp(5003, -700, 700);
    const Values unit = ramp(5003, 1e-300, 1);
    Values exps = wide;
    Values logs = unit;
    detail::kernels_for(width).exp(exps.data(), exps.size());
    detail::kernels_for(width).log1p(logs.data(), logs.size());
    for (std::size_t i = 0; i < wide.size(); ++i) {
      ASSERT_NEAR(exps[i] / std::exp(wide[i]), 1, 1e-15);
      ASSERT_NEAR(logs[i] / std::log1p(unit[i]), 1, 1e-15);
    }
  }
}

TEST(Tails, HugeShapesAgreeWithBoost) {
  for (const double z : {-6.0, -1.0, 0.0, 1e-4, 0.3, 4.0}) {
    const double x = 2e7 + z * std::sqrt(2e7);
    EXPECT_NEAR(detail::gamma_tails(2e7, x).lower / gamma_cdf(2e7, 1)(x), 1, 1e-8);
    const double share = 0.25 + z * 4.8e-5;
    EXPECT_NEAR(detail::beta_tails(2e7, 6e7, share).lower / beta_cdf(2e7, 6e7)(share), 1, 1e-8);
  }
}

TEST(PortableMath, IsWithinTwoUnitsInTheLastPlace) {
  for (const double x : ramp(20001, -700, 700)) {
    const double y = std::exp(x);
    ASSERT_NEAR(detail::portable_exp(x) / y, 1, 4.5e-16);
    ASSERT_NEAR(detail::portable_log(y), std::log(y), 4.5e-16 * std::abs(std::log(y)));
    const double near_one = 1 + x / 2000;
    ASSERT_NEAR(detail::portable_log(near_one), std::log(near_one),
                4.5e-16 * std::abs(std::log(near_one)));
  }
  EXPECT_EQ(detail::portable_exp(-INFINITY), 0);
  EXPECT_EQ(detail::portable_exp(1e9), INFINITY);
}

TEST(Team, RethrowsTheLowestTasksError) {
  const auto task = [](std::size_t k) {
    if (k >= 5) throw Error(std::to_string(k) + " failed");
  };
  EXPECT_EQ(refusal<Error>([&] { detail::Team({.threads = 4}).run(100, 1e9, task); }), "5 failed");
}

TEST(Team, StopsWhenAskedAndAsksOnlyOnTheCallingThread) {
  const auto caller = std::this_thread::get_id();
  std::atomic<bool> elsewhere = false;
  int polls = 0;
  const auto should_stop = [&] {
    if (std::this_thread::get_id() != caller) elsewhere = true;
    return ++polls > 3;
  };
  const detail::Team team({.threads = 3, .should_stop = should_stop});
  const auto endless = [&](std::size_t /*task*/) {
    for (;;) team.check_stop();
  };
  EXPECT_THROW(team.run(3, 1e9, endless), Cancelled);
  EXPECT_FALSE(elsewhere);
}

}  // namespace
}  // namespace fission::test
