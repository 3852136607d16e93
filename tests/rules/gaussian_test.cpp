#include <gtest/gtest.h>

#include <type_traits>

#include "support/monte_carlo.hpp"
#include "support/oracle_laws.hpp"

namespace fission::test {
namespace {

template <class Piece>
concept Selectable = requires(MatrixView x, Piece piece) {
  lasso(x, piece);
};
template <class Piece>
concept Inferable = requires(MatrixView x, Piece piece) {
  infer(x, {}, piece);
};
static_assert(Selectable<SelectionPiece> && !Selectable<InferencePiece> && !Selectable<Values>);
static_assert(Inferable<InferencePiece> && !Inferable<SelectionPiece> && !Inferable<Values>);

TEST(GaussianRule, PiecesAreIndependentWithTheStatedLawsAndRebuildTheData) {
  const Values sigma = ramp(40000, 0.1, 9);
  Values y = normals(sigma.size(), 1);
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = 3 + sigma[i] * y[i];
  const auto standardised = [&](const auto& piece) {
    Values z = piece.values;
    for (std::size_t i = 0; i < z.size(); ++i) z[i] = (z[i] - 3) / piece.law.covariance.sigma(i);
    return z;
  };
  const Pieces pieces = split(y, Gaussian{.sigma = sigma}, {.fraction = 0.2, .seed = 1});
  EXPECT_NEAR(pieces.selection.law.covariance.sigma(0), 0.1 / std::sqrt(0.2), 1e-15);
  EXPECT_NEAR(pieces.inference.law.covariance.sigma(0), 0.1 / std::sqrt(0.8), 1e-15);
  EXPECT_TRUE(follows(standardised(pieces.selection), normal_cdf(0, 1), false));
  EXPECT_TRUE(follows(standardised(pieces.inference), normal_cdf(0, 1), false));
  EXPECT_TRUE(uncorrelated(standardised(pieces.selection), standardised(pieces.inference)));
  for (std::size_t i = 0; i < y.size(); ++i) {
    ASSERT_NEAR(0.2 * pieces.selection.values[i] + 0.8 * pieces.inference.values[i], y[i], 1e-13);
  }
  const Pieces wrong = split(y, Gaussian{.sigma = 1.0}, {.seed = 1});
  EXPECT_FALSE(uncorrelated(wrong.selection.values, wrong.inference.values));
}

TEST(GaussianRule, AFullCovarianceLeavesEveryPairOfValuesUncorrelated) {
  const Gaussian law{.covariance = autoregressive({1, 2, 3}, 0.8)};
  std::array<Average, 9> between;
  std::array<Average, 9> within;
  for (std::uint64_t seed = 0; seed < 10000; ++seed) {
    const Values z = normals(3, seed);
    const double second = 0.8 * z[0] + 0.6 * z[1];
    const Values y = {z[0], 2 * second, 3 * (0.8 * second + 0.6 * z[2])};
    const Pieces pieces = split(y, law, {.fraction = 0.75, .seed = seed, .execution = {1}});
    for (std::size_t k = 0; k < 9; ++k) {
      between[k].add(pieces.selection.values[k / 3] * pieces.inference.values[k % 3]);
      within[k].add(pieces.inference.values[k / 3] * pieces.inference.values[k % 3]);
    }
  }
  for (std::size_t k = 0; k < 9; ++k) {
    EXPECT_TRUE(between[k].agrees_with(0));
    EXPECT_TRUE(within[k].agrees_with(4 * law.covariance(k / 3, k % 3)));
  }
}

TEST(GaussianRule, OneSeedGivesTheSamePiecesForAnyThreadCountAndVectorWidth) {
  const std::vector<std::pair<std::size_t, Gaussian>> cases = {
      {30000, {.sigma = 2.0}},
      {30000, {.sigma = ramp(30000, 1, 2)}},
      {150, {.covariance = autoregressive(ramp(150, 1, 2), 0.5)}}};
  for (const auto& [rows, law] : cases) {
    const Values y = normals(rows, 1);
    const Pieces first = split(y, law, {.seed = 7, .execution = {1, VectorWidth::baseline}});
    for (const std::size_t threads : {1, 2, 5}) {
      for (const auto width : {VectorWidth::avx2, VectorWidth::avx512}) {
        const Pieces other = split(y, law, {.seed = 7, .execution = {threads, width}});
        EXPECT_TRUE(other.selection.values == first.selection.values);
        EXPECT_TRUE(other.inference.values == first.inference.values);
      }
    }
    EXPECT_FALSE(split(y, law, {.seed = 8}).selection.values == first.selection.values);
    EXPECT_NE(first.selection.tuning_seed, first.seed);
  }
}

TEST(GaussianRule, RefusesALawThatCannotBe) {
  const Values y = {1, 2, 3};
  EXPECT_REFUSED(InvalidArgument, split(y, Gaussian{}), "sigma must be given");
  EXPECT_REFUSED(InvalidArgument, split(y, Gaussian{.sigma = 0.0}), "sigma is 0");
  EXPECT_REFUSED(InvalidArgument, split(y, Gaussian{.sigma = 1.0}, {.fraction = 1}),
                 "fraction is 1");
  EXPECT_REFUSED(DataError, split(y, Gaussian{.sigma = Values{1, -1, 1}}), "sigma, row 2");
  EXPECT_REFUSED(DataError, split(y, Gaussian{.sigma = Values{1, 1}}), "2 values for 3 rows");
  EXPECT_REFUSED(DataError, split(y, Gaussian{.sigma = 1e-20}), "rounding error");
  EXPECT_REFUSED(DataError, split(Values{1, NAN}, Gaussian{.sigma = 1.0}), "response, row 2");
  EXPECT_REFUSED(DataError, Covariance::full(autoregressive(y, 1)), "not positive definite");
  Matrix lopsided = autoregressive(y, 0.5);
  lopsided(0, 2) = 0;
  EXPECT_REFUSED(DataError, Covariance::full(lopsided), "row 1, column 3");
}

}  // namespace
}  // namespace fission::test
