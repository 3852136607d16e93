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
  const __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64(all, 32), _mm256_set1_epi64x(factor));
  return {reinterpret_cast<Words>(_mm256_blend_epi32(even, _mm256_slli_epi64(odd, 32), 0xAA)),
          reinterpret_cast<Words>(_mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xAA))};
}

__attribute__((target("avx2"))) void draw_by_eights(PhiloxBatch& batch, Key key,
                                                    std::uint32_t block) {
  // Two chains at once hide the multiplier's latency.
  for (std::size_t i = 0; i < PhiloxBatch::size; i += 16) {
    std::array<std::array<Words, 4>, 2> chains{};
    for (std::size_t c = 0; c < 2; ++c) {
      std::memcpy(&chains[c][0], &batch.row_low[i + 8 * c], sizeof(Words));
      std::memcpy(&chains[c][1], &batch.row_high[i + 8 * c], sizeof(Words));
      std::memcpy(&chains[c][2], &batch.column[i + 8 * c], sizeof(Words));
      chains[c][3] = Words{} + block;
    }
    for (std::uint32_t round = 0; round < 10; ++round) {
      for (auto& words : chains) {
        const WideProduct first = multiply(words[0], philox_multipliers[0]);
        const WideProduct second = multiply(words[2], philox_multipliers[1]);
        words[0] = second.high ^ words[1] ^ (key[0] + round * philox_increments[0]);
        words[2] = first.high ^ words[3] ^ (key[1] + round * philox_increments[1]);
        words[1] = second.low;
        words[3] = first.low;
      }
    }
    for (std::size_t c = 0; c < 2; ++c) {
      for (std::size_t k = 0; k < 4; ++k)
        std::memcpy(&batch.words[k][i + 8 * c], &chains[c][k], sizeof(Words));
    }
  }
}
#endif

}  // namespace

void PhiloxBatch::draw(std::uint64_t seed, Purpose purpose, std::uint32_t block,
                       [[maybe_unused]] VectorWidth width) {
#if defined(__x86_64__)
  if (kernels_for(width).width != VectorWidth::baseline)
    return draw_by_eights(*this, philox_key(seed, purpose), block);
#endif
  draw_one_by_one(*this, philox_key(seed, purpose), block);
}

}  // namespace fission::detail
