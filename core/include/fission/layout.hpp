#pragma once

#include <cstddef>

namespace fission {

/// The most cells that are ever made dense: 16 GB of them.
inline constexpr std::size_t most_dense_cells = 2'000'000'000;

/// Whether predictors of this size are better held as sparse columns: they have over 5 million
/// cells, of which at most one in 20 is not zero. Otherwise dense ones are about as quick.
inline bool suits_sparse_columns(std::size_t rows, std::size_t columns, std::size_t nonzeros) {
  const std::size_t cells = rows * columns;
  return cells > 5'000'000 && nonzeros <= cells / 20 && rows < std::size_t{1} << 31U;
}

/// Whether a user's own code is given sparse predictors as a dense matrix, which more code accepts.
inline bool suits_dense_copy(std::size_t rows, std::size_t columns) {
  return rows * columns <= 100'000'000;
}

}  // namespace fission
