#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "numeric/panel.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

using ColumnList = std::span<const std::size_t>;

/// The rows that one fit leaves out. The fit to all rows has an empty range.
struct HeldOut {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// A change in the fit, made one column at a time, and its weighted products with the columns.
class FitChange {
 public:
  FitChange() = default;
  FitChange(const FitChange&) = delete;
  FitChange& operator=(const FitChange&) = delete;
  virtual ~FitChange() = default;

  /// The column's weighted product with itself.
  virtual double curvature(std::size_t column) = 0;
  virtual double product(std::size_t column) = 0;
  virtual void add(std::size_t column, double step) = 0;
};

/// The standardised predictors and then a column of ones, with each fold's rows together, and the
/// products that the solver needs of them. The copy is dense or sparse as the predictors are.
class FoldColumns {
 public:
  FoldColumns(const FoldColumns&) = delete;
  FoldColumns& operator=(const FoldColumns&) = delete;
  virtual ~FoldColumns() = default;

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return sums_.rows() + 1; }
  /// Roughly, the operations in one pass over a column.
  virtual std::size_t column_cost() const = 0;
  /// The weighted sum of a predictor over a fold's rows, and of its square.
  double sum(std::size_t column, std::size_t fold) const { return sums_(column, fold); }
  double squares(std::size_t column, std::size_t fold) const { return squares_(column, fold); }
  /// The columns' Euclidean lengths. Empty if sparse.
  virtual std::span<const double> lengths() const { return {}; }
  bool sparse() const { return lengths().empty(); }

  /// How many rows `combine` should be given at once: a multiple of 512.
  virtual std::size_t rows_at_once() const = 0;
  /// Sets out[k] to these columns times column k of `coefficients`, over rows begin to end.
  virtual void combine(ColumnList columns, const Matrix& coefficients, std::span<double* const> out,
                       std::size_t begin, std::size_t end) const = 0;
  /// Sets out[k][j] to scales[k] times the product of column j and vectors[k], for these j.
  virtual void cross(ColumnList columns, Columns vectors, std::span<const double> scales,
                     std::span<double* const> out) const = 0;
  /// Adds to out[b][a] the weighted product of columns[a] and columns[b], for every b from `from`
  /// on and at least every a up to b.
  virtual void products(ColumnList columns, std::size_t from, std::span<const double> weights,
                        Panel& out) const = 0;
  /// No change yet. Only these columns may be asked about.
  virtual std::unique_ptr<FitChange> track_change(ColumnList columns,
                                                  std::span<const double> weights) const = 0;

 protected:
  FoldColumns(const Standardised& x, std::size_t folds)
      : rows_(x.rows()), sums_(x.columns(), folds), squares_(x.columns(), folds) {}

  std::size_t rows_;
  Matrix sums_;
  Matrix squares_;
};

// `order` lists the rows of x, and `weights` are theirs in that order.
std::unique_ptr<FoldColumns> dense_fold_columns(const Standardised& x, ColumnList order,
                                                std::span<const double> weights,
                                                std::span<const HeldOut> folds, const Team& team);
std::unique_ptr<FoldColumns> sparse_fold_columns(const Standardised& x, ColumnList order,
                                                 std::span<const double> weights,
                                                 std::span<const HeldOut> folds, const Team& team);

}  // namespace fission::detail
