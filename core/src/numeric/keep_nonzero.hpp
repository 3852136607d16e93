#pragma once

#include <cstddef>
#include <cstdint>

#include "fission/execution.hpp"

namespace fission::detail {

/// `keep_nonzero` may write this many entries past those that it keeps.
inline constexpr std::size_t keep_slack = 8;

struct Kept {
  std::size_t read = 0;
  std::size_t written = 0;
};

/// For values of four bytes, eight at a time. It leaves the last few, or without AVX2 all.
Kept keep_nonzero_words(const std::int32_t* indices, const void* values, std::size_t count,
                        std::int32_t* kept_indices, void* kept_values, VectorWidth width);

/// Copies the entries whose value is not zero, and returns their number.
template <class Value>
std::size_t keep_nonzero(const std::int32_t* indices, const Value* values, std::size_t count,
                         std::int32_t* kept_indices, Value* kept_values, VectorWidth width) {
  Kept done;
  if (sizeof(Value) == 4)
    done = keep_nonzero_words(indices, values, count, kept_indices, kept_values, width);
  // A zero is written too, and then overwritten, which is quicker than a branch hard to predict.
  for (std::size_t i = done.read; i < count; ++i) {
    const Value value = values[i];
    kept_indices[done.written] = indices[i];
    kept_values[done.written] = value;
    done.written += value > 0 ? 1 : 0;
  }
  return done.written;
}

}  // namespace fission::detail
