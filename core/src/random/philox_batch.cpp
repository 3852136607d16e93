#include "random/philox_batch.hpp"

#include <cstring>

#include "numeric/kernels.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace fission::detail {
namespace {

using Key = std::array<std::uint32_t, 2>;

void draw_one_by_one(PhiloxBatch& batch, Key key, std::uint32_t block) {
  for (std::size_t i = 0; i < PhiloxBatch::size; ++i) {
    const auto words = philox({batch.row_low[i], batch.row_high[i], batch.column[i], block}, key);
    for (std::size_t k = 0; k < 4; ++k) batch.words[k][i] = words[k];
  }
}

#if defined(__x86_64__)
using Words = std::uint32_t __attribute__((vector_size(32)));

struct WideProduct {
  Words low;
  Words high;
};

// Compilers do not find this widening multiplication by themselves.
__attribute__((target("avx2"))) inline WideProduct multiply(Words words, long long factor) {
  const auto all = reinterpret_cast<__m256i>(words);
  const __m256i even = _mm256_mul_epu32(all, _mm256_set1_epi64x(factor));
  const __m256i odd = _mm256_mul_epu32(_mm256_shuffle_epi32(all, 0xB1), _mm256_set1_epi64x(factor));
  return {reinterpret_cast<Words>(_mm256_blend_epi32(even, _mm256_shuffle_epi32(odd, 0xB1), 0xAA)),
          reinterpret_cast<Words>(_mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xAA))};
}

template <std::size_t WordsWanted>
__attribute__((target("avx2"))) void draw_by_eights(PhiloxBatch& batch, Key key,
                                                    std::uint32_t block) {
  std::array<std::array<Words, 2>, 10> keys;
  for (std::uint32_t round = 0; round < 10; ++round) {
    for (std::size_t k = 0; k < 2; ++k)
      keys[round][k] = Words{} + (key[k] + round * philox_increments[k]);
  }
  // Two chains at once hide the multiplier's latency.
  for (std::size_t i = 0; i < PhiloxBatch::size; i += 16) {
    std::array<std::array<Words, 4>, 2> chains{};
    for (std::size_t c = 0; c < 2; ++c) {
      std::memcpy(&chains[c][0], &batch.row_low[i + 8 * c], sizeof(Words));
      std::memcpy(&chains[c][1], &batch.row_high[i + 8 * c], sizeof(Words));
      std::memcpy(&chains[c][2], &batch.column[i + 8 * c], sizeof(Words));
      chains[c][3] = Words{} + block;
    }
#pragma GCC unroll 10
    for (const auto& round_key : keys) {
#pragma GCC unroll 2
      for (auto& words : chains) {
        const WideProduct first = multiply(words[0], philox_multipliers[0]);
        const WideProduct second = multiply(words[2], philox_multipliers[1]);
        words[0] = second.high ^ (words[1] ^ round_key[0]);
        words[2] = first.high ^ (words[3] ^ round_key[1]);
        words[1] = second.low;
        words[3] = first.low;
      }
    }
#pragma GCC unroll 8
    for (std::size_t k = 0; k < 8; ++k) {
      if (k % 4 >= WordsWanted) continue;
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(&batch.words[k % 4][i + k / 4 * 8]),
                          reinterpret_cast<__m256i>(chains[k / 4][k % 4]));
    }
  }
}
#endif

}  // namespace

void PhiloxBatch::draw(std::uint64_t seed, Purpose purpose, std::uint32_t block,
                       [[maybe_unused]] bool both_calls, [[maybe_unused]] VectorWidth width) {
#if defined(__x86_64__)
  if (kernels_for(width).width != VectorWidth::baseline)
    return (both_calls ? draw_by_eights<4> : draw_by_eights<2>)(*this, philox_key(seed, purpose),
                                                                block);
#endif
  draw_one_by_one(*this, philox_key(seed, purpose), block);
}

}  // namespace fission::detail
