#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "numeric/panel.hpp"

namespace fission::detail {

using Folds = std::vector<std::vector<std::size_t>>;

/// The Gram matrices of [x, 1, y] for each fold, and their total. Only lower triangles are set.
struct FoldProducts {
  /// With no folds, there is only the total.
  FoldProducts(const Standardised& x, Folds rows, std::span<const double> y, const Team& team);

  Folds folds;
  Panel total;
  std::vector<std::vector<double>> packed;  ///< Empty if they would be larger than x.
};

/// `FoldProducts` for any response. If x has those of the same folds, only y's row is computed.
class FoldGrams {
 public:
  FoldGrams(const Standardised& x, const Folds& folds, std::span<const double> y, const Team& team);

  const Panel& total() const { return with_y_.empty() ? products_->total : total_; }
  Panel fold(std::size_t index) const;

 private:
  void multiply_by_response();

  const Standardised& x_;
  std::span<const double> y_;
  const Team& team_;
  std::shared_ptr<const FoldProducts> products_;
  Matrix with_y_;  ///< For borrowed products, each fold's last row, and then the total with it.
  Panel total_;
};

}  // namespace fission::detail
