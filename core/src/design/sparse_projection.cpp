#include "design/sparse_projection.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "design/sparse_standardised.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/panel.hpp"

namespace fission::detail {
namespace {

/// A column with less than this share of its square left is determined.
constexpr double determined_share = 1e-13;
/// A difference of squares below this share of them has lost digits, and is found afresh.
constexpr double cancelled_share = 1e-6;

}  // namespace

// The intercept absorbs any centring, so a column that is mostly zeros needs none.
template <class Take>
void SparseProjection::for_each_entry(std::size_t column, Take take) const {
  if (x_->constant(column)) return;
  const auto [rows, values] = x_->original().entries(column);
  const double scale = x_->inverse_scale(column);
  if (mostly_zeros(x_->original(), column)) {
    for (std::size_t e = 0; e < rows.size(); ++e) {
      const auto i = static_cast<std::size_t>(rows[e]);
      take(i, roots_[i] * values[e] * scale);
    }
    return;
  }
  const double mean = x_->mean(column);
  for (std::size_t i = 0, e = 0; i < roots_.size(); ++i) {
    const double value = e < rows.size() && std::cmp_equal(rows[e], i) ? values[e++] : 0;
    take(i, roots_[i] * (value - mean) * scale);
  }
}

template <class Task>
void SparseProjection::for_ranges(std::size_t passes, Task task) const {
  team_->run_ranges(x_->columns(), 256, 8 * passes * (x_->rows() + x_->columns()), task);
}

SparseProjection::SparseProjection(const Standardised& x, std::vector<double> roots,
                                   std::span<const std::size_t> added, const Team& team)
    : x_(&x), team_(&team), roots_(std::move(roots)), held_(x.columns()), centred_(x.columns()) {
  const double total = std::pow(norm(roots_), 2);
  for (std::size_t j = 0; j < x.columns(); ++j) {
    double sum = 0;
    for_each_entry(j, [&](std::size_t i, double value) {
      held_[j] += value * value;
      sum += roots_[i] * value;
    });
    const double shift = mostly_zeros(x.original(), j) ? x.mean(j) * x.inverse_scale(j) : 0;
    centred_[j] = held_[j] + shift * (shift * total - 2 * sum);
  }
  left_ = held_;
  add_direction(roots_);
  for (const std::size_t j : added) add(j);
}

void SparseProjection::add(std::size_t column) {
  if (left_[column] == 0) return;
  left_[column] = 0;
  add_direction(rest(column));
}

void SparseProjection::add_direction(std::vector<double> direction) {
  team_->check_stop();
  const double length = norm(direction);
  if (!(length > 0)) return;
  for (double& value : direction) value /= length;
  along_.push_back(products(direction));
  basis_.push_back(std::move(direction));
  for (std::size_t j = 0; j < left_.size(); ++j) {
    if (left_[j] == 0) continue;
    left_[j] -= along_.back()[j] * along_.back()[j];
    if (left_[j] < cancelled_share * held_[j]) left_[j] = std::pow(norm(rest(j)), 2);
    if (!(left_[j] > determined_share * centred_[j])) left_[j] = 0;
  }
}

void SparseProjection::remove_from(std::span<double> values) const {
  const Kernels& kernels = team_->kernels();
  const std::size_t n = values.size();
  // A pass that takes most of the length leaves rounding errors along the basis.
  for (int pass = 0; pass < 2; ++pass) {
    const double before = norm(values);
    for (const std::vector<double>& direction : basis_) {
      kernels.add_scaled(-kernels.dot(direction.data(), values.data(), n), direction.data(),
                         values.data(), n);
    }
    if (norm(values) > before / 2) return;
  }
}

std::vector<double> SparseProjection::rest(std::size_t column) const {
  std::vector<double> values(roots_.size());
  for_each_entry(column, [&](std::size_t i, double value) { values[i] = value; });
  remove_from(values);
  return values;
}

std::vector<double> SparseProjection::products(std::span<const double> residuals) const {
  std::vector<double> result(x_->columns());
  for_ranges(1, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      double sum = 0;
      for_each_entry(j, [&](std::size_t i, double value) { sum += value * residuals[i]; });
      result[j] = sum;
    }
  });
  return result;
}

// A rest is its column less the basis times c. With a and B for their sums in the units, the result
// is |a - B c|^2, in which a is as sparse as the column.
std::vector<double> SparseProjection::squares_by_unit(const Units& units,
                                                      std::span<const double> values) const {
  const std::size_t count = basis_.size();
  Matrix sums(units.count(), count);
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = 0; i < values.size(); ++i)
      sums(units.of(i), k) += basis_[k][i] * values[i];
  }
  const Panel gram = scaled_gram(sums, {});
  std::vector<double> result(x_->columns());
  for_ranges(count, [&](std::size_t begin, std::size_t end) {
    std::vector<double> in_unit(units.count());
    std::vector<double> along(count);
    std::vector<std::pair<std::size_t, double>> own;
    for (std::size_t j = begin; j < end; ++j) {
      if (left_[j] == 0) continue;
      own.clear();
      for_each_entry(j, [&](std::size_t i, double x) { in_unit[units.of(i)] += x * values[i]; });
      for_each_entry(j, [&](std::size_t i, double) {
        const double sum = std::exchange(in_unit[units.of(i)], 0);
        if (sum != 0) own.emplace_back(units.of(i), sum);
      });
      double squares = 0;
      double crossed = 0;
      for (const auto& [unit, sum] : own) squares += sum * sum;
      for (std::size_t k = 0; k < count; ++k) along[k] = along_[k][j];
      for (std::size_t k = 0; k < count; ++k) {
        squares += along[k] * team_->kernels().dot(gram[k], along.data(), count);
        for (const auto& [unit, sum] : own) crossed += along[k] * sum * sums(unit, k);
      }
      result[j] = squares - 2 * crossed;
      if (result[j] > cancelled_share * squares) continue;
      const Matrix whole(MatrixView::column_major(rest(j).data(), values.size(), 1));
      result[j] = std::pow(norm(units.sums(whole, values).values()), 2);
    }
  });
  return result;
}

}  // namespace fission::detail
