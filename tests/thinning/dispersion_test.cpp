#include <gtest/gtest.h>

#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <cmath>

#include "support/monte_carlo.hpp"
#include "support/sparse.hpp"

namespace fission::test {
namespace {

/// 1000 Poisson genes of all levels, then 100 of size 2, in cells whose libraries differ ninefold.
Matrix genes_by_cells() {
  Matrix counts(1100, 600);
  RandomStream stream(1, Purpose::simulation);
  for (std::size_t j = 0; j < 600; ++j) {
    const double library = std::pow(9, stream.uniform()) / 3.64;
    for (std::size_t i = 0; i < 1100; ++i) {
      const double mean =
          i < 1000 ? std::pow(10, static_cast<double>(i % 5) - 3) * 3 : sample_gamma(stream, 2);
      counts(i, j) = sample_poisson(stream, library * mean);
    }
  }
  return counts;
}

TEST(Dispersion, RecoversSizesAndAllowsForLibrarySize) {
  const Matrix counts = genes_by_cells();
  const auto genes = estimate_dispersion(counts, Along::rows);
  Average inverse_size;
  std::size_t false_alarms = 0;
  std::size_t at_poisson = 0;
  for (std::size_t g = 0; g < 1000; ++g) {
    false_alarms += genes[g].clearly_overdispersed ? 1 : 0;
    at_poisson += std::isinf(genes[g].size) ? 1 : 0;
  }
  for (std::size_t g = 1000; g < 1100; ++g) {
    inverse_size.add(1 / genes[g].size);
    EXPECT_TRUE(genes[g].clearly_overdispersed);
  }
  EXPECT_TRUE(inverse_size.agrees_with(0.5)) << inverse_size.mean();
  // One is expected, with a standard deviation of 1.
  EXPECT_LE(false_alarms, 1 + allowed_errors);
  EXPECT_GT(at_poisson, 500);

  const Matrix flipped(MatrixView::row_major(counts.values().data(), 600, 1100));
  const auto again =
      estimate_dispersion(sparse_from<double>(flipped, Along::columns).view(), Along::columns);
  for (std::size_t g = 0; g < 1100; ++g) EXPECT_EQ(again[g].size, genes[g].size);
}

TEST(Dispersion, PredictsTheCorrelationThatThePoissonRuleLeaves) {
  Matrix counts(100000, 1);
  RandomStream stream(2, Purpose::simulation);
  for (double& value : counts.values()) value = sample_poisson(stream, 3 * sample_gamma(stream, 2));
  const auto folds =
      Thinner(100000, 1, {.parameters = {.shares = {0.3, 0.7}}, .seed = 1}).thin(counts);
  Average product;
  for (std::size_t i = 0; i < 100000; ++i)
    product.add((folds[0](i, 0) - 1.8) * (folds[1](i, 0) - 4.2) / std::sqrt(1.8 * 1.9 * 4.2 * 3.1));
  EXPECT_TRUE(product.agrees_with(GeneDispersion{2, 6}.poisson_fold_correlation(0.3, 0.7)));
}

TEST(HeldOutLoss, IsTheRescaledLawsLogLikelihood) {
  const Values values = {0, 3, 40, 1, 0, 7};
  const Matrix counts(MatrixView::column_major(values.data(), 2, 3));
  const Values means = ramp(6, 0.5, 60);
  const auto fitted = MatrixView::column_major(means.data(), 2, 3);
  const Values sizes = {0.4, INFINITY, 9};
  double expected = 0;
  for (std::size_t k = 0; k < 6; ++k) {
    const double mean = means[k] / 4;
    const double size = sizes[k / 2] * 0.2;
    expected -=
        std::log(std::isinf(size)
                     ? pdf(boost::math::poisson(mean), values[k])
                     : pdf(boost::math::negative_binomial(size, size / (size + mean)), values[k])) /
        6;
  }
  const HeldOutOptions options{0.8, 0.2, sizes, Along::columns};
  EXPECT_NEAR(held_out_loss(counts, fitted, options), expected, 1e-12);
  EXPECT_NEAR(held_out_loss(sparse_from<double>(counts, Along::rows).view(), fitted, options),
              expected, 1e-12);
  EXPECT_EQ(held_out_loss(counts, Matrix(2, 3)), INFINITY);
  EXPECT_REFUSED(DataError, held_out_loss(counts, Matrix(3, 2)), "2 by 3");
  EXPECT_REFUSED(InvalidArgument, held_out_loss(counts, fitted, {.size = sizes}),
                 "each row or each column");
}

}  // namespace
}  // namespace fission::test
