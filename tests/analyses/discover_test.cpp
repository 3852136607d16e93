#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/grid.hpp"
#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

/// Of an 80% interval from one value of g with this mean.
double miss_chance(Family family, double mean) {
  if (family == Family::gaussian) return 0.2;
  Values masses;
  for (double count = 0; masses.size() < static_cast<std::size_t>(2 * mean + 20); ++count)
    masses.push_back(std::exp(count * std::log(mean) - mean - std::lgamma(count + 1)));
  return exact_miss_chance(masses, 0.8);
}

struct DiscoveryScore {
  Average false_share;
  Average power;
  Average row_misses;
  Average mean_misses;
  Average row_chance;  ///< What the two rates above should be.
  Average mean_chance;

  /// Counts must have been split in half.
  void expect(Family family, const Indices& rows, const Values& means) {
    if (rows.empty()) return;
    Average chance;
    double total = 0;
    for (const std::size_t row : rows) {
      chance.add(miss_chance(family, means[row] / 2));
      total += means[row] / 2;
    }
    row_chance.add(chance.mean());
    mean_chance.add(miss_chance(family, total));
  }

  void add(const Indices& rows, const Effects& found, const Values& means, double null) {
    const auto misses = [](const Effect& effect, double truth) {
      return effect.conf_low <= truth && truth <= effect.conf_high ? 0.0 : 1.0;
    };
    double nulls = 0;
    double total = 0;
    double missed = 0;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      nulls += means[rows[k]] == null ? 1 : 0;
      total += means[rows[k]];
      missed += misses(found.rows[k], means[rows[k]]);
    }
    const auto count = static_cast<double>(rows.size());
    const auto signals = std::ranges::count_if(means, [&](double mean) { return mean != null; });
    false_share.add(nulls / std::max(count, 1.0));
    power.add((count - nulls) / std::max(1.0, static_cast<double>(signals)));
    if (count > 0) row_misses.add(missed / count);
    if (found.mean) mean_misses.add(misses(*found.mean, total / count));
  }
};

DiscoveryScore score_on(const TestingGrid& grid, Family family, const std::string& method,
                        std::uint64_t trials, DiscoverOptions options = {}) {
  const double null = grid.means[0];
  options.level = 0.8;
  options.fdr = 0.2;
  options.method = TestingMethod::parse(method);
  options.hypotheses.null = null;
  options.q_values = false;
  options.execution.threads = 1;
  const ResponseLaw law = family == Family::poisson ? ResponseLaw(Poisson{}) : Gaussian{1.0};
  DiscoveryScore score;
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    options.seed = seed;
    const Discoveries result = discover(grid.draw(family, seed), grid.places, law, options);
    score.add(result.rows, result.effects, grid.means, null);
    score.expect(family, result.rows, grid.means);
  }
  std::cout << to_string(family) << ' ' << method << ": false share " << score.false_share.mean()
            << " (" << score.false_share.std_error() << "), power " << score.power.mean() << " ("
            << score.power.std_error() << "), misses " << score.row_misses.mean() << " and "
            << score.mean_misses.mean() << '\n';
  return score;
}

void expect_intervals_hold(const DiscoveryScore& score) {
  EXPECT_TRUE(score.row_misses.agrees_with(score.row_chance.mean())) << score.row_chance.mean();
  EXPECT_TRUE(score.mean_misses.agrees_with(score.mean_chance.mean())) << score.mean_chance.mean();
}

void expect_honest(const DiscoveryScore& score) {
  EXPECT_LT(score.false_share.excess(0.2), allowed_errors);
  expect_intervals_hold(score);
}

class EveryTestingMethod : public ::testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(DiscoverCoverage, EveryTestingMethod,
                         ::testing::Values("bh", "adapt", "star"),
                         [](const auto& test) { return test.param; });

TEST_P(EveryTestingMethod, OnThePapersGrid) {
  // tau = 0.5.
  const DiscoveryScore score =
      score_on({50, 0, 2}, Family::gaussian, GetParam(), 150, {.fraction = 0.8});
  expect_honest(score);
  if (GetParam() == "bh") {
    // BH's rate is exactly q times the share of nulls, which is all but 164 of the 2500.
    EXPECT_TRUE(score.false_share.agrees_with(0.2 * (1 - 164.0 / 2500)));
  } else {
    EXPECT_GE(score.power.mean(), GetParam() == "adapt" ? 0.88 : 0.96);
  }
}

