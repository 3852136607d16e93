#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "support/reference.hpp"

namespace fission::test {
namespace {

/// The size of each column's z statistic if it were added to the model.
Values entry_statistics(const Matrix& x, const Values& y, const Indices& model) {
  Values statistics(x.columns());
  for (std::size_t j = 0; j < x.columns(); ++j) {
    if (std::count(model.begin(), model.end(), j) > 0) continue;
    Indices larger = model;
    larger.push_back(j);
    const ReferenceFit fit = least_squares(x, larger, y);
    statistics[j] = std::abs(fit.coefficients.back() / fit.std_errors.back());
  }
  return statistics;
}

std::size_t largest(const Values& values) {
  return static_cast<std::size_t>(std::max_element(values.begin(), values.end()) - values.begin());
}

TEST(Select, ForwardAndTopEqualRefittingEveryCandidate) {
  const Matrix x = random_design(80, 15, 1, 0.6);
  const Values y = linear_response(x, {1, 0, -1, 0, 0.5, 0, 0, 0.6}, 1);
  Indices forward = {9};
  for (Values z = entry_statistics(x, y, forward); std::pow(z[largest(z)], 2) > 2 * std::log(15);
       z = entry_statistics(x, y, forward)) {
    forward.push_back(largest(z));
  }
  Indices top = {9};
  for (Values z = entry_statistics(x, y, top); top.size() < 4; z[top.back()] = 0) {
    top.push_back(largest(z));
  }
  std::sort(forward.begin(), forward.end());
  std::sort(top.begin(), top.end());
  EXPECT_GT(forward.size(), 3);
  EXPECT_EQ(select(x, {y}, {Selector::parse("forward"), {9}}).columns, forward);
  EXPECT_EQ(select(x, {y}, {Selector::parse("top:3"), {9}}).columns, top);
}

TEST(Select, ParsesItsNames) {
  for (const char* name : {"lasso", "lasso-min", "forward", "top:12"}) {
    EXPECT_EQ(Selector::parse(name).name(), name);
  }
  for (const char* name : {"ridge", "top:", "top:0", "top:-1", "top:2x"}) {
    EXPECT_REFUSED(InvalidArgument, Selector::parse(name), name);
  }
}

class EverySelector : public testing::TestWithParam<const char*> {
 protected:
  static Model run(const Matrix& x, const Values& f, const Indices& keep = {}) {
    return select(x, {f}, {Selector::parse(GetParam()), keep});
  }
};
INSTANTIATE_TEST_SUITE_P(Select, EverySelector,
                         testing::Values("lasso", "lasso-min", "forward", "top:3"));

TEST_P(EverySelector, TakesOnePredictorOrNone) {
  const Matrix x = random_design(50, 1, 1);
  EXPECT_EQ(run(x, linear_response(x, {5}, 1)).columns, Indices{0});
  EXPECT_TRUE(has_warning(run(Matrix(50, 0), normals(50, 1)).warnings, "nothing-selected"));
}

TEST_P(EverySelector, CanSelectEverything) {
  const Matrix x = random_design(100, 3, 1);
  EXPECT_EQ(run(x, linear_response(x, {5, 5, 5}, 1)).columns, (Indices{0, 1, 2}));
}

TEST_P(EverySelector, FindsTheSignalAmongMorePredictorsThanRows) {
  const Matrix x = random_design(40, 500, 1);
  const Indices columns = run(x, linear_response(x, {6, 6}, 1)).columns;
  EXPECT_EQ(columns.at(1), 1);
  EXPECT_LT(columns.size(), 40);
}

TEST_P(EverySelector, NamesAndSkipsConstantAndDuplicatedColumns) {
  Matrix x = random_design(60, 4, 1);
  const Values f = linear_response(x, {5, 5}, 1);
  for (std::size_t i = 0; i < 60; ++i) {
    x(i, 2) = 0.1;
    x(i, 3) = x(i, 0);
  }
  const Model model = run(x, f);
  EXPECT_EQ(model.columns, (Indices{0, 1}));
  EXPECT_TRUE(has_warning(model.warnings, "constant-column"));
  EXPECT_TRUE(has_warning(model.warnings, "duplicate-column"));
  EXPECT_EQ(run(x, f, {3}).columns, (Indices{1, 3}));
}

TEST_P(EverySelector, ReducesARankDeficientSet) {
  Matrix x = random_design(60, 3, 1);
  for (std::size_t i = 0; i < 60; ++i) x(i, 2) = x(i, 0) + x(i, 1) + 4;
  const Model model = run(x, normals(60, 1), {2, 1, 0});
  EXPECT_EQ(model.columns, (Indices{1, 2}));
  EXPECT_TRUE(has_warning(model.warnings, "rank-deficient"));
}

TEST(Select, SurvivesAConstantPieceAConstantFoldAndARareLevel) {
  for (const std::size_t columns : {3, 80}) {
    Matrix x = random_design(40, columns, 1);
    Values f(40, 0.1);
    const Model flat = lasso(x, {f});
    EXPECT_TRUE(has_warning(flat.warnings, "nothing-selected"));
    EXPECT_EQ(flat.lambda, 0);

    // Without row 5, both f and the first column are constant.
    f[5] = 9;
    for (std::size_t i = 0; i < 40; ++i) x(i, 0) = i == 5 ? 1 : 0;
    const Model rare = lasso(x, {f});
    const LassoPath path = rare.cross_validation.value_or(CrossValidatedLasso{}).path;
    EXPECT_TRUE(path.converged);
    EXPECT_EQ(path.solutions.back().columns, Indices{0});
    EXPECT_NEAR(path.solutions.back().cv_error, 8.9 * 8.9 / 40, 1e-3);
    EXPECT_TRUE(rare.columns.empty());
  }
}

}  // namespace
}  // namespace fission::test
