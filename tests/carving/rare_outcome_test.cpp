#include <gtest/gtest.h>

#include <cmath>
#include <iostream>
#include <numeric>

#include "carving/carve.hpp"
#include "support/monte_carlo.hpp"
#include "support/reference.hpp"

namespace fission::test {
namespace {

/// 30 exposures, each in one row of 20.
Matrix rare_exposures(std::uint64_t seed) {
  Matrix x = random_design(600, 30, seed);
  for (double& value : x.values()) value = value > 1.645 ? 1 : 0;
  return x;
}

Values rare_events(const Matrix& x, const Values& effects, std::uint64_t seed) {
  return draw_response({.family = Family::binomial, .offset = std::log(0.08 / 0.92)},
                       linear_mean(x, effects), seed + 1'000'000);
}

TEST(RareOutcomeCoverage, TheLatticeHoldsOnlyIfItKeepsTheSign) {
  const detail::Team team({1});
  Indices every(30);
  std::iota(every.begin(), every.end(), 0);
  Average misses;
  Average pooling_both_signs;
  for (std::uint64_t seed = 0; seed < 700; ++seed) {
    const Matrix x = rare_exposures(seed);
    const Values y = rare_events(x, {}, seed);
    const SelectionOptions top{.selector = Selector::parse("top:1"), .execution = {1}};
    const Pieces pieces = split_settled(
        y, settle_law(x, y, Binomial{}, {.seed = seed, .execution = {1}, .noise = Noise::residual}),
        {0.5, seed});
    const auto choose = [&](const SelectionPiece& piece, const detail::Team&) {
      return select(x, piece, top).columns;
    };
    const Indices chosen = choose(pieces.selection, team);
    Inference found = infer(x, chosen, pieces.inference);
    const auto miss = [&](const Indices& kept) {
      return miss_rate(
          {carve_on_lattice(x, pieces, {choose, false, kept}, chosen, found, team).rows}, {0, 0});
    };
    misses.add(miss({}));
    pooling_both_signs.add(miss(every));
  }
  std::cout << misses.mean() << " against " << pooling_both_signs.mean() << '\n';
  EXPECT_TRUE(misses.agrees_with(0.05));
  EXPECT_FALSE(pooling_both_signs.agrees_with(0.05));
}

TEST(RareOutcome, RegressKeepsTheSignOfAChosenColumnAndNotOfTheIntercept) {
  const Matrix x = rare_exposures(1);
  int cut = 0;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Values y = rare_events(x, {}, seed);
    const RegressOptions options{.seed = seed, .selector = Selector::parse("top:1"), .carve = true};
    const Regression result = regress(x, y, Binomial{}, options);
    const Pieces pieces = split_settled(
        y, settle_law(x, y, Binomial{}, {.seed = seed, .noise = Noise::residual}), {0.5, seed});
    const auto choose = [&](const SelectionPiece& piece, const detail::Team&) {
      return select(x, piece, {options.selector}).columns;
    };
    const auto rows = [&](const Indices& kept) {
      return carve_on_lattice(x, pieces, {choose, false, kept}, result.model.columns,
                              result.carving.value().plain, detail::Team({1}))
          .rows;
    };
    EXPECT_EQ(result.inference.rows[1].conf_low, rows({})[1].conf_low);
    const auto pooled = rows(result.model.columns);
    EXPECT_EQ(result.inference.rows[0].conf_low, pooled[0].conf_low);
    cut += result.inference.rows[1].conf_low != pooled[1].conf_low ? 1 : 0;
  }
  EXPECT_GT(cut, 0);
}

TEST(RareOutcome, ForwardSaysWhenItTookExposuresForHavingNoEvents) {
  Average taken;
  Average by_the_remedy;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Matrix x = rare_exposures(seed);
    const Values y = rare_events(x, {}, seed);
    RegressOptions options{
        .seed = seed, .selector = Selector::parse("forward"), .noise = Noise::residual};
    const Regression result = regress(x, y, Binomial{}, options);
    EXPECT_TRUE(result.model.columns.size() < 2 || has_warning(result.warnings, "rare-exposure"));
    taken.add(static_cast<double>(result.model.columns.size()));
    options.selector = Selector::parse("lasso-plugin");
    by_the_remedy.add(static_cast<double>(regress(x, y, Binomial{}, options).model.columns.size()));
  }
  EXPECT_GT(taken.mean(), 1 + by_the_remedy.mean());
}

TEST(RareOutcome, ForwardIsQuietAboutRealRareExposuresOfACommonOutcome) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    const Matrix x = rare_exposures(seed);
    const Regression result =
        regress(x, linear_response(x, {2, -2}, seed + 100), Gaussian{},
                {.seed = seed, .selector = Selector::parse("forward"), .noise = Noise::residual});
    EXPECT_GE(result.model.columns.size(), 2);
    EXPECT_FALSE(has_warning(result.warnings, "rare-exposure"));
  }
}

}  // namespace
}  // namespace fission::test
