#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "fission/sparse.hpp"

namespace fission::detail {

inline bool mostly_zeros(MatrixView x, std::size_t column) {
  return x.sparse() && 2 * x.entries(column).rows.size() <= x.rows();
}

/// Standardised sparse predictors, whose centring stays implicit: each value is the stored one,
/// or 0, less its column's shift.
struct ShiftedSparse {
  SparseMatrix<double> stored;
  std::vector<double> shifts;
};

/// These rows of a sparse design, in this order, with a line for each row. A column that is mostly
/// filled is centred outright, since its shift could be large enough to cancel digits.
ShiftedSparse standardised_rows(const Standardised& x, std::span<const std::size_t> rows);

/// The same matrix with its lines the other way, and their indices in increasing order.
SparseMatrix<double> with_other_lines(const SparseMatrix<double>& matrix);

inline ColumnEntries line_entries(const SparseMatrix<double>& matrix, std::size_t line) {
  const auto first = static_cast<std::size_t>(matrix.offsets[line]);
  const std::size_t count = static_cast<std::size_t>(matrix.offsets[line + 1]) - first;
  return {{matrix.indices.data() + first, count}, {matrix.values.data() + first, count}};
}

/// The sum of the entries times `dense` at their places.
inline double sparse_dot(ColumnEntries entries, const double* dense) {
  const std::int32_t* at = entries.rows.data();
  const double* values = entries.values.data();
  double even = 0;
  double odd = 0;
  std::size_t k = 0;
  for (; k + 2 <= entries.rows.size(); k += 2) {
    even += values[k] * dense[at[k]];
    odd += values[k + 1] * dense[at[k + 1]];
  }
  if (k < entries.rows.size()) even += values[k] * dense[at[k]];
  return even + odd;
}

}  // namespace fission::detail
