#include <algorithm>
#include <numeric>

#include "design/sparse_standardised.hpp"
#include "lasso/fold_columns.hpp"

namespace fission::detail {
namespace {

/// The change has a sparse part, which is held times the weights, and a level for all rows.
class SparseChange final : public FitChange {
 public:
  SparseChange(const ShiftedSparse& x, ColumnList columns, std::span<const double> weights)
      : x_(x),
        weights_(weights),
        total_weight_(std::reduce(weights.begin(), weights.end())),
        sums_(x.shifts.size()),
        weighted_(weights.size()) {
    for (const std::size_t j : columns)
      sums_[j] = sparse_dot(line_entries(x.stored, j), weights.data());
  }

  double curvature(std::size_t column) override {
    const auto [stored, values] = line_entries(x_.stored, column);
    double squares = 0;
    for (std::size_t e = 0; e < stored.size(); ++e) {
      squares += weights_[static_cast<std::size_t>(stored[e])] * values[e] * values[e];
    }
    const double shift = x_.shifts[column];
    return squares + shift * (shift * total_weight_ - 2 * sums_[column]);
  }
  double product(std::size_t column) override {
    return sparse_dot(line_entries(x_.stored, column), weighted_.data()) + level_ * sums_[column] -
           x_.shifts[column] * (weighted_sum_ + level_ * total_weight_);
  }
  void add(std::size_t column, double step) override {
    const auto [stored, values] = line_entries(x_.stored, column);
    for (std::size_t e = 0; e < stored.size(); ++e) {
      const auto row = static_cast<std::size_t>(stored[e]);
      weighted_[row] += step * weights_[row] * values[e];
    }
    weighted_sum_ += step * sums_[column];
    level_ -= step * x_.shifts[column];
  }

 private:
  const ShiftedSparse& x_;
  std::span<const double> weights_;
  double total_weight_;
  std::vector<double> sums_;
  std::vector<double> weighted_;
  double weighted_sum_ = 0;
  double level_ = 0;
};

class SparseColumns final : public FoldColumns {
 public:
  SparseColumns(const Standardised& x, ColumnList order, std::span<const double> weights,
                std::span<const HeldOut> folds, const Team& team)
      : FoldColumns(x, folds.size()), team_(team), x_(standardised_rows(x, order)) {
    x_.stored = with_other_lines(x_.stored);
    // The column of ones stores nothing, and is all shift.
    x_.stored.offsets.push_back(x_.stored.offsets.back());
    x_.stored.columns += 1;
    x_.shifts.push_back(-1);
    for (std::size_t k = 0; k < folds.size(); ++k) {
      const auto [begin, end] = folds[k];
      const double total = std::accumulate(weights.data() + begin, weights.data() + end, 0.0);
      for (std::size_t j = 0; j < x.columns(); ++j) {
        const auto [stored, values] = within(j, begin, end);
        double first = 0;
        double second = 0;
        for (std::size_t e = 0; e < stored.size(); ++e) {
          const double weighted = weights[static_cast<std::size_t>(stored[e])] * values[e];
          first += weighted;
          second += weighted * values[e];
        }
        sums_(j, k) = first - x_.shifts[j] * total;
        squares_(j, k) = second - x_.shifts[j] * (first + sums_(j, k));
      }
    }
  }

  std::size_t column_cost() const override { return 8 * x_.stored.values.size() / columns() + 1; }
  std::size_t rows_at_once() const override { return 512 * std::max<std::size_t>(4, rows_ >> 14U); }

  void combine(ColumnList columns, const Matrix& coefficients, std::span<double* const> out,
               std::size_t begin, std::size_t end) const override {
    std::vector<ColumnEntries> parts(columns.size());
    for (std::size_t u = 0; u < columns.size(); ++u) parts[u] = within(columns[u], begin, end);
    for (std::size_t k = 0; k < out.size(); ++k) {
      double level = 0;
      for (std::size_t u = 0; u < columns.size(); ++u) {
        level -= coefficients(u, k) * x_.shifts[columns[u]];
      }
      std::fill(out[k] + begin, out[k] + end, level);
      for (std::size_t u = 0; u < columns.size(); ++u) {
        const double coefficient = coefficients(u, k);
        if (coefficient == 0) continue;
        const auto [stored, values] = parts[u];
        for (std::size_t e = 0; e < stored.size(); ++e)
          out[k][stored[e]] += coefficient * values[e];
      }
    }
  }

  void cross(ColumnList columns, Columns vectors, std::span<const double> scales,
             std::span<double* const> out) const override {
    const std::size_t operations = vectors.size() * (rows_ + columns.size() * column_cost());
    team_.run(vectors.size(), operations, [&](std::size_t k) {
      const double total = std::reduce(vectors[k], vectors[k] + rows_);
      for (const std::size_t j : columns) {
        const double stored = sparse_dot(line_entries(x_.stored, j), vectors[k]);
        out[k][j] = scales[k] * (stored - x_.shifts[j] * total);
      }
    });
  }

  void products(ColumnList columns, std::size_t from, std::span<const double> weights,
                Panel& out) const override {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    std::vector<double> sums(columns.size());
    for (std::size_t a = 0; a < columns.size(); ++a) {
      sums[a] = sparse_dot(line_entries(x_.stored, columns[a]), weights.data());
    }
    std::vector<double> spread(rows_);
    for (std::size_t b = from; b < columns.size(); ++b) {
      team_.check_stop();
      const auto [stored, values] = line_entries(x_.stored, columns[b]);
      for (std::size_t e = 0; e < stored.size(); ++e) {
        const auto row = static_cast<std::size_t>(stored[e]);
        spread[row] = weights[row] * values[e];
      }
      const double shift = x_.shifts[columns[b]];
      for (std::size_t a = 0; a <= b; ++a) {
        out[b][a] += sparse_dot(line_entries(x_.stored, columns[a]), spread.data()) -
                     shift * sums[a] - x_.shifts[columns[a]] * (sums[b] - shift * total);
      }
      for (const std::int32_t row : stored) spread[static_cast<std::size_t>(row)] = 0;
    }
  }

  std::unique_ptr<FitChange> track_change(ColumnList columns,
                                          std::span<const double> weights) const override {
    return std::make_unique<SparseChange>(x_, columns, weights);
  }

 private:
  ColumnEntries within(std::size_t column, std::size_t begin, std::size_t end) const {
    const auto [stored, values] = line_entries(x_.stored, column);
    const auto first = std::ranges::lower_bound(stored, static_cast<std::int64_t>(begin));
    const auto last = std::lower_bound(first, stored.end(), static_cast<std::int64_t>(end));
    const auto skipped = static_cast<std::size_t>(first - stored.begin());
    const auto count = static_cast<std::size_t>(last - first);
    return {stored.subspan(skipped, count), values.subspan(skipped, count)};
  }

  const Team& team_;
  ShiftedSparse x_;
};

}  // namespace

std::unique_ptr<FoldColumns> sparse_fold_columns(const Standardised& x, ColumnList order,
                                                 std::span<const double> weights,
                                                 std::span<const HeldOut> folds, const Team& team) {
  return std::make_unique<SparseColumns>(x, order, weights, folds, team);
}

}  // namespace fission::detail
