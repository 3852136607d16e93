#include "numeric/updatable_cholesky.hpp"

#include <cmath>
#include <utility>

namespace fission::detail {

bool UpdatableCholesky::append(std::span<double> products, double square, double tolerance) {
  solve_lower(products);
  const double pivot = square - kernels_->dot(products.data(), products.data(), size());
  if (!(pivot > tolerance * square)) return false;
  for (std::size_t j = 0; j < size(); ++j) columns_[j].push_back(products[j]);
  columns_.push_back({std::sqrt(pivot)});
  return true;
}

void UpdatableCholesky::remove(std::size_t position) {
  for (std::size_t j = 0; j < position; ++j) {
    columns_[j].erase(columns_[j].begin() + static_cast<std::ptrdiff_t>(position - j));
  }
  std::vector<double> removed = std::move(columns_[position]);
  columns_.erase(columns_.begin() + static_cast<std::ptrdiff_t>(position));
  // Rotations fold the removed column into the later ones.
  for (std::size_t j = position; j < size(); ++j) {
    std::vector<double>& column = columns_[j];
    double* rest = removed.data() + (j - position + 1);
    const double length = std::sqrt(column[0] * column[0] + rest[0] * rest[0]);
    const double cosine = column[0] / length;
    const double sine = rest[0] / length;
    for (std::size_t i = 0; i < column.size(); ++i) {
      const double old = column[i];
      column[i] = cosine * old + sine * rest[i];
      rest[i] = cosine * rest[i] - sine * old;
    }
  }
}

void UpdatableCholesky::solve_lower(std::span<double> values) const {
  for (std::size_t j = 0; j < size(); ++j) {
    const std::vector<double>& column = columns_[j];
    values[j] /= column[0];
    kernels_->add_scaled(-values[j], column.data() + 1, values.data() + j + 1, column.size() - 1);
  }
}

void UpdatableCholesky::solve_upper(std::span<double> values) const {
  for (std::size_t j = size(); j-- > 0;) {
    const std::vector<double>& column = columns_[j];
    values[j] -= kernels_->dot(column.data() + 1, values.data() + j + 1, column.size() - 1);
    values[j] /= column[0];
  }
}

}  // namespace fission::detail
