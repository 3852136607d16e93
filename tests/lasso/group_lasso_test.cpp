#include <gtest/gtest.h>

#include <cmath>

#include "support/factors.hpp"
#include "support/optimality.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

/// Correlated single columns and blocks of numbers, and two factors.
TermTable mixed_terms(std::size_t rows, std::size_t blocks, double rho) {
  TermTable table(rows);
  const Matrix numbers = random_design(rows, 3 * blocks, 1, rho);
  for (std::size_t b = 0; b < blocks; ++b) {
    const double* first = numbers.column(3 * b).data();
    table.add_numbers("x", Matrix(MatrixView::column_major(first, rows, 1)));
    table.add_numbers("s", Matrix(MatrixView::column_major(first + rows, rows, 2)));
  }
  table.add_factor("a", random_levels(rows, 4, 1));
  table.add_factor("b", random_levels(rows, 7, 2));
  return table;
}

TEST(GroupLasso, AndTheElasticNetMeetTheirOptimalityConditions) {
  struct Case {
    std::size_t rows;
    std::size_t blocks;
    double rho;
  };
  for (const auto& [rows, blocks, rho] : {Case{200, 4, 0}, {120, 5, 0.99}, {40, 25, 0.7}}) {
    const TermTable table = mixed_terms(rows, blocks, rho);
    const Matrix x = table.x();
    for (const Law& law :
         {Law{}, Law{.covariance = Covariance::independent(ramp(rows, 0.3, 2))},
          Law{.family = Family::poisson, .offset = ramp(rows, 0, 1)},
          Law{.family = Family::binomial}, Law{.family = Family::negbin, .size = 3.0},
          Law{.family = Family::gamma, .shape = 2.0}}) {
      const Values y = draw_response(law, linear_mean(x, {0.6, -0.5, 0.3}), 1);
      for (const auto& [l1_ratio, whole] : {std::pair{1.0, true}, {0.3, true}, {0.3, false}}) {
        LassoOptions options{.keep = {3}, .path_length = 15, .tolerance = 1e-8};
        options.l1_ratio = l1_ratio;
        if (whole) options.terms = table.terms();
        const LassoPath path = lasso_path(x, y, law, options);
        SCOPED_TRACE(testing::Message() << rows << ' ' << to_string(law.family) << ' ' << l1_ratio);
        EXPECT_TRUE(path.converged);
        EXPECT_EQ(path.solutions[0].columns, Indices{3});
        EXPECT_GT(path.solutions[1].columns.size(), 1);
        EXPECT_LT(worst_violation(x, y, law, path, {3}, l1_ratio, options.terms), 1.1e-8);
        // The plain lasso's conditions are different ones.
        EXPECT_GT(worst_violation(x, y, law, path, {3}), 1e-3);
      }
    }
  }
}

TEST(GroupLasso, ShrinksOneFactorsMeansTowardsTheirAverage) {
  TermTable table(6);
  table.add_factor("a", {0, 0, 1, 1, 2, 2});
  LassoOptions options{.lambdas = {1}};
  options.terms = table.terms();
  const auto fit = lasso_path(table.x(), Values{-1, 1, 2, 4, 5, 7}, {}, options).solutions.at(0);
  // The means 0, 3 and 6 have a spread of sqrt(6), from which the penalty takes sqrt(2).
  const double share = 1 - std::sqrt(2.0 / 6);
  EXPECT_NEAR(fit.coefficients.at(0), 3 * share, 1e-9);
  EXPECT_NEAR(fit.coefficients.at(1), 6 * share, 1e-9);
  EXPECT_NEAR(fit.intercept, 3 - 3 * share, 1e-9);
}

TEST(GroupLasso, GivesACopiedTermsEffectToTheFirst) {
  TermTable table(90);
  const Indices levels = random_levels(90, 4, 1);
  table.add_factor("code", levels);
  table.add_factor("label", levels, 2);
  table.add_numbers("constant", Matrix(90, 2));
  LassoOptions options;
  options.terms = table.terms();
  const Matrix x = table.x();
  const auto fit = cross_validate_lasso(x, linear_response(x, {2, -2}, 1), {}, 1, options);
  EXPECT_EQ(fit.path.solutions.back().columns, (Indices{0, 1, 2}));
}

TEST(GroupLasso, RefusesBadTermsAndRatios) {
  const Matrix x = random_design(10, 3, 1);
  const auto solve = [&](std::vector<Term> terms, double l1_ratio = 1) {
    LassoOptions options;
    options.terms = std::move(terms);
    options.l1_ratio = l1_ratio;
    return lasso_path(x, normals(10, 1), {}, options);
  };
  EXPECT_REFUSED(InvalidArgument, solve({{"a", {0, 3}}}), "gives 'a' the index 3");
  EXPECT_REFUSED(InvalidArgument, solve({{"a", {0, 1}}, {"b", {1}}}), "both 'a' and 'b'");
  EXPECT_REFUSED(InvalidArgument, solve({{"a", {}}}), "no columns");
  EXPECT_REFUSED(InvalidArgument, solve({{"a", {0}, {1}}, {"b", {1}, {0}}}), "margin of itself");
  EXPECT_REFUSED(InvalidArgument, solve({}, 0), "l1_ratio is 0");
  EXPECT_REFUSED(InvalidArgument, solve({}, 1.5), "l1_ratio is 1.5");
}

}  // namespace
}  // namespace fission::test
