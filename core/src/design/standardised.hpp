#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "fission/matrix.hpp"
#include "numeric/panel.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

struct FoldProducts;

/// The predictors, centred and scaled under the rows' weights, without a copy.
class Standardised {
 public:
  /// Throws `DataError` for a value that is not finite, or too extreme to square.
  Standardised(MatrixView x, std::vector<double> weights, const Team& team);

  std::size_t rows() const { return x_.rows(); }
  std::size_t columns() const { return x_.columns(); }
  MatrixView original() const { return x_; }
  /// Scaled to average 1.
  std::span<const double> weights() const { return weights_; }
  double mean(std::size_t column) const { return means_[column]; }
  /// 1 over the standard deviation, or 0 for a constant column, which then reads as zeros.
  double inverse_scale(std::size_t column) const { return inverse_scales_[column]; }
  bool constant(std::size_t column) const { return inverse_scales_[column] == 0; }
  double operator()(std::size_t row, std::size_t column) const {
    return (x_(row, column) - means_[column]) * inverse_scales_[column];
  }

  /// Adds the columns, times `beta`, to `to`.
  void add_fit(std::span<const double> beta, std::span<double> to, const Team& team) const;

  /// The columns that are exact copies of an earlier one. Those in `first` count as earliest.
  std::vector<std::size_t> duplicates(std::span<const std::size_t> first) const;

  /// Set where several fits will need the same folds' Gram matrices.
  std::shared_ptr<const FoldProducts> fold_products{};

 private:
  void add_sparse_fit(std::span<const double> beta, std::span<double> to) const;

  MatrixView x_;
  std::vector<double> weights_;
  std::vector<double> means_;
  std::vector<double> inverse_scales_;
};

}  // namespace fission::detail
