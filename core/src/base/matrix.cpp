#include "fission/matrix.hpp"

#include <algorithm>
#include <functional>

#include "base/checks.hpp"
#include "base/huge_pages.hpp"

namespace fission {

MatrixView MatrixView::sparse_columns(std::size_t rows, std::span<const std::int64_t> offsets,
                                      std::span<const std::int32_t> row_indices,
                                      std::span<const double> values) {
  if (offsets.empty() || offsets.front() != 0 || !std::ranges::is_sorted(offsets) ||
      std::cmp_not_equal(offsets.back(), values.size()) || row_indices.size() != values.size()) {
    throw InvalidArgument("predictors",
                          "is not a valid sparse matrix: its offsets must rise from 0 to the "
                          "number of values, each of which needs a row index");
  }
  MatrixView view = strided(values.data(), rows, offsets.size() - 1, 0, 0);
  view.offsets_ = offsets.data();
  view.row_indices_ = row_indices.data();
  for (std::size_t j = 0; j < view.columns(); ++j) {
    const auto stored = view.entries(j).rows;
    if (stored.empty()) continue;
    if (stored.front() < 0 || std::cmp_greater_equal(stored.back(), rows) ||
        std::ranges::adjacent_find(stored, std::greater_equal()) != stored.end()) {
      throw InvalidArgument(
          "predictors", detail::message("is not a valid sparse matrix: the row indices of column ",
                                        j + 1, " must increase, and stay below ", rows));
    }
  }
  return view;
}

double MatrixView::find(std::size_t row, std::size_t column) const noexcept {
  const auto [stored, values] = entries(column);
  const auto at = std::ranges::lower_bound(stored, static_cast<std::int64_t>(row));
  if (at == stored.end() || std::cmp_not_equal(*at, row)) return 0;
  return values[static_cast<std::size_t>(at - stored.begin())];
}

void MatrixView::copy_column(std::size_t column, std::span<double> to) const {
  if (sparse()) {
    std::ranges::fill(to, 0.0);
    const auto [stored, values] = entries(column);
    for (std::size_t k = 0; k < stored.size(); ++k) {
      to[static_cast<std::size_t>(stored[k])] = values[k];
    }
  } else if (const double* from = contiguous(column)) {
    std::copy_n(from, rows_, to.begin());
  } else {
    for (std::size_t i = 0; i < rows_; ++i) to[i] = (*this)(i, column);
  }
}

Matrix::Matrix(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns) {
  values_.reserve(rows * columns);
  detail::prefer_huge_pages(values_.data(), rows * columns * sizeof(double));
  values_.resize(rows * columns);
}

Matrix::Matrix(MatrixView view) : Matrix(view.rows(), view.columns()) {
  for (std::size_t j = 0; j < columns_; ++j) view.copy_column(j, column(j));
}

}  // namespace fission
