// Every place that starts threads, at a size that does start them.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "support/data.hpp"
#include "support/sparse.hpp"

namespace fission::test {
namespace {

template <class Call>
void expect_same_on_any_threads(Call call) {
  const auto alone = call(Execution{1});
  EXPECT_FALSE(alone.empty());
  EXPECT_EQ(call(Execution{4, VectorWidth::avx512, [] { return false; },
                           [](std::string_view, double) {}}),
            alone);
}

TEST(LargeOnThreads, Regression) {
  for (const auto& [rows, columns] : {std::pair(6000, 100), std::pair(100, 6000)}) {
    const Matrix x = random_design(rows, columns, 1);
    Values y = linear_response(x, {1, 1}, 2);
    for (double& value : y) value = std::round(std::exp(1 + value / 4));
    for (const ResponseLaw& law : {ResponseLaw(Gaussian{}), ResponseLaw(Poisson{})}) {
      for (const char* selector : {"lasso", "forward"}) {
        expect_same_on_any_threads([&](const Execution& execution) {
          return summary(regress(x, y, law,
                                 {.seed = 1,
                                  .selector = Selector::parse(selector),
                                  .folds = 3,
                                  .execution = execution}));
        });
      }
    }
  }
}

TEST(LargeOnThreads, SharedGramsAndSparsePredictors) {
  Matrix dense = random_design(4000, 400, 1);
  for (double& value : dense.values()) value = value > 1.7 ? value : 0;
  const Values y = linear_response(dense, {1, 1}, 2);
  const auto held = sparse_from<double>(dense, Along::columns);
  const auto sparse =
      MatrixView::sparse_columns(held.rows, held.offsets, held.indices, held.values);
  for (const MatrixView x : {MatrixView(dense), sparse}) {
    for (const char* selector : {"lasso", "forward", "lasso-plugin"}) {
      RegressOptions options{.seed = 1, .selector = Selector::parse(selector), .folds = 3};
      options.carve = options.selector.method == Selector::Method::lasso_plugin;
      expect_same_on_any_threads([&](const Execution& execution) {
        options.execution = execution;
        return summary(regress(x, y, Gaussian{}, options));
      });
    }
  }
}

TEST(LargeOnThreads, TrendsDiscoveriesAndStudies) {
  const Matrix places = random_design(5000, 2, 1);
  const Values y = linear_response(places, {1.5}, 2);
  expect_same_on_any_threads([&](const Execution& execution) {
    return trend(places.column(0), y, {1.0},
                 {.seed = 1, .tuning = Tuning::cv, .execution = execution})
        .bands.estimate;
  });
  for (const char* method : {"adapt", "star"}) {
    expect_same_on_any_threads([&](const Execution& execution) {
      return discover(y, places, Gaussian{1.0},
                      {.seed = 1, .method = TestingMethod::parse(method), .execution = execution})
          .rows;
    });
  }
  expect_same_on_any_threads([&](const Execution& execution) {
    return summary(simulate("poisson-leverage", {.trials = 8, .seed = 1, .execution = execution}));
  });
}

TEST(LargeOnThreads, SplittingAndThinning) {
  SparseMatrix<double> counts{.rows = 1500, .columns = 1000};
  for (std::size_t k = 0; k < counts.rows * counts.columns; ++k) {
    counts.indices.push_back(static_cast<std::int32_t>(k % counts.columns));
    counts.values.push_back(static_cast<double>(k % 97));
    if ((k + 1) % counts.columns == 0) counts.offsets.push_back(std::ssize(counts.values));
  }
  expect_same_on_any_threads([&](const Execution& execution) {
    const Thinner thinner(counts.rows, counts.columns, {.seed = 1, .execution = execution});
    const Matrix dense =
        thinner.thin(MatrixView::row_major(counts.values.data(), counts.rows, counts.columns))[0];
    Values all = thinner.thin(counts.view())[0].values;
    all.insert(all.end(), dense.values().begin(), dense.values().end());
    return all;
  });
  expect_same_on_any_threads([&](const Execution& execution) {
    return split(std::span(counts.values).first(200'000), Poisson{}, {0.5, 1, execution})
        .selection.values;
  });
}

}  // namespace
}  // namespace fission::test