TEST_P(EveryTestingMethod, CountsOnEitherSide) {
  expect_honest(score_on({25, 5, 12}, Family::poisson, GetParam(), 200));
  expect_honest(score_on({25, 12, 2}, Family::poisson, GetParam(), 100,
                         {.hypotheses = {.alternative = Alternative::two_sided}}));
}

TEST_P(EveryTestingMethod, UnderTheGlobalNull) {
  for (const Family family : {Family::gaussian, Family::poisson}) {
    const DiscoveryScore score = score_on({15, 0.7, 0.7}, family, GetParam(), 400);
    EXPECT_TRUE(score.false_share.mean() == 0 || score.false_share.excess(0.2) < allowed_errors);
  }
}

TEST(DiscoverCoverage, TheWinnersCurseIsLiftedAndUsingTheDataTwiceFails) {
  for (const Family family : {Family::gaussian, Family::poisson}) {
    const TestingGrid grid(20, 5, 6);
    expect_intervals_hold(score_on(grid, family, "top:10", 1000));
    DiscoveryScore twice;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      const Values y = grid.draw(family, seed);
      const Indices rows =
          preview_discoveries({y, {family}}, {}, {.method = TestingMethod::parse("top:10")}).rows;
      twice.add(rows, effects({y, {family}}, rows, 0.8), grid.means, 5);
    }
    EXPECT_GT(twice.row_misses.excess(0.2), allowed_errors);
  }
}

TEST(DiscoverCoverage, PeekingAtTheHiddenBitsLosesControl) {
  Average any_rejection;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Values p = test_rows({normals(20, seed)}).p_values;
    MaskedTest test(p, {.fdr = 0.2});
    for (std::size_t i = 0; i < p.size(); ++i) {
      if (test.masked(i) && p[i] > 0.5) test.reveal(i);
    }
    any_rejection.add(test.stopped() && !test.rejections().empty() ? 1 : 0);
  }
  EXPECT_GT(any_rejection.excess(0.2), allowed_errors);
}

TEST(DiscoverCoverage, BenjaminiYekutieliIntervalsHold) {
  for (const Family family : {Family::gaussian, Family::poisson}) {
    const TestingGrid grid(25, 5, family == Family::poisson ? 13.0 : 8.0);
    const DiscoveryScore score = score_on(grid, family, "by", 500);
    EXPECT_LT(score.false_share.excess(0.2), allowed_errors);
    EXPECT_LT(score.row_misses.excess(0.2), allowed_errors);
    if (family == Family::poisson) continue;
    // With two tails against the test's one, the intervals miss for half of the false discoveries.
    EXPECT_GT(score.row_misses.excess(score.false_share.mean() / 2), -allowed_errors);
  }
}

TEST(Discover, NullPValuesOfCountsAreUniform) {
  for (const double mean : {0.05, 3.0, 1e9}) {
    const Values y = TestingGrid(70, mean, mean).draw(Family::poisson, 1);
    const Pieces pieces = split(y, Poisson{}, {.fraction = 0.3, .seed = 2});
    for (const auto alternative : {Alternative::greater, Alternative::less, Alternative::two_sided})
      EXPECT_TRUE(looks_uniform(test_rows(pieces.selection, {mean, alternative}).p_values));
  }
}

TEST(Discover, SelectionDoesNotReadG) {
  const TestingGrid grid(20, 0, 4);
  Pieces pieces = split(grid.draw(Family::gaussian, 1), Gaussian{1.0}, {.seed = 1});
  const DiscoverOptions options{.method = TestingMethod::parse("adapt"), .fdr = 0.2};
  const Indices rows = discover(pieces, grid.places, options).rows;
  pieces.inference.values = normals(400, 5);
  EXPECT_FALSE(rows.empty());
  EXPECT_EQ(discover(pieces, grid.places, options).rows, rows);
}

TEST(Discover, TopRanksRowsWhosePValuesUnderflow) {
  const Values y = {100, -400, 300, 200, 0};
  const auto top = [&](Alternative alternative) {
    return discover(
        y, {}, Gaussian{1.0},
        {.seed = 1, .method = TestingMethod::parse("top:2"), .hypotheses = {0.0, alternative}});
  };
  EXPECT_EQ(top(Alternative::greater).rows, (Indices{2, 3}));
  EXPECT_EQ(top(Alternative::less).rows, (Indices{1, 4}));
  const Discoveries both = top(Alternative::two_sided);
  EXPECT_EQ(both.rows, (Indices{1, 2}));
  EXPECT_EQ(both.mean_below.value_or(Effect{}).estimate, both.effects.rows[0].estimate);
}

}  // namespace
}  // namespace fission::test
