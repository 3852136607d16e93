#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "support/reference.hpp"
#include "support/sparse.hpp"

namespace fission::test {
namespace {

/// Mostly zeros, and a full column far from zero, an empty one and a copy.
Matrix mostly_zeros(std::size_t rows, std::size_t columns) {
  Matrix x = random_design(rows, columns, 5, 0.5);
  for (double& value : x.values()) value = value > 1.2 ? value : 0;
  for (std::size_t i = 0; i < rows; ++i) {
    x(i, 3) += 1e6;
    x(i, 4) = 0;
    x(i, 5) = x(i, 0);
  }
  return x;
}

SparseMatrix<double> compress_columns(const Matrix& x) {
  return sparse_from<double>(x, Along::columns);
}

MatrixView view_of(const SparseMatrix<double>& x) {
  return MatrixView::sparse_columns(x.rows, x.offsets, x.indices, x.values);
}

TEST(SparsePredictors, GiveTheDenseLasso) {
  for (const auto& [rows, columns] : {std::pair<std::size_t, std::size_t>{2500, 12}, {90, 260}}) {
    const Matrix x = mostly_zeros(rows, columns);
    const SparseMatrix<double> sparse = compress_columns(x);
    for (const Law& law : {Law{.covariance = Covariance::independent(ramp(rows, 0.5, 2))},
                           Law{.family = Family::poisson}, Law{.family = Family::binomial}}) {
      const Values y = draw_response(law, linear_mean(x, {0.9, -0.9, 0.5}), 1);
      for (const double l1_ratio : {1.0, 0.5}) {
        LassoOptions options{.keep = {2}, .path_length = 12, .folds = 4, .tolerance = 1e-9};
        options.l1_ratio = l1_ratio;
        const auto dense = cross_validate_lasso(x, y, law, 1, options).path.solutions;
        const auto path = cross_validate_lasso(view_of(sparse), y, law, 1, options).path;
        EXPECT_TRUE(path.converged);
        ASSERT_EQ(path.solutions.size(), dense.size());
        for (std::size_t k = 0; k < dense.size(); ++k) {
          EXPECT_EQ(path.solutions[k].columns, dense[k].columns);
          EXPECT_NEAR(path.solutions[k].cv_error / dense[k].cv_error, 1, 1e-5);
        }
      }
    }
  }
}

void expect_the_dense_analysis(const Matrix& x, const Values& y, const ResponseLaw& law,
                               const RegressOptions& options) {
  const Regression dense = regress(x, y, law, options);
  const Regression result = regress(view_of(compress_columns(x)), y, law, options);
  ASSERT_EQ(result.model.columns, dense.model.columns);
  ASSERT_GT(dense.model.columns.size(), 1);
  EXPECT_EQ(result.warnings.size(), dense.warnings.size());
  for (std::size_t k = 1; k < dense.inference.rows.size(); ++k)
    EXPECT_NEAR(result.inference.rows[k].conf_low, dense.inference.rows[k].conf_low, 1e-6);
}

TEST(SparsePredictors, GiveTheDenseAnalysisWithEverySelector) {
  const Matrix x = mostly_zeros(400, 30);
  const Values eta = linear_mean(x, {1, -1, 0.7});
  std::vector<std::size_t> clusters(400);
  for (std::size_t i = 0; i < clusters.size(); ++i) clusters[i] = i / 4;
  const Values y = draw_response({}, eta, 1);
  const Values counts = draw_response({.family = Family::poisson}, eta, 1);
  for (const std::string name : {"lasso", "lasso-plugin", "forward", "top:4"}) {
    SCOPED_TRACE(name);
    RegressOptions options{.seed = 1, .selector = Selector::parse(name), .keep = {7}};
    expect_the_dense_analysis(x, y, Gaussian{}, options);
    expect_the_dense_analysis(x, y, Gaussian{.sigma = ramp(400, 0.5, 2)}, options);
    expect_the_dense_analysis(x, counts, Poisson{}, options);
    options.noise = Noise::residual;
    expect_the_dense_analysis(x, y, Gaussian{}, options);
    expect_the_dense_analysis(x, counts, Poisson{}, options);
    options.carve = name == "lasso-plugin";
    options.clusters = clusters;
    expect_the_dense_analysis(x, y, Gaussian{}, options);
  }
}

TEST(SparsePredictors, GetTheDensePluginPenalties) {
  const Matrix x = mostly_zeros(400, 30);
  const SparseMatrix<double> sparse = compress_columns(x);
  const Values eta = linear_mean(x, {1, -1, 0.7});
  const Values y = draw_response({}, eta, 1);
  for (const Pieces& pieces :
       {split(y, Gaussian{.sigma = ramp(400, 0.5, 2)}, {.seed = 1}),
        split(draw_response({.family = Family::poisson}, eta, 1), Poisson{}, {.seed = 1})}) {
    const auto penalties = [&](MatrixView view) {
      const SelectionOptions options{.selector = Selector::parse("lasso-plugin"), .keep = {7}};
      return select(view, pieces.selection, options).plugin.value_or(PluginLasso{}).penalties;
    };
    const Values dense = penalties(x);
    const Values found = penalties(view_of(sparse));
    ASSERT_EQ(found.size(), x.columns());
    for (std::size_t j = 0; j < dense.size(); ++j) {
      if (found[j] == dense[j]) continue;
      EXPECT_NEAR(found[j] / dense[j], 1, 1e-8) << j;
    }
  }
}

// Too large for a dense copy, with a factor whose levels' means differ.
TEST(SparsePredictors, AreWarnedOfTheirLawWithoutADenseCopy) {
  const std::size_t n = 42'000;
  SparseMatrix<double> x{.lines = Along::columns, .rows = n, .columns = 499};
  Values eta(n);
  for (std::size_t level = 1; level <= x.columns; ++level) {
    for (std::size_t i = level; i < n; i += 500) {
      x.indices.push_back(static_cast<std::int32_t>(i));
      x.values.push_back(1);
      eta[i] = level % 2 == 0 ? 2 : 0;
    }
    x.offsets.push_back(std::ssize(x.values));
  }
  const auto warning = [&](const Values& y, const ResponseLaw& law) {
    return check_noise(view_of(x), split(y, law, {.seed = 1}), {}, {}).value_or(Warning{}).code;
  };
  const Values y = draw_response({}, eta, 1);
  EXPECT_EQ(warning(y, Gaussian{.sigma = 1.0}), "");
  EXPECT_EQ(warning(y, Gaussian{.sigma = 0.8}), "sigma-too-low");
  const Values counts = draw_response({.family = Family::negbin, .size = 2.0}, eta, 1);
  EXPECT_EQ(warning(counts, NegativeBinomial{.size = 2.0}), "");
  EXPECT_EQ(warning(counts, NegativeBinomial{.size = 8.0}), "overdispersion");
}

TEST(SparsePredictors, AreChecked) {
  const auto view = [](const std::vector<std::int64_t>& offsets,
                       const std::vector<std::int32_t>& rows) {
    return MatrixView::sparse_columns(3, offsets, rows, Values{1, 2});
  };
  EXPECT_REFUSED(InvalidArgument, view({0, 3}, {0, 1}), "offsets must rise");
  EXPECT_REFUSED(InvalidArgument, view({0, 2}, {1, 1}), "column 1 must increase");
  EXPECT_REFUSED(InvalidArgument, view({0, 1, 2}, {1, 3}), "column 2 must increase");
  Matrix x = mostly_zeros(40, 8);
  x(6, 1) = NAN;
  EXPECT_REFUSED(DataError, lasso_path(view_of(compress_columns(x)), normals(40, 1)),
                 "predictors, row 7, column 2");
}

}  // namespace
}  // namespace fission::test
