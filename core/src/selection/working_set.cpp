#include "selection/working_set.hpp"

#include <algorithm>
#include <utility>

namespace fission::detail {

void WorkingSet::add(std::size_t column) {
  member_[column] = 1;
  columns_.push_back(column);
}

void WorkingSet::restrict_to(std::span<const std::size_t> columns) {
  std::ranges::fill(member_, 0);
  columns_.clear();
  for (const std::size_t column : columns) add(column);
  computed_ = 0;
}

void WorkingSet::reweight(std::vector<double> weights) {
  weights_ = std::move(weights);
  computed_ = 0;
}

const Panel& WorkingSet::hessian() {
  const std::size_t size = columns_.size();
  if (computed_ == size) return hessian_;
  if (size > hessian_.columns()) {
    const std::size_t capacity = std::min(x_->columns(), size + size / 2 + 16);
    Panel larger(capacity, capacity);
    for (std::size_t j = 0; j < computed_; ++j) std::copy_n(hessian_[j], computed_, larger[j]);
    hessian_ = std::move(larger);
  }
  for (std::size_t j = computed_; j < size; ++j) std::fill_n(hessian_[j], size, 0.0);

  constexpr std::size_t rows_at_once = 512;
  const std::size_t width = size > 300 ? 96 : 24;
  Panel weighted(std::min(rows_at_once, x_->rows()), std::min(width, size - computed_));
  std::vector<const double*> plain(size);
  for (std::size_t row = 0; row < x_->rows(); row += rows_at_once) {
    team_->check_stop();
    const std::size_t length = std::min(rows_at_once, x_->rows() - row);
    for (std::size_t j = 0; j < size; ++j) plain[j] = (*x_)[columns_[j]] + row;
    for (std::size_t first = computed_; first < size; first += width) {
      const std::size_t last = std::min(size, first + width);
      for (std::size_t j = first; j < last; ++j) {
        double* to = weighted[j - first];
        for (std::size_t i = 0; i < length; ++i) to[i] = weights_[row + i] * plain[j][i];
      }
      team_->kernels().cross(Columns(plain).first(last), weighted.all().first(last - first), 0,
                             length, hessian_[first], hessian_.stride());
    }
  }
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = std::max(computed_, i + 1); j < size; ++j) hessian_[i][j] = hessian_[j][i];
  }
  computed_ = size;
  return hessian_;
}

}  // namespace fission::detail
