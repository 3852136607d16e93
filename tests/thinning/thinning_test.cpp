#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "rules/cases.hpp"
#include "support/monte_carlo.hpp"
#include "support/sparse.hpp"

namespace fission::test {
namespace {

/// Mostly zeros and small counts, with a few on either side of the fast path's limit.
Matrix mixed_counts(std::size_t rows, std::size_t columns) {
  Matrix counts(rows, columns);
  RandomStream stream(1, Purpose::simulation);
  for (double& value : counts.values())
    value = sample_poisson(stream, std::exp(2.5 * sample_normal(stream) - 1));
  counts(1, 2) = 63;
  counts(2, 1) = 64;
  return counts;
}

bool same(const Matrix& a, const Matrix& b) { return std::ranges::equal(a.values(), b.values()); }

std::vector<ThinOptions> count_options(std::size_t rows, std::size_t columns) {
  Values by_column = ramp(columns, 1e-3, 30);
  by_column[0] = INFINITY;
  return {{"poisson", {.folds = 2}, {}, 5},
          {"poisson", {.shares = {0.7, 0.01, 0.09, 0.2}}, {}, 5},
          {"negbin", {.size = ramp(rows, 0.1, 5), .folds = 3}, Along::rows, 5},
          {"negbin", {.size = by_column}, Along::columns, 5},
          {"binomial", {.trials = 1e6}, {}, 5}};
}

template <class Value>
void expect_sparse_equals(const Thinner& thinner, const Matrix& counts, Along lines,
                          const std::vector<Matrix>& expected) {
  const auto folds = thinner.thin(sparse_from<Value>(counts, lines).view());
  for (std::size_t k = 0; k < folds.size(); ++k) {
    const auto tidy = sparse_from<Value>(expected[k], lines);
    EXPECT_TRUE(folds[k].offsets == tidy.offsets && folds[k].indices == tidy.indices &&
                folds[k].values == tidy.values);
  }
}

TEST(Thinning, LayoutTypeThreadsAndVectorWidthChangeNothing) {
  const Matrix counts = mixed_counts(301, 250);
  for (ThinOptions options : count_options(301, 250)) {
    options.execution = {1, VectorWidth::baseline};
    const Thinner plain(301, 250, options);
    const std::vector<Matrix> folds = plain.thin(counts);
    EXPECT_TRUE(same(rebuild(Rule("poisson", {.folds = folds.size()}), as_columns(folds)),
                     as_columns({counts})[0]));
    expect_sparse_equals<double>(plain, counts, Along::rows, folds);
    expect_sparse_equals<float>(plain, counts, Along::columns, folds);
    options.execution = {3};
    const Thinner wide(301, 250, options);
    EXPECT_TRUE(std::ranges::equal(wide.thin(counts), folds, same));
    expect_sparse_equals<std::int32_t>(wide, counts, Along::columns, folds);
    expect_sparse_equals<std::int64_t>(wide, counts, Along::rows, folds);
  }
}

TEST(Thinning, ALargeSparseMatrixIsTheSameOnAnyThreads) {
  const auto counts = sparse_from<std::int32_t>(mixed_counts(2000, 2000), Along::rows);
  const auto on = [&](std::size_t threads) {
    return Thinner(2000, 2000, {.seed = 1, .execution = {threads}}).thin(counts.view())[1];
  };
  const auto one = on(1);
  const auto two = on(2);
  EXPECT_TRUE(one.offsets == two.offsets && one.indices == two.indices && one.values == two.values);
}

TEST(Thinning, ABlockGetsItsPartOfTheWhole) {
  const Matrix counts = mixed_counts(40, 30);
  for (const ThinOptions& options : count_options(40, 30)) {
    const Thinner thinner(40, 30, options);
    const auto part = [](const Matrix& all) {
      return Matrix(MatrixView::strided(&all.values()[7 + 11 * 40], 20, 9, 1, 40));
    };
    std::vector<Matrix> expected = thinner.thin(counts);
    std::ranges::transform(expected, expected.begin(), part);
    EXPECT_TRUE(std::ranges::equal(thinner.thin(part(counts), {7, 11}), expected, same));
    const auto sparse =
        thinner.thin(sparse_from<double>(part(counts), Along::columns).view(), {7, 11});
    EXPECT_EQ(sparse[0].values, sparse_from<double>(expected[0], Along::columns).values);
  }
}

// The laws of a single column's folds are tested against their oracles, rule by rule.
TEST(Thinning, EveryRuleThinsAColumnAsItThinsObservations) {
  std::size_t rules = 0;
  for (const RuleCase& example : rule_cases(3000)) {
    RuleParameters parameters = example.parameters;
    if (!describe_rule(example.name).reads("folds") || parameters.tau || parameters.prob) continue;
    if (std::exchange(parameters.fraction, {}) || parameters.shares.empty())
      parameters.folds = parameters.folds.value_or(2);
    if (example.name == "binomial" || example.name == "multinomial")
      parameters = example.parameters;
    if (parameters.fraction) continue;
    const Matrix x = example.data(3000, 1);
    const Thinner thinner(x.rows(), x.columns(), {example.name, parameters, Along::rows, 9});
    const std::vector<Matrix> expected = thin(x, Rule(example.name, parameters), {9}).values;
    EXPECT_TRUE(std::ranges::equal(thinner.thin(x), expected, same)) << example.name;
    for (const Along lines : {Along::rows, Along::columns}) {
      if (thinner.keeps_zeros()) expect_sparse_equals<double>(thinner, x, lines, expected);
    }
    ++rules;
  }
  EXPECT_GE(rules, 13);
}

TEST(Thinning, ColumnsGetIndependentDrawsAndTheirOwnParameter) {
  Matrix zeros(20000, 2);
  const Matrix fold =
      Thinner(20000, 2, {"gaussian", {.sigma = Values{1, 10}}, Along::columns, 1}).thin(zeros)[0];
  const Values first(fold.column(0).begin(), fold.column(0).end());
  const Values second(fold.column(1).begin(), fold.column(1).end());
  EXPECT_TRUE(uncorrelated(first, second));
  EXPECT_TRUE(follows(
      second, [](double x) { return std::erfc(-x / 5 / std::sqrt(2)) / 2; }, false));
}

TEST(Thinning, NegbinFoldsAreIndependentAndThePoissonRuleMakesThemNot) {
  Matrix counts(200, 200);
  RandomStream stream(2, Purpose::simulation);
  for (double& value : counts.values())
    value = sample_poisson(stream, 20 * sample_gamma(stream, 1.5));
  const auto independent = [&](const ThinOptions& options) {
    const auto folds = Thinner(200, 200, options).thin(counts);
    return uncorrelated({folds[0].values().begin(), folds[0].values().end()},
                        {folds[1].values().begin(), folds[1].values().end()});
  };
  EXPECT_TRUE(independent({"negbin", {.size = 1.5, .shares = {0.2, 0.5, 0.3}}, {}, 1}));
  EXPECT_FALSE(independent({.seed = 1}));
}

TEST(Thinning, RepeatedEntriesAddUpInAnyOrder) {
  const SparseMatrix<double> messy{
      Along::rows, 2, 4, {0, 4, 7}, {2, 0, 2, 1, 3, 1, 0}, {30, 5, 12, 0, 0x1p53, 7, 8}};
  const SparseMatrix<double> tidy{Along::rows,          2, 4, {0, 2, 5}, {0, 2, 0, 1, 3},
                                  {5, 42, 8, 7, 0x1p53}};
  const Thinner thinner(2, 4, {.seed = 1});
  EXPECT_EQ(thinner.thin(messy.view())[0].values, thinner.thin(tidy.view())[0].values);
}

TEST(Thinning, BadInputIsRefusedByPlace) {
  const Thinner thinner(3, 3);
  const auto with = [&](std::vector<std::int64_t> offsets, std::vector<std::int32_t> indices,
                        Values values) {
    return thinner.thin(SparseView<double>{Along::columns, 3, 1, offsets, indices, values}, {0, 2});
  };
  for (const double bad : Values{1.5, -1, NAN, INFINITY})
    EXPECT_REFUSED(DataError, with({0, 1}, {1}, {bad}), "row 2, column 3");
  EXPECT_REFUSED(DataError, with({0, 2}, {1, 1}, {3, -1}), "share this place");
  EXPECT_REFUSED(DataError, with({0, 1}, {3}, {1}), "index 3");
  EXPECT_REFUSED(DataError, with({0, 1}, {-1}, {1}), "index -1");
  EXPECT_REFUSED(DataError, with({0, 2}, {1}, {1}), "offsets");
  EXPECT_REFUSED(DataError, thinner.thin(Matrix(2, 2), {2, 0}), "does not fit");
  EXPECT_REFUSED(DataError,
                 thinner.thin(SparseMatrix<float>{Along::rows, 1, 1, {0, 1}, {0}, {1e9}}.view()),
                 "exact");
  EXPECT_REFUSED(InvalidArgument, Thinner(3, 3, {"negbin", {.size = Values(3, 1)}}),
                 "each row or each column");
  EXPECT_REFUSED(InvalidArgument, Thinner(3, 3, {"bernoulli"}), "no independent folds");
  EXPECT_REFUSED(InvalidArgument,
                 Thinner(1, 1, {"gaussian", {.sigma = 1.0}}).thin(SparseView<double>{}), "dense");
}

}  // namespace
}  // namespace fission::test
