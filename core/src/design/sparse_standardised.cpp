#include "design/sparse_standardised.hpp"

#include <algorithm>
#include <numeric>

namespace fission::detail {
namespace {

/// Builds a matrix from `each_entry`, which must pass (line, index, value) to its argument for
/// every entry, in the same order each time.
template <class EachEntry>
void fill_lines(SparseMatrix<double>& matrix, EachEntry each_entry) {
  matrix.offsets.assign(matrix.view().line_count() + 1, 0);
  each_entry([&](std::size_t line, std::size_t, double) { ++matrix.offsets[line + 1]; });
  std::partial_sum(matrix.offsets.begin(), matrix.offsets.end(), matrix.offsets.begin());
  matrix.indices.resize(static_cast<std::size_t>(matrix.offsets.back()));
  matrix.values.resize(matrix.indices.size());
  std::vector<std::int64_t> next = matrix.offsets;
  each_entry([&](std::size_t line, std::size_t index, double value) {
    const auto at = static_cast<std::size_t>(next[line]++);
    matrix.indices[at] = static_cast<std::int32_t>(index);
    matrix.values[at] = value;
  });
}

}  // namespace

ShiftedSparse standardised_rows(const Standardised& x, std::span<const std::size_t> rows) {
  ShiftedSparse result{{.lines = Along::rows, .rows = rows.size(), .columns = x.columns()},
                       std::vector<double>(x.columns())};
  std::vector<std::int32_t> place(x.rows(), -1);
  for (std::size_t i = 0; i < rows.size(); ++i) place[rows[i]] = static_cast<std::int32_t>(i);
  std::vector<double> whole(x.rows());
  fill_lines(result.stored, [&](auto take) {
    for (std::size_t j = 0; j < x.columns(); ++j) {
      if (x.constant(j)) continue;
      const auto [stored, values] = x.original().entries(j);
      const double scale = x.inverse_scale(j);
      if (!mostly_zeros(x.original(), j)) {
        x.original().copy_column(j, whole);
        for (std::size_t i = 0; i < rows.size(); ++i) {
          take(i, j, (whole[rows[i]] - x.mean(j)) * scale);
        }
        continue;
      }
      result.shifts[j] = x.mean(j) * scale;
      for (std::size_t k = 0; k < stored.size(); ++k) {
        const std::int32_t row = place[static_cast<std::size_t>(stored[k])];
        if (row >= 0) take(static_cast<std::size_t>(row), j, values[k] * scale);
      }
    }
  });
  return result;
}

SparseMatrix<double> with_other_lines(const SparseMatrix<double>& matrix) {
  SparseMatrix<double> result{.lines = matrix.lines == Along::rows ? Along::columns : Along::rows,
                              .rows = matrix.rows,
                              .columns = matrix.columns};
  fill_lines(result, [&](auto take) {
    for (std::size_t line = 0; line < matrix.view().line_count(); ++line) {
      const auto [indices, values] = line_entries(matrix, line);
      for (std::size_t k = 0; k < indices.size(); ++k) {
        take(static_cast<std::size_t>(indices[k]), line, values[k]);
      }
    }
  });
  return result;
}

}  // namespace fission::detail
