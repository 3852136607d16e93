#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace fission {

/// The stored values of one column of a sparse matrix, by increasing row.
struct ColumnEntries {
  std::span<const std::int32_t> rows;
  std::span<const double> values;
};

/// A read-only view of someone else's matrix: dense in any memory order, or sparse.
class MatrixView {
 public:
  MatrixView() = default;

  static MatrixView column_major(const double* data, std::size_t rows, std::size_t columns) {
    return strided(data, rows, columns, 1, static_cast<std::ptrdiff_t>(rows));
  }
  static MatrixView row_major(const double* data, std::size_t rows, std::size_t columns) {
    return strided(data, rows, columns, static_cast<std::ptrdiff_t>(columns), 1);
  }
  /// Strides count elements, not bytes.
  static MatrixView strided(const double* data, std::size_t rows, std::size_t columns,
                            std::ptrdiff_t row_stride, std::ptrdiff_t column_stride) {
    MatrixView view;
    view.data_ = data;
    view.rows_ = rows;
    view.columns_ = columns;
    view.row_stride_ = row_stride;
    view.column_stride_ = column_stride;
    return view;
  }
  /// Compressed sparse columns. `offsets` says where each column begins and the last one ends.
  /// Throws `InvalidArgument` unless the `row_indices` increase within each column.
  static MatrixView sparse_columns(std::size_t rows, std::span<const std::int64_t> offsets,
                                   std::span<const std::int32_t> row_indices,
                                   std::span<const double> values);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  /// In a sparse matrix this is a search, so loops over many columns should use `entries`.
  double operator()(std::size_t row, std::size_t column) const {
    if (sparse()) return find(row, column);
    return data_[static_cast<std::ptrdiff_t>(row) * row_stride_ +
                 static_cast<std::ptrdiff_t>(column) * column_stride_];
  }
  /// Writes a whole column, which is quick in any layout.
  void copy_column(std::size_t column, std::span<double> to) const;
  /// The column's values if they lie next to each other in memory, and otherwise null.
  const double* contiguous(std::size_t column) const {
    if (sparse() || row_stride_ != 1) return nullptr;
    return data_ + static_cast<std::ptrdiff_t>(column) * column_stride_;
  }

  bool sparse() const { return offsets_ != nullptr; }
  /// Of a sparse matrix only.
  ColumnEntries entries(std::size_t column) const {
    const auto count = static_cast<std::size_t>(offsets_[column + 1] - offsets_[column]);
    return {{row_indices_ + offsets_[column], count}, {data_ + offsets_[column], count}};
  }

 private:
  [[gnu::pure]] double find(std::size_t row, std::size_t column) const noexcept;

  const double* data_ = nullptr;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::ptrdiff_t row_stride_ = 1;
  std::ptrdiff_t column_stride_ = 0;
  const std::int64_t* offsets_ = nullptr;
  const std::int32_t* row_indices_ = nullptr;
};

/// A column-major matrix that owns its values, which start at zero.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns);
  explicit Matrix(MatrixView view);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  bool empty() const { return values_.empty(); }
  double& operator()(std::size_t row, std::size_t column) { return values_[row + column * rows_]; }
  double operator()(std::size_t row, std::size_t column) const {
    return values_[row + column * rows_];
  }
  std::span<double> column(std::size_t index) { return values().subspan(index * rows_, rows_); }
  std::span<const double> column(std::size_t index) const {
    return values().subspan(index * rows_, rows_);
  }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

  operator MatrixView() const { return MatrixView::column_major(values_.data(), rows_, columns_); }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

/// A known parameter: one value for all rows, one for each row, or not given.
class PerRow {
 public:
  PerRow() = default;
  PerRow(double value) : values_{value}, shared_(true) {}
  PerRow(std::vector<double> values) : values_(std::move(values)) {}

  bool empty() const { return values_.empty(); }
  bool shared() const { return shared_; }
  /// The value, if it is one for all rows.
  std::optional<double> common() const {
    return shared_ ? std::optional(values_[0]) : std::nullopt;
  }
  double operator[](std::size_t row) const { return values_[shared_ ? 0 : row]; }
  std::span<const double> values() const { return values_; }

  /// The same shape, with `function` applied to each value.
  template <class Function>
  PerRow map(Function function) const {
    PerRow result = *this;
    for (double& value : result.values_) value = function(value);
    return result;
  }

 private:
  std::vector<double> values_;
  bool shared_ = false;
};

}  // namespace fission
