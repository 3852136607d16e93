#include "design/grams.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "design/sparse_standardised.hpp"

namespace fission::detail {
namespace {

/// The next few rows of one set, times the roots of their weights.
class RowBlock {
 public:
  static constexpr std::size_t most_rows = 512;

  RowBlock(const Standardised& x, std::span<const std::size_t> set)
      : x_(x), rest_(set), values_(std::min(most_rows, padded(set.size())), x.columns() + 2) {}

  /// Returns the number of rows, whose predictors are still to be filled in.
  std::size_t advance(std::span<const double> y) {
    rows_ = rest_.first(std::min(most_rows, rest_.size()));
    rest_ = rest_.subspan(rows_.size());
    for (double* column : values_.writable())
      std::fill(column + rows_.size(), column + padded(rows_.size()), 0.0);
    double* roots = values_[x_.columns()];
    double* response = values_[x_.columns() + 1];
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      roots[i] = std::sqrt(x_.weights()[rows_[i]]);
      response[i] = roots[i] * y[rows_[i]];
    }
    return rows_.size();
  }

  void fill(std::size_t column) {
    const MatrixView x = x_.original();
    const double mean = x_.mean(column);
    const double scale = x_.inverse_scale(column);
    const double* roots = values_[x.columns()];
    double* to = values_[column];
    const auto take = [&](auto value) {
      for (std::size_t i = 0; i < rows_.size(); ++i)
        to[i] = (value(rows_[i]) - mean) * scale * roots[i];
    };
    if (const double* from = x.contiguous(column)) {
      take([from](std::size_t row) { return from[row]; });
    } else {
      take([&](std::size_t row) { return x(row, column); });
    }
  }

  void add_band(const Kernels& kernels, std::size_t band, Panel& gram) const {
    add_band_cross(kernels, values_.all(), values_.all(), band * lower_cross_band, 0,
                   padded(rows_.size()), gram);
  }

 private:
  /// Zeros up to a whole vector spare the kernel its scalar tail.
  static std::size_t padded(std::size_t rows) { return (rows + 7) / 8 * 8; }

  const Standardised& x_;
  std::span<const std::size_t> rest_;
  std::span<const std::size_t> rows_;
  Panel values_;
};

std::vector<Panel> dense_grams(const Standardised& x, RowSets sets, std::span<const double> y,
                               const Team& team) {
  const std::size_t p = x.columns();
  std::vector<Panel> found;
  std::vector<RowBlock> blocks;
  found.reserve(sets.size());
  blocks.reserve(sets.size());
  for (const auto& set : sets) {
    found.emplace_back(p + 2, p + 2);
    blocks.emplace_back(x, set);
  }
  const std::size_t bands = (p + 1) / lower_cross_band + 1;
  for (;;) {
    std::size_t rows = 0;
    for (RowBlock& block : blocks) rows += block.advance(y);
    if (rows == 0) return found;
    team.run_ranges(p, 8, 4 * p * rows, [&](std::size_t first, std::size_t last) {
      for (std::size_t j = first; j < last; ++j) {
        for (RowBlock& block : blocks) block.fill(j);
      }
    });
    // The longest bands go first.
    team.run(blocks.size() * bands, p * p * rows / 4, [&](std::size_t task) {
      const std::size_t k = task / bands;
      blocks[k].add_band(team.kernels(), bands - 1 - task % bands, found[k]);
    });
  }
}

Panel sparse_gram(const Standardised& x, std::span<const std::size_t> rows,
                  std::span<const double> y, const Team& team) {
  const std::size_t p = x.columns();
  const ShiftedSparse by_rows = standardised_rows(x, rows);
  const SparseMatrix<double> by_columns = with_other_lines(by_rows.stored);
  const std::vector<double>& shifts = by_rows.shifts;
  Panel gram(p + 2, p + 2);
  for (const std::size_t row : rows) {
    const double weight = x.weights()[row];
    gram[p][p] += weight;
    gram[p][p + 1] += weight * y[row];
    gram[p + 1][p + 1] += weight * y[row] * y[row];
  }
  std::vector<double> sums(p);
  const std::size_t operations = p * p / 4 + 20 * by_columns.values.size();
  team.run_ranges(p, 64, operations, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      const auto [places, own] = line_entries(by_columns, j);
      double* products = gram[j];
      for (std::size_t e = 0; e < places.size(); ++e) {
        const auto i = static_cast<std::size_t>(places[e]);
        const double weighted = x.weights()[rows[i]] * own[e];
        const auto [columns, values] = line_entries(by_rows.stored, i);
        for (std::size_t b = columns.size(); b-- > 0 && std::cmp_greater_equal(columns[b], j);)
          products[columns[b]] += weighted * values[b];
        sums[j] += weighted;
        products[p + 1] += weighted * y[rows[i]];
      }
    }
  });
  team.run_ranges(p, 64, p * p / 2, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      gram[j][p] = sums[j] - shifts[j] * gram[p][p];
      gram[j][p + 1] -= shifts[j] * gram[p][p + 1];
      team.kernels().add_scaled(-gram[j][p], &shifts[j], gram[j] + j, p - j);
      team.kernels().add_scaled(-shifts[j], &sums[j], gram[j] + j, p - j);
    }
  });
  return gram;
}

}  // namespace

std::vector<Panel> grams(const Standardised& x, RowSets sets, std::span<const double> y,
                         const Team& team) {
  if (!x.original().sparse()) return dense_grams(x, sets, y, team);
  std::vector<Panel> found(sets.size());
  team.run(sets.size(), sets.size() * (x.rows() + x.columns() * x.columns()),
           [&](std::size_t k) { found[k] = sparse_gram(x, sets[k], y, team); });
  return found;
}

Panel whole_gram(const Standardised& x, std::span<const double> y, const Team& team) {
  std::vector<std::size_t> rows(x.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return std::move(grams(x, {&rows, 1}, y, team)[0]);
}

}  // namespace fission::detail
