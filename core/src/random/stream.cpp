#include <limits>
#include <random>

#include "base/checks.hpp"
#include "fission/random.hpp"
#include "random/philox_batch.hpp"

namespace fission {
namespace {

std::uint32_t low(std::uint64_t value) { return static_cast<std::uint32_t>(value); }
std::uint32_t high(std::uint64_t value) { return static_cast<std::uint32_t>(value >> 32U); }

std::uint64_t checked(std::uint64_t seed) {
  if (seed >= seed_limit) {
    throw InvalidArgument("seed", detail::message("is ", seed, ", but must be below 2^53"));
  }
  return seed;
}

}  // namespace

std::uint64_t resolve_seed(std::optional<std::uint64_t> seed) {
  if (seed) return checked(*seed);
  std::random_device device;
  return ((std::uint64_t{device()} << 32U) | device()) % seed_limit;
}

std::array<std::uint32_t, 4> philox(std::array<std::uint32_t, 4> counter,
                                    std::array<std::uint32_t, 2> key) {
  for (int round = 0; round < 10; ++round) {
    const std::uint64_t first = std::uint64_t{detail::philox_multipliers[0]} * counter[0];
    const std::uint64_t second = std::uint64_t{detail::philox_multipliers[1]} * counter[2];
    counter = {high(second) ^ counter[1] ^ key[0], low(second), high(first) ^ counter[3] ^ key[1],
               low(first)};
    key[0] += detail::philox_increments[0];
    key[1] += detail::philox_increments[1];
  }
  return counter;
}

RandomStream::RandomStream(std::uint64_t seed, Purpose purpose, std::uint64_t row,
                           std::uint32_t column)
    : key_(detail::philox_key(checked(seed), purpose)), counter_{low(row), high(row), column, 0} {}

std::uint64_t RandomStream::bits() {
  half_used_ = !half_used_;
  if (!half_used_) return (std::uint64_t{block_[3]} << 32U) | block_[2];
  block_ = philox(counter_, key_);
  ++counter_[3];
  return (std::uint64_t{block_[1]} << 32U) | block_[0];
}

double RandomStream::uniform() { return detail::uniform_from(bits()); }

std::uint64_t RandomStream::below(std::uint64_t bound) {
  if (bound == 0) throw InvalidArgument("bound", "is 0, but must be positive");
  for (;;) {
    const std::uint64_t value = bits();
    const std::uint64_t rest = value % bound;
    // The last, incomplete run of `bound` values would favour small results.
    if (value - rest <= std::numeric_limits<std::uint64_t>::max() - (bound - 1)) return rest;
  }
}

std::uint64_t derive_seed(std::uint64_t seed, Purpose purpose) {
  return RandomStream(seed, purpose).bits() % seed_limit;
}

}  // namespace fission
