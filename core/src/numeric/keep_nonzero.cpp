#include "numeric/keep_nonzero.hpp"

#include <array>

#include "numeric/kernels.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace fission::detail {

#if defined(__x86_64__)
namespace {

/// For each set of lanes, as a bit mask, their numbers in order.
constexpr auto lanes_of = [] {
  std::array<std::array<std::int32_t, 8>, 256> table{};
  for (std::size_t mask = 0; mask < table.size(); ++mask) {
    std::size_t next = 0;
    for (std::int32_t lane = 0; lane < 8; ++lane) {
      if ((mask >> lane) % 2 == 1) table[mask][next++] = lane;
    }
  }
  return table;
}();

__attribute__((target("avx2,popcnt"))) Kept keep_by_eights(const std::int32_t* indices,
                                                           const std::int32_t* values,
                                                           std::size_t count,
                                                           std::int32_t* kept_indices,
                                                           std::int32_t* kept_values) {
  Kept done;
  for (; done.read + 8 <= count; done.read += 8) {
    const __m256i words = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(values + done.read));
    const __m256i places =
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(indices + done.read));
    // A positive float is a positive integer too.
    const int mask = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(words, __m256i{})));
    const __m256i order =
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(lanes_of[mask].data()));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(kept_values + done.written),
                        _mm256_permutevar8x32_epi32(words, order));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(kept_indices + done.written),
                        _mm256_permutevar8x32_epi32(places, order));
    done.written += __builtin_popcount(mask);
  }
  return done;
}

}  // namespace

Kept keep_nonzero_words(const std::int32_t* indices, const void* values, std::size_t count,
                        std::int32_t* kept_indices, void* kept_values, VectorWidth width) {
  if (kernels_for(width).width == VectorWidth::baseline) return {};
  return keep_by_eights(indices, static_cast<const std::int32_t*>(values), count, kept_indices,
                        static_cast<std::int32_t*>(kept_values));
}
#else
Kept keep_nonzero_words(const std::int32_t*, const void*, std::size_t, std::int32_t*, void*,
                        VectorWidth) {
  return {};
}
#endif

}  // namespace fission::detail
