#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "fission/matrix.hpp"

namespace fission::detail {

/// Reads a dense matrix a few rows at a time. Several passes over such a part stay in the cache,
/// and so do its neighbours in a matrix that is stored by rows.
class ColumnParts {
 public:
  static constexpr std::size_t most_rows = 1024;

  explicit ColumnParts(MatrixView x) : x_(x) {}

  /// Up to `most_rows` values from `first` on. Valid until the next call.
  std::span<const double> operator()(std::size_t column, std::size_t first) {
    const std::size_t count = std::min(most_rows, x_.rows() - first);
    if (const double* values = x_.contiguous(column)) return {values + first, count};
    for (std::size_t i = 0; i < count; ++i) copy_[i] = x_(first + i, column);
    return {copy_.data(), count};
  }

 private:
  MatrixView x_;
  std::array<double, most_rows> copy_{};
};

}  // namespace fission::detail
