#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace fission {

/// A read-only view of someone else's matrix, in any memory order.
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

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  double operator()(std::size_t row, std::size_t column) const {
    return data_[static_cast<std::ptrdiff_t>(row) * row_stride_ +
                 static_cast<std::ptrdiff_t>(column) * column_stride_];
  }

 private:
  const double* data_ = nullptr;
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::ptrdiff_t row_stride_ = 1;
  std::ptrdiff_t column_stride_ = 0;
};

/// A column-major matrix that owns its values, which start at zero.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns) {}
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
