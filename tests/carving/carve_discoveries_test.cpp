#include <gtest/gtest.h>

#include <cmath>

#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

TEST(CarvedDiscoveries, MatchAWorkedValue) {
  // With one row, BH at this rate rejects when f, whose variance is 2, is above 2.
  const DiscoverOptions options{.seed = 1, .fdr = std::erfc(1) / 2, .carve = true};
  const Discoveries found = discover(Values{6}, {}, Gaussian{1.0}, options);
  ASSERT_EQ(found.rows, Indices{0});
  EXPECT_TRUE(found.carved);
  EXPECT_NEAR(found.effects.rows[0].conf_low, 4.00549, 1e-5);
  EXPECT_NEAR(found.effects.rows[0].conf_high, 7.95977, 1e-5);
  EXPECT_EQ(found.effects.mean.value().conf_low, found.effects.rows[0].conf_low);
}

TEST(CarvedDiscoveries, CoverageHoldsForRowsAndAveragesAndBeatsPlainLengths) {
  const std::size_t n = 30;
  const Values sigma = ramp(n, 2, 0.5);
  Values mean(n, 1.0);
  for (std::size_t i = 0; i < 8; ++i) mean[3 * i] += (i % 2 == 0 ? 2.5 : -2.5) * sigma[3 * i];
  const auto misses = [](const Effect& effect, double target) {
    return effect.conf_low <= target && target <= effect.conf_high ? 0.0 : 1.0;
  };
  for (const char* method : {"bh", "top:3"}) {
    for (const Alternative side :
         {Alternative::greater, Alternative::less, Alternative::two_sided}) {
      Average rows;
      Average averages;
      Average ignoring_selection;
      for (std::uint64_t seed = 0; seed < 1000; ++seed) {
        Values y = normals(n, seed);
        for (std::size_t i = 0; i < n; ++i) y[i] = mean[i] + sigma[i] * y[i];
        DiscoverOptions options{0.7, 0.8, seed, TestingMethod::parse(method), 0.2, {1.0, side}};
        const Discoveries plain = discover(y, {}, Gaussian{sigma}, options);
        if (plain.rows.empty()) continue;
        options.carve = true;
        const Discoveries carved = discover(y, {}, Gaussian{sigma}, options);
        ASSERT_EQ(carved.rows, plain.rows);
        const auto count = static_cast<double>(plain.rows.size());
        double missed = 0;
        double missed_naively = 0;
        double average = 0;
        for (std::size_t k = 0; k < plain.rows.size(); ++k) {
          const std::size_t i = plain.rows[k];
          const Effect& effect = carved.effects.rows[k];
          const Effect& from_g = plain.effects.rows[k];
          EXPECT_LT(effect.conf_high - effect.conf_low, from_g.conf_high - from_g.conf_low);
          missed += misses(effect, mean[i]) / count;
          missed_naively += std::abs(y[i] - mean[i]) > 1.28155 * sigma[i] ? 1 / count : 0;
          average += mean[i] / count;
        }
        rows.add(missed);
        ignoring_selection.add(missed_naively);
        averages.add(misses(carved.effects.mean.value(), average));
      }
      EXPECT_TRUE(rows.agrees_with(0.2)) << method << ": " << rows.mean();
      EXPECT_TRUE(averages.agrees_with(0.2)) << method << ": " << averages.mean();
      EXPECT_GT(ignoring_selection.excess(0.2), allowed_errors);
    }
  }
}

TEST(CarvedDiscoveries, RefuseWhatCannotBeReplayed) {
  const Values y = {5, 0, 1, 2};
  const auto by = [](const char* method) {
    return DiscoverOptions{.method = TestingMethod::parse(method), .carve = true};
  };
  EXPECT_REFUSED(InvalidArgument, discover(y, {}, Gaussian{1.0}, by("adapt")), "cannot replay");
  EXPECT_REFUSED(InvalidArgument, discover(y, {}, Gaussian{1.0}, by("star")), "cannot replay");
  EXPECT_REFUSED(InvalidArgument, discover(y, {}, Gaussian{1.0}, by("by")), "needs a split");
  EXPECT_REFUSED(InvalidArgument, discover(y, {}, Poisson{}, by("top:1")), "Gaussian");
  const Pieces pieces = split(y, Gaussian{1.0});
  EXPECT_REFUSED(InvalidArgument, discover(pieces, {}, by("bh")), "already split");
  EXPECT_REFUSED(InvalidArgument, preview_discoveries(pieces.selection, {}, by("bh")), "already");
  EXPECT_REFUSED(InvalidArgument, discover_from_p_values(Values{0.1}, {}, by("bh")), "p-values");
}

}  // namespace
}  // namespace fission::test
