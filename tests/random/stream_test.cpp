#include <Random123/philox.h>
#include <gtest/gtest.h>

#include <set>

#include "support/monte_carlo.hpp"

namespace fission::test {
namespace {

TEST(Philox, EqualsRandom123) {
  std::array<std::uint32_t, 4> counter{};
  std::array<std::uint32_t, 2> key{};
  for (int round = 0; round < 1000; ++round) {
    const auto expected =
        r123::Philox4x32()({{counter[0], counter[1], counter[2], counter[3]}}, {{key[0], key[1]}});
    counter = philox(counter, key);
    for (std::size_t k = 0; k < 4; ++k) ASSERT_EQ(counter[k], expected[k]);
    key = {counter[1] + key[1], counter[2] ^ key[0]};
  }
}

TEST(RandomStream, IsKeyedBySeedAndPurposeAndCountedByPosition) {
  RandomStream stream((std::uint64_t{5} << 32U) + 7, Purpose::folds, (std::uint64_t{3} << 32U) + 9,
                      4);
  for (std::uint32_t block = 0; block < 3; ++block) {
    const auto words = r123::Philox4x32()({{9, 3, 4, block}}, {{7, 5 + (2U << 21U)}});
    EXPECT_EQ(stream.bits(), (std::uint64_t{words[1]} << 32U) + words[0]);
    EXPECT_EQ(stream.bits(), (std::uint64_t{words[3]} << 32U) + words[2]);
  }
}

TEST(RandomStream, IsUniformAcrossRowsAndWithinABound) {
  Values uniforms;
  Values counts;
  for (std::uint64_t row = 0; row < 50000; ++row) {
    RandomStream stream(1, Purpose::split, row);
    uniforms.push_back(stream.uniform());
    counts.push_back(static_cast<double>(stream.below(7)));
  }
  EXPECT_TRUE(looks_uniform(uniforms));
  EXPECT_TRUE(follows(
      counts, [](double k) { return (k + 1) / 7; }, true));
  EXPECT_TRUE(uncorrelated(uniforms, counts));
}

TEST(Seeds, StayBelowTwoToThe53) {
  EXPECT_EQ(resolve_seed(seed_limit - 1), seed_limit - 1);
  EXPECT_REFUSED(InvalidArgument, resolve_seed(seed_limit), "below 2^53");
  const std::set<std::uint64_t> drawn = {resolve_seed({}), resolve_seed({}), resolve_seed({})};
  EXPECT_EQ(drawn.size(), 3);
  EXPECT_LT(*drawn.rbegin(), seed_limit);
}

}  // namespace
}  // namespace fission::test
