#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "fission/execution.hpp"
#include "fission/random.hpp"

namespace fission::detail {

/// Many places' random numbers at once.
struct PhiloxBatch {
  static constexpr std::size_t size = 256;

  // The places.
  alignas(64) std::array<std::uint32_t, size> row_low{};
  alignas(64) std::array<std::uint32_t, size> row_high{};
  alignas(64) std::array<std::uint32_t, size> column{};
  /// For each place, the halves of two successive calls of `RandomStream::bits`.
  alignas(64) std::array<std::array<std::uint32_t, size>, 4> words{};

  /// Gives call 2 `block`, and perhaps the next.
  void draw(std::uint64_t seed, Purpose purpose, std::uint32_t block, bool both_calls,
            VectorWidth width);

  std::uint64_t row(std::size_t i) const {
    return (std::uint64_t{row_high[i]} << 32U) | row_low[i];
  }
  std::uint64_t bits(std::size_t call, std::size_t i) const {
    return (std::uint64_t{words[call % 2 * 2 + 1][i]} << 32U) | words[call % 2 * 2][i];
  }
};

/// As `RandomStream::uniform` makes it.
inline double uniform_from(std::uint64_t bits) {
  return (static_cast<double>(static_cast<std::int64_t>(bits >> 12U)) + 0.5) * 0x1p-52;
}

/// The purpose takes the 11 bits of the key that the seed leaves free.
inline std::array<std::uint32_t, 2> philox_key(std::uint64_t seed, Purpose purpose) {
  return {static_cast<std::uint32_t>(seed),
          static_cast<std::uint32_t>(seed >> 32U) | (static_cast<std::uint32_t>(purpose) << 21U)};
}

inline constexpr std::array<std::uint32_t, 2> philox_multipliers = {0xD2511F53, 0xCD9E8D57};
inline constexpr std::array<std::uint32_t, 2> philox_increments = {0x9E3779B9, 0xBB67AE85};

}  // namespace fission::detail
