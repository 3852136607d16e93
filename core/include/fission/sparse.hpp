#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace fission {

enum class Along { rows, columns };

/// Someone else's compressed sparse matrix: CSR if its lines are rows, and CSC if they are columns.
/// A line's indices may be in any order, and entries that share a place add up.
template <class Value>
struct SparseView {
  Along lines = Along::rows;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::span<const std::int64_t> offsets{};  ///< Where each line begins, and the last one ends.
  std::span<const std::int32_t> indices{};
  std::span<const Value> values{};

  std::size_t line_count() const { return lines == Along::rows ? rows : columns; }
  std::size_t line_length() const { return lines == Along::rows ? columns : rows; }
};

template <class Value>
struct SparseMatrix {
  Along lines = Along::rows;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<std::int64_t> offsets = {0};
  std::vector<std::int32_t> indices{};
  std::vector<Value> values{};

  SparseView<Value> view() const { return {lines, rows, columns, offsets, indices, values}; }
};

/// Where a block's first entry lies in the whole matrix.
struct Origin {
  std::size_t row = 0;
  std::size_t column = 0;
};

}  // namespace fission
