#include <gtest/gtest.h>

#include <cmath>

#include "support/reference.hpp"

namespace fission::test {
namespace {

TEST(LinearInference, EqualsTheTextbookFormulas) {
  const Matrix x = random_design(30, 5, 1, 0.5);
  const Values g = linear_response(x, {1, 2}, 1);
  const Indices columns = {4, 0, 2};
  for (const Matrix& covariance :
       {autoregressive(Values(30, 2), 0), autoregressive(ramp(30, 1, 5), 0),
        autoregressive(ramp(30, 1, 5), 0.7)}) {
    for (const bool weighted : {false, true}) {
      const InferencePiece piece{g, {.covariance = Covariance::full(covariance)}};
      const Inference result = infer(x, columns, piece, {.level = 0.9, .weighted = weighted});
      const ReferenceFit expected = least_squares(x, columns, g, covariance, weighted);
      ASSERT_EQ(result.rows.size(), 4);
      EXPECT_EQ(result.rows[1].term, "x5");
      for (std::size_t k = 0; k < 4; ++k) {
        const double estimate = expected.coefficients[k];
        const double error = expected.std_errors[k];
        EXPECT_NEAR(result.rows[k].estimate, estimate, 1e-12);
        EXPECT_NEAR(result.rows[k].std_error, error, 1e-12);
        EXPECT_NEAR(result.rows[k].conf_low, estimate - 1.6448536269514722 * error, 1e-11);
        EXPECT_NEAR(result.rows[k].conf_high, estimate + 1.6448536269514722 * error, 1e-11);
        EXPECT_NEAR(result.rows[k].p_value, std::erfc(std::abs(estimate / error) / std::sqrt(2)),
                    1e-12);
      }
    }
  }
}

TEST(LinearInference, KeepsItsDigitsForAPredictorFarFromZero) {
  Matrix x(50, 1);
  Values g(50);
  for (std::size_t i = 0; i < 50; ++i) {
    x(i, 0) = 1e12 + static_cast<double>(i);
    g[i] = 1e9 + 3 * static_cast<double>(i);
  }
  const Coefficient slope = infer(x, Indices{0}, {g}).rows.at(1);
  EXPECT_NEAR(slope.estimate, 3, 1e-13);
  EXPECT_NEAR(slope.std_error, std::sqrt(12.0 / (50 * (50 * 50 - 1))), 1e-15);
}

TEST(LinearInference, AnEmptyModelGivesTheMeanLessTheOffset) {
  const Inference result = infer(Matrix(4, 0), {}, {{1, 2, 3, 6}, {.offset = 1.0}});
  ASSERT_EQ(result.rows.size(), 1);
  EXPECT_NEAR(result.rows[0].estimate, 2, 1e-15);
  EXPECT_NEAR(result.rows[0].std_error, 0.5, 1e-15);
}

TEST(LinearInference, ReducesAModelWithMoreTermsThanRows) {
  const Inference result = infer(random_design(3, 4, 1), Indices{3, 3, 2, 1, 0}, {{1, 2, 3}});
  EXPECT_EQ(result.columns, (Indices{3, 2}));
  EXPECT_TRUE(has_warning(result.warnings, "rank-deficient"));
}

}  // namespace
}  // namespace fission::test
