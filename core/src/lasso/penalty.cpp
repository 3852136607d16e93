#include "lasso/penalty.hpp"

#include <numeric>

namespace fission::detail {

double block_length(const double* values, std::size_t width) {
  return std::sqrt(std::inner_product(values, values + width, values, 0.0));
}

double Block::violation(std::span<const double> beta, std::span<const double> score) const {
  const double size = length(beta);
  if (size == 0) return std::max(0.0, length(score) - limit);
  if (width == 1) return detail::violation(beta[first], score[first] - ridge * beta[first], limit);
  double squares = 0;
  for (std::size_t j = first; j < first + width; ++j) {
    const double gap = score[j] - (ridge + limit / size) * beta[j];
    squares += gap * gap;
  }
  return std::sqrt(squares);
}

double Penalty::entry_point(std::span<const double> score) const {
  double largest = 0;
  for (std::size_t j = 0; j < size(); j += width(j)) {
    if (factors[j] > 0) largest = std::max(largest, block(j, 1).length(score) / factors[j]);
  }
  return largest;
}

Penalty Penalty::in_fold(std::span<const double> variances) const {
  Penalty fold = *this;
  for (std::size_t j = 0; j < size(); j += width(j)) {
    // The mean over a block does not change when the block is rotated.
    const auto part = variances.subspan(j, width(j));
    const double variance =
        std::accumulate(part.begin(), part.end(), 0.0) / static_cast<double>(part.size());
    fold.factors[j] = variance > 1e-10 ? factors[j] * std::sqrt(variance) : excluded;
    if (!ridges.empty()) fold.ridges[j] *= variance;
  }
  return fold;
}

void Penalty::mix_in_ridge(double l1_ratio) {
  if (l1_ratio == 1) return;
  ridges.resize(size());
  for (std::size_t j = 0; j < size(); ++j) {
    ridges[j] = factors[j] == 0 ? 0 : 1 - l1_ratio;
    factors[j] *= l1_ratio;
  }
}

void Penalty::divide_ridges(double divisor) {
  if (!(divisor > 0)) return;
  for (double& ridge : ridges) ridge /= divisor;
}

void Penalty::append_free_column() {
  factors.push_back(0);
  if (!ridges.empty()) ridges.push_back(0);
  if (!widths.empty()) widths.push_back(1);
}

}  // namespace fission::detail
