#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/checks.hpp"
#include "fission/error.hpp"
#include "fission/matrix.hpp"

namespace fission::detail {

/// The intercept and a model's columns, centred and scaled for accuracy.
struct ModelMatrix {
  Matrix values;
  /// Takes coefficients of `values` to those of the intercept and the columns as given.
  Matrix to_original;
};
ModelMatrix model_matrix(MatrixView x, std::span<const std::size_t> columns);

/// Adds these columns of x, times their coefficients, to `to`.
void add_columns(MatrixView x, std::span<const std::size_t> columns,
                 std::span<const double> coefficients, std::span<double> to);

/// The most cells of sparse predictors that are copied unasked.
inline constexpr std::size_t largest_dense_copy = 20'000'000;
/// Whether x is sparse, and too large for such a copy.
bool must_stay_sparse(MatrixView x);
/// The same, or x is dense and would be if it were a table's coding. A choice of method goes by
/// this, so that the layout does not change the result.
bool is_large_and_sparse(MatrixView x);

struct RankReduction {
  std::vector<std::size_t>
      kept{};  ///< Those that the intercept and earlier columns do not determine.
  std::vector<std::size_t> dropped{};
};
RankReduction reduce_to_full_rank(MatrixView x, std::span<const std::size_t> columns);
void warn_of_dropped_columns(std::span<const std::size_t> dropped, const ColumnNames& names,
                             std::vector<Warning>& warnings);

}  // namespace fission::detail
