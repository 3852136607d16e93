#include "design/model_matrix.hpp"

#include <algorithm>
#include <cmath>

#include "fission/layout.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {

ModelMatrix model_matrix(MatrixView x, std::span<const std::size_t> columns) {
  const std::size_t n = x.rows();
  if (x.sparse() && n * columns.size() > most_dense_cells) {
    throw DataError({"predictors"},
                    message("a model is fitted from dense columns, and ", columns.size(), " of ", n,
                            " rows would take over 16 GB. Keep fewer, or choose fewer with "
                            "--select=top:K"));
  }
  ModelMatrix model{Matrix(n, columns.size() + 1), Matrix(columns.size() + 1, columns.size() + 1)};
  std::fill_n(model.values.column(0).begin(), n, 1.0);
  model.to_original(0, 0) = 1;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::span<double> values = model.values.column(k + 1);
    x.copy_column(columns[k], values);
    const double origin = values[0];
    double shift = 0;
    double spread = 0;
    for (std::size_t i = 0; i < n; ++i) {
      values[i] -= origin;
      if (!std::isfinite(values[i])) {
        throw DataError({"predictors", i, columns[k]}, "the value must be a finite number");
      }
      shift += values[i] / static_cast<double>(n);
      spread = std::max(spread, std::abs(values[i]));
    }
    if (spread == 0) continue;
    for (double& value : values) value = (value - shift) / spread;
    model.to_original(k + 1, k + 1) = 1 / spread;
    model.to_original(0, k + 1) = -(origin + shift) / spread;
  }
  return model;
}

void add_columns(MatrixView x, std::span<const std::size_t> columns,
                 std::span<const double> coefficients, std::span<double> to) {
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const double coefficient = coefficients[k];
    if (x.sparse()) {
      const auto [rows, values] = x.entries(columns[k]);
      for (std::size_t e = 0; e < rows.size(); ++e)
        to[static_cast<std::size_t>(rows[e])] += coefficient * values[e];
    } else {
      for (std::size_t i = 0; i < to.size(); ++i) to[i] += coefficient * x(i, columns[k]);
    }
  }
}

bool must_stay_sparse(MatrixView x) {
  return x.sparse() && x.rows() * x.columns() > largest_dense_copy;
}

bool is_large_and_sparse(MatrixView x) {
  if (x.sparse() || x.rows() * x.columns() <= largest_dense_copy) return must_stay_sparse(x);
  std::vector<double> column(x.rows());
  std::size_t nonzeros = 0;
  for (std::size_t j = 0; j < x.columns(); ++j) {
    x.copy_column(j, column);
    nonzeros += x.rows() - static_cast<std::size_t>(std::ranges::count(column, 0.0));
    if (!suits_sparse_columns(x.rows(), x.columns(), nonzeros)) return false;
  }
  return true;
}

RankReduction reduce_to_full_rank(MatrixView x, std::span<const std::size_t> columns) {
  const auto independent = independent_columns(model_matrix(x, columns).values);
  RankReduction result;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const bool keep = std::binary_search(independent.begin(), independent.end(), k + 1);
    (keep ? result.kept : result.dropped).push_back(columns[k]);
  }
  return result;
}

void warn_of_dropped_columns(std::span<const std::size_t> dropped, const ColumnNames& names,
                             std::vector<Warning>& warnings) {
  if (dropped.empty()) return;
  warnings.push_back(
      {"rank-deficient",
       "Left out of the model, being determined by its other terms: " + names.list(dropped) + "."});
}

}  // namespace fission::detail
