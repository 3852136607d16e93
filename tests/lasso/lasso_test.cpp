#include <gtest/gtest.h>

#include <cmath>

#include "support/optimality.hpp"

namespace fission::test {
namespace {

struct Shape {
  std::size_t rows;
  std::size_t columns;
  double rho;
};

TEST(Lasso, MeetsItsOptimalityConditionsOnEveryShape) {
  for (const auto& [rows, columns, rho] : std::vector<Shape>{{200, 3, 0},
                                                             {600, 40, 0},
                                                             {100, 30, 0.999},
                                                             {41, 40, 0.5},
                                                             {40, 40, 0},
                                                             {30, 400, 0.9}}) {
    const Matrix x = random_design(rows, columns, 1, rho);
    const Values y = linear_response(x, {1, -1, 0.5}, 1);
    const Law uneven{.covariance = Covariance::independent(ramp(rows, 0.2, 3)),
                     .offset = ramp(rows, 0, 2)};
    for (const double tolerance : {LassoOptions{}.tolerance, 1e-9}) {
      const LassoPath path = lasso_path(x, y, {}, {.tolerance = tolerance});
      EXPECT_TRUE(path.converged);
      EXPECT_TRUE(path.solutions[0].columns.empty());
      EXPECT_FALSE(path.solutions[1].columns.empty());
      EXPECT_LT(worst_violation(x, y, {}, path), 1.01 * tolerance) << rows << ' ' << columns;
      const LassoPath kept = lasso_path(x, y, uneven, {.keep = {2}, .tolerance = tolerance});
      EXPECT_EQ(kept.solutions[0].columns, Indices{2});
      EXPECT_LT(worst_violation(x, y, uneven, kept, {2}), 1.01 * tolerance)
          << rows << ' ' << columns;
    }
  }
}

TEST(Lasso, SoftThresholdsOnePredictor) {
  Matrix x(4, 1);
  x(2, 0) = x(3, 0) = 10;
  const auto solution = lasso_path(x, Values{0, 2, 6, 8}, {}, {.lambdas = {1}}).solutions.at(0);
  EXPECT_NEAR(solution.coefficients.at(0), (3.0 - 1) / 5, 1e-12);
  EXPECT_NEAR(solution.intercept, 2, 1e-12);
}

TEST(Lasso, HeldOutErrorEqualsThatOfSeparateFits) {
  // In turn: kept Gram matrices, recomputed ones, and the wide solver.
  for (const std::size_t columns : {5, 50, 90}) {
    Matrix x = random_design(60, columns, 2, 0.4);
    for (std::size_t i = 0; i < 60; ++i) x(i, 4) = i == 7 ? 1 : 0;
    const Values y = linear_response(x, {1, -1}, 2);
    LassoOptions options{.lambdas = {0.5, 0.2, 0.05}, .tolerance = 1e-10};
    Values expected(3);
    for (std::size_t fold = 0; fold < 3; ++fold) {
      Matrix training(40, columns);
      Values response;
      for (std::size_t i = 0; i < 60; ++i) {
        if (i % 3 == fold) continue;
        for (std::size_t j = 0; j < columns; ++j) training(response.size(), j) = x(i, j);
        response.push_back(y[i]);
      }
      const auto solutions = lasso_path(training, response, {}, options).solutions;
      for (std::size_t cell = 0; cell < 60; ++cell) {
        const LassoSolution& solution = solutions[cell / 20];
        const std::size_t i = cell % 20 * 3 + fold;
        double error = y[i] - solution.intercept;
        for (std::size_t k = 0; k < solution.columns.size(); ++k) {
          error -= solution.coefficients[k] * x(i, solution.columns[k]);
        }
        expected[cell / 20] += error * error / 60;
      }
    }
    for (std::size_t i = 0; i < 60; ++i) options.fold_of_row.push_back(i % 3);
    const auto fit = cross_validate_lasso(x, y, {}, 0, options);
    for (std::size_t k = 0; k < 3; ++k)
      EXPECT_NEAR(fit.path.solutions[k].cv_error, expected[k], 1e-7);
  }
}

TEST(Lasso, IsTheSameForAnyThreadCountAndMemoryOrderAndCloseForAnyVectorWidth) {
  for (const auto& [rows, columns, rho] : std::vector<Shape>{{3000, 120, 0}, {120, 3000, 0}}) {
    const Matrix x = random_design(rows, columns, 3, rho);
    const Values y = linear_response(x, {1, -1, 0.5}, 3);
    const Matrix transposed(MatrixView::row_major(x.values().data(), columns, rows));
    const auto by_rows = MatrixView::row_major(transposed.values().data(), rows, columns);
    const auto one = cross_validate_lasso(x, y, {}, 1, {.execution = {1}});
    const auto many = cross_validate_lasso(by_rows, y, {}, 1, {.execution = {3}});
    ASSERT_EQ(one.path.solutions.size(), many.path.solutions.size());
    for (std::size_t k = 0; k < one.path.solutions.size(); ++k) {
      EXPECT_EQ(one.path.solutions[k].coefficients, many.path.solutions[k].coefficients);
      EXPECT_EQ(one.path.solutions[k].cv_error, many.path.solutions[k].cv_error);
    }
    for (const auto width : {VectorWidth::baseline, VectorWidth::avx2}) {
      const auto narrow = cross_validate_lasso(x, y, {}, 1, {.execution = {1, width}});
      EXPECT_EQ(narrow.path.solutions[narrow.one_se].columns,
                one.path.solutions[one.one_se].columns);
    }
  }
}

TEST(Lasso, ChoosesTheSameColumnsInAnyUnits) {
  for (const std::size_t columns : {20, 200}) {
    const Matrix x = random_design(80, columns, 4);
    const Values y = linear_response(x, {1, -1, 0.7}, 4);
    const auto chosen = [](const CrossValidatedLasso& fit) {
      return fit.path.solutions[fit.one_se].columns;
    };
    for (const double unit : {1e-100, 1e100}) {
      Matrix scaled_x = x;
      Values scaled_y = y;
      for (double& value : scaled_x.values()) value = (value + 1e6) / unit;
      for (double& value : scaled_y) value = (value + 1e6) * unit;
      EXPECT_EQ(chosen(cross_validate_lasso(scaled_x, scaled_y, {}, 1)),
                chosen(cross_validate_lasso(x, y, {}, 1)));
    }
  }
}

TEST(Lasso, RefusesBadOptionsAndValues) {
  Matrix x = random_design(10, 2, 1);
  const Values y = normals(10, 1);
  EXPECT_REFUSED(InvalidArgument, lasso_path(x, y, {}, {.lambdas = {1, 2}}), "must decrease");
  EXPECT_REFUSED(InvalidArgument, lasso_path(x, y, {}, {.keep = {2}}), "keep holds the index 2");
  EXPECT_REFUSED(InvalidArgument, cross_validate_lasso(x, y, {}, 1, {.folds = 1}), "folds is 1");
  EXPECT_REFUSED(DataError, lasso_path(x, normals(9, 1)), "the response has 9");
  x(4, 1) = INFINITY;
  EXPECT_REFUSED(DataError, lasso_path(x, y), "predictors, row 5, column 2");
}

}  // namespace
}  // namespace fission::test
