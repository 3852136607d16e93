#include "fission/count_matrices.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

template <class Mean>
Matrix counts_with_means(std::size_t genes, std::size_t cells, double size, Mean mean) {
  RandomStream stream(5, Purpose::simulation);
  Matrix counts(genes, cells);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    for (std::size_t gene = 0; gene < genes; ++gene) {
      const double noise = std::isinf(size) ? 1 : sample_gamma(stream, size) / size;
      counts(gene, cell) = sample_poisson(stream, mean(gene, cell) * noise);
    }
  }
  return counts;
}

std::ptrdiff_t flagged(const std::vector<GeneDispersion>& genes) {
  return std::ranges::count_if(genes, &GeneDispersion::clearly_overdispersed);
}

TEST(CountMatrices, LayersGetIndependentDraws) {
  const Matrix both = counts_with_means(100, 200, INFINITY, [](auto... /*place*/) { return 8.0; });
  const auto fold = [&](std::size_t first_column, std::uint64_t seed, std::size_t k) {
    const auto layer = MatrixView::column_major(&both.values()[100 * first_column], 100, 100);
    const Matrix made = Thinner(100, 100, {.seed = seed}).thin(layer)[k];
    return Values(made.values().begin(), made.values().end());
  };
  EXPECT_TRUE(uncorrelated(fold(0, seed_for_layer(1, "spliced"), 0),
                           fold(100, seed_for_layer(1, "unspliced"), 1)));
  EXPECT_FALSE(uncorrelated(fold(0, 1, 0), fold(100, 1, 1)));
  EXPECT_NE(seed_for_layer(1, "ab"), seed_for_layer(1, "ba"));
}

TEST(CountMatrices, RoundingKeepsTheMeanAndDependsOnThePlaceAlone) {
  Matrix values(100, 100);
  std::ranges::fill(values.values(), 2.3);
  values(0, 0) = -0.5;
  const Rounded<Matrix> rounded = round_at_random(values, 1);
  EXPECT_EQ(rounded.changed, 9999U);
  EXPECT_EQ(rounded.counts(0, 0), -0.5);
  Average mean;
  for (const double count : rounded.counts.values().subspan(1)) {
    ASSERT_TRUE(count == 2 || count == 3);
    mean.add(count);
  }
  EXPECT_TRUE(mean.agrees_with(2.3));
  for (std::size_t row = 1; row < 30; ++row) {
    const SparseMatrix<double> one{Along::rows, 1, 3, {0, 1}, {2}, {2.3}};
    EXPECT_EQ(round_at_random(one.view(), 1, {row, 5}).counts.values[0], rounded.counts(row, 7));
  }
}

TEST(CountMatrices, EachTypeOfFeatureHasItsOwnLibrarySizes) {
  const Values antibody_depths = normals(300, 1);
  const Matrix counts =
      counts_with_means(220, 300, INFINITY, [&](std::size_t gene, std::size_t cell) {
        return gene < 200 ? static_cast<double>(1 + cell % 3)
                          : 100 * std::exp(antibody_depths[cell]);
      });
  DispersionOptions options{.feature_types = std::vector<std::string>(200, "gene")};
  options.feature_types.resize(220, "antibody");
  EXPECT_GT(flagged(estimate_dispersion(counts, Along::rows)), 150);
  EXPECT_LE(flagged(estimate_dispersion(counts, Along::rows, options)), 2);
  options.feature_types.back() = "alone";
  EXPECT_TRUE(estimate_dispersion(counts, Along::rows, options).back().clearly_overdispersed);
  options.feature_types.pop_back();
  EXPECT_REFUSED(InvalidArgument, estimate_dispersion(counts, Along::rows, options), "219 labels");
}

TEST(CountMatrices, SizesWithinGroupsIgnoreMarkers) {
  DispersionOptions options;
  for (std::size_t cell = 0; cell < 600; ++cell)
    options.groups.emplace_back(cell % 3 == 0 ? "T" : "B");
  const auto mean = [](std::size_t gene, std::size_t cell) {
    return static_cast<double>(1 + cell % 4) *
           (gene < 100 && gene % 2 == (cell % 3 == 0 ? 1U : 0U) ? 5 : 1);
  };
  const Matrix poisson = counts_with_means(400, 600, INFINITY, mean);
  EXPECT_GE(flagged(estimate_dispersion(poisson, Along::rows)), 100);
  EXPECT_LE(flagged(estimate_dispersion(poisson, Along::rows, options)), 3);
  const auto genes =
      estimate_dispersion(counts_with_means(400, 600, 4, mean), Along::rows, options);
  Average dispersion;
  for (std::size_t gene = 0; gene < 100; ++gene) dispersion.add(1 / genes[gene].size);
  EXPECT_TRUE(dispersion.agrees_with(0.25)) << dispersion.mean();
}

TEST(CountMatrices, TotalsAreKnownByTheirValues) {
  const Values depths = normals(200, 1);
  const Matrix counts = counts_with_means(
      300, 200, INFINITY,
      [&](std::size_t /*gene*/, std::size_t cell) { return std::exp(depths[cell]); });
  Margins margins(300, 200);
  margins.add(counts);
  Values log_totals(200);
  for (std::size_t cell = 0; cell < 200; ++cell) {
    for (const double count : counts.column(cell)) log_totals[cell] += count;
    log_totals[cell] = std::log(log_totals[cell]);
  }
  EXPECT_TRUE(margins.explain(Along::columns, log_totals));
  EXPECT_FALSE(margins.explain(Along::columns, normals(200, 2)));
  EXPECT_TRUE(summarises_counts("raw_sum") && summarises_counts("nCount_RNA"));
  EXPECT_FALSE(summarises_counts("summer"));
}

TEST(CountMatrices, TheLossTakesDepthsAndAFloor) {
  const Values held_out = {2, 1};
  const Values rates = {0.03, 0};
  const auto loss = [&](const HeldOutOptions& options) {
    return held_out_loss(MatrixView::row_major(held_out.data(), 2, 1),
                         MatrixView::row_major(rates.data(), 2, 1), options);
  };
  HeldOutOptions options{.depths = {100, 7}, .depths_for = Along::rows};
  EXPECT_EQ(loss(options), INFINITY);
  options.floor = 0.01;
  EXPECT_NEAR(loss(options), (3 - std::log(4.5) + 0.01 - std::log(0.01)) / 2, 1e-12);
  options.depths_for = Along::columns;
  EXPECT_REFUSED(DataError, loss(options), "2 values");
}

}  // namespace
}  // namespace fission::test
