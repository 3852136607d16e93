#pragma once

#include "support/data.hpp"

namespace fission::test {

template <class Value>
SparseMatrix<Value> sparse_from(const Matrix& dense, Along lines) {
  SparseMatrix<Value> sparse{lines, dense.rows(), dense.columns()};
  const SparseView<Value> shape = sparse.view();
  for (std::size_t line = 0; line < shape.line_count(); ++line) {
    for (std::size_t k = 0; k < shape.line_length(); ++k) {
      const double value = lines == Along::rows ? dense(line, k) : dense(k, line);
      if (value == 0) continue;
      sparse.indices.push_back(static_cast<std::int32_t>(k));
      sparse.values.push_back(static_cast<Value>(value));
    }
    sparse.offsets.push_back(static_cast<std::int64_t>(sparse.values.size()));
  }
  return sparse;
}

/// Each matrix's values as one column.
inline std::vector<Matrix> as_columns(const std::vector<Matrix>& matrices) {
  std::vector<Matrix> columns;
  columns.reserve(matrices.size());
  for (const Matrix& matrix : matrices)
    columns.emplace_back(
        MatrixView::column_major(matrix.values().data(), matrix.values().size(), 1));
  return columns;
}

}  // namespace fission::test
