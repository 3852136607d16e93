#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "lasso/fold_columns.hpp"

namespace fission::detail {
namespace {

using Singles = std::vector<float>;

/// Only rough steps descend on dense columns, and their results are checked in double precision.
/// The weights are held relative to the largest, and the change relative to its first step, since
/// their own sizes may be out of a float's range.
class DenseChange final : public FitChange {
 public:
  DenseChange(std::span<const Singles> x, std::span<const double> weights, const Kernels& kernels)
      : x_(x),
        kernels_(kernels),
        weight_unit_(std::ranges::max(weights)),
        weights_(weights.size()),
        weighted_change_(weights.size()),
        scratch_(weights.size()) {
    // Subnormal numbers are slow.
    for (std::size_t i = 0; i < weights.size(); ++i) {
      if (weights[i] > 1e-15 * weight_unit_)
        weights_[i] = static_cast<float>(weights[i] / weight_unit_);
    }
  }

  double curvature(std::size_t column) override {
    std::ranges::fill(scratch_, 0.0F);
    add_weighted(column, 1, scratch_);
    return weight_unit_ * times(column, scratch_);
  }
  double product(std::size_t column) override {
    return step_unit_ * (weight_unit_ * times(column, weighted_change_));
  }
  void add(std::size_t column, double step) override {
    if (step == 0) return;
    if (step_unit_ == 0) step_unit_ = step;
    add_weighted(column, static_cast<float>(step / step_unit_), weighted_change_);
  }

 private:
  double times(std::size_t column, const Singles& rows) const {
    return kernels_.dot_single(x_[column].data(), rows.data(), rows.size());
  }
  void add_weighted(std::size_t column, float scale, Singles& to) const {
    kernels_.add_product_single(scale, weights_.data(), x_[column].data(), to.data(), to.size());
  }

  std::span<const Singles> x_;
  const Kernels& kernels_;
  double weight_unit_;
  double step_unit_ = 0;
  Singles weights_;
  Singles weighted_change_;
  Singles scratch_;
};

class DenseColumns final : public FoldColumns {
 public:
  DenseColumns(const Standardised& x, ColumnList order, std::span<const double> weights,
               std::span<const HeldOut> folds, const Team& team)
      : FoldColumns(x, folds.size()),
        team_(team),
        x_(rows_, columns()),
        lengths_(columns()),
        singles_(columns()),
        singles_made_(columns()) {
    const std::size_t p = x.columns();
    const Kernels& kernels = team.kernels();
    team.run_ranges(p, 32, 4 * rows_ * p, [&](std::size_t begin, std::size_t end) {
      std::vector<double> scratch(rows_);
      for (std::size_t j = begin; j < end; ++j) {
        x.original().copy_column(j, scratch);
        const double mean = x.mean(j);
        const double scale = x.inverse_scale(j);
        double* column = x_[j];
        for (std::size_t i = 0; i < rows_; ++i) column[i] = (scratch[order[i]] - mean) * scale;
        lengths_[j] = std::sqrt(kernels.dot(column, column, rows_));
        for (std::size_t i = 0; i < rows_; ++i) scratch[i] = weights[i] * column[i];
        for (std::size_t k = 0; k < folds.size(); ++k) {
          const auto [first, last] = folds[k];
          sums_(j, k) = kernels.dot(column + first, &weights[first], last - first);
          squares_(j, k) = kernels.dot(column + first, &scratch[first], last - first);
        }
      }
    });
    std::fill_n(x_[p], rows_, 1.0);
    lengths_[p] = std::sqrt(static_cast<double>(rows_));
  }

  std::size_t column_cost() const override { return rows_; }
  std::span<const double> lengths() const override { return lengths_; }
  std::size_t rows_at_once() const override { return 512; }

  void combine(ColumnList columns, const Matrix& coefficients, std::span<double* const> out,
               std::size_t begin, std::size_t end) const override {
    std::vector<const double*> used(columns.size());
    for (std::size_t k = 0; k < used.size(); ++k) used[k] = x_[columns[k]];
    for (double* values : out) std::fill(values + begin, values + end, 0.0);
    team_.kernels().combine(used, coefficients.values().data(), used.size(), out, begin, end);
  }

  void cross(ColumnList columns, Columns vectors, std::span<const double> scales,
             std::span<double* const> out) const override {
    constexpr std::size_t most = 96;
    // Few columns take narrow blocks, so that threads still have several to share.
    const std::size_t width = columns.size() < 8 * most ? most / 4 : most;
    const auto block = [&](std::size_t begin, std::size_t end) {
      const auto part = columns.subspan(begin, end - begin);
      std::array<const double*, most> predictors{};
      for (std::size_t j = 0; j < part.size(); ++j) predictors[j] = x_[part[j]];
      Matrix found(part.size(), vectors.size());
      team_.kernels().cross(std::span(predictors).first(part.size()), vectors, 0, rows_,
                            found.values().data(), found.rows());
      for (std::size_t k = 0; k < vectors.size(); ++k) {
        for (std::size_t j = 0; j < part.size(); ++j) out[k][part[j]] = scales[k] * found(j, k);
      }
    };
    team_.run_ranges(columns.size(), width, rows_ * columns.size() * (vectors.size() + 8) / 8,
                     block);
  }

  void products(ColumnList columns, std::size_t from, std::span<const double> weights,
                Panel& out) const override {
    const std::size_t size = columns.size();
    const std::size_t width = size > 300 ? 96 : 24;
    Panel weighted(std::min(rows_at_once(), rows_), std::min(width, size - from));
    std::vector<const double*> plain(size);
    for (std::size_t row = 0; row < rows_; row += rows_at_once()) {
      team_.check_stop();
      const std::size_t length = std::min(rows_at_once(), rows_ - row);
      for (std::size_t j = 0; j < size; ++j) plain[j] = x_[columns[j]] + row;
      for (std::size_t first = from; first < size; first += width) {
        const std::size_t last = std::min(size, first + width);
        for (std::size_t j = first; j < last; ++j) {
          double* to = weighted[j - first];
          for (std::size_t i = 0; i < length; ++i) to[i] = weights[row + i] * plain[j][i];
        }
        team_.kernels().cross(Columns(plain).first(last), weighted.all().first(last - first), 0,
                              length, out[first], out.stride());
      }
    }
  }

  std::unique_ptr<FitChange> track_change(ColumnList columns,
                                          std::span<const double> weights) const override {
    for (const std::size_t j : columns)
      std::call_once(singles_made_[j], [&] { singles_[j].assign(x_[j], x_[j] + rows_); });
    return std::make_unique<DenseChange>(singles_, weights, team_.kernels());
  }

 private:
  const Team& team_;
  Panel x_;
  std::vector<double> lengths_;
  mutable std::vector<Singles> singles_;  ///< Each column is copied when descent first needs it.
  mutable std::vector<std::once_flag> singles_made_;
};

}  // namespace

std::unique_ptr<FoldColumns> dense_fold_columns(const Standardised& x, ColumnList order,
                                                std::span<const double> weights,
                                                std::span<const HeldOut> folds, const Team& team) {
  return std::make_unique<DenseColumns>(x, order, weights, folds, team);
}

}  // namespace fission::detail
