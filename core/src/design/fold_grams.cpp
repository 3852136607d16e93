#include "design/fold_grams.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/huge_pages.hpp"
#include "design/column_parts.hpp"
#include "design/grams.hpp"

namespace fission::detail {
namespace {

/// Each wave of folds reads all of x. Their workspace may be about as large as x is.
std::size_t folds_at_once(const Standardised& x, std::size_t folds, const Team& team) {
  if (x.original().sparse()) return team.threads();
  const std::size_t most = std::max<std::size_t>(1, x.rows() / (x.columns() + 512));
  const std::size_t waves = (folds + most - 1) / most;
  return std::max(team.threads(), (folds + waves - 1) / waves);
}

std::vector<double> lower_triangle(const Panel& gram) {
  const std::size_t size = gram.rows();
  std::vector<double> kept;
  kept.reserve(size * (size + 1) / 2);
  prefer_huge_pages(kept.data(), kept.capacity() * sizeof(double));
  for (std::size_t j = 0; j < size; ++j) kept.insert(kept.end(), gram[j] + j, gram[j] + size);
  return kept;
}

}  // namespace

FoldProducts::FoldProducts(const Standardised& x, Folds rows, std::span<const double> y,
                           const Team& team)
    : folds(std::move(rows)) {
  const std::size_t n = x.rows();
  const std::size_t size = x.columns() + 2;
  if (folds.empty()) {
    total = whole_gram(x, y, team);
    return;
  }
  if (folds.size() * size <= 2 * n) packed.resize(folds.size());
  total = Panel(size, size);
  const std::size_t wave = folds_at_once(x, folds.size(), team);
  for (std::size_t first = 0; first < folds.size(); first += wave) {
    const std::size_t count = std::min(wave, folds.size() - first);
    const std::vector<Panel> found = grams(x, RowSets(folds).subspan(first, count), y, team);
    if (!packed.empty()) {
      team.run(count, count * size * size,
               [&](std::size_t k) { packed[first + k] = lower_triangle(found[k]); });
    }
    team.run_ranges(size, 64, count * size * size, [&](std::size_t begin, std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) {
        for (const Panel& gram : found)
          team.kernels().add_scaled(1, gram[j] + j, total[j] + j, size - j);
      }
    });
  }
}

FoldGrams::FoldGrams(const Standardised& x, const Folds& folds, std::span<const double> y,
                     const Team& team)
    : x_(x), y_(y), team_(team), products_(x.fold_products) {
  if (products_ && products_->folds == folds) {
    multiply_by_response();
  } else {
    products_ = std::make_shared<const FoldProducts>(x, folds, y, team);
  }
}

void FoldGrams::multiply_by_response() {
  const std::size_t p = x_.columns();
  const Folds& folds = products_->folds;
  const std::size_t n = x_.rows();
  with_y_ = Matrix(folds.size(), p + 2);
  std::vector<double> weighted(n);
  std::vector<std::size_t> fold_of_row(n);
  for (std::size_t k = 0; k < folds.size(); ++k) {
    for (const std::size_t i : folds[k]) {
      fold_of_row[i] = k;
      weighted[i] = x_.weights()[i] * y_[i];
      with_y_(k, p) += weighted[i];
      with_y_(k, p + 1) += weighted[i] * y_[i];
    }
  }
  team_.run_ranges(p, 16, 4 * p * n, [&](std::size_t begin, std::size_t end) {
    ColumnParts parts(x_.original());
    for (std::size_t first = 0; first < n; first += ColumnParts::most_rows) {
      for (std::size_t j = begin; j < end; ++j) {
        const auto values = parts(j, first);
        const double mean = x_.mean(j);
        const double scale = x_.inverse_scale(j);
        double* sums = with_y_.column(j).data();
        for (std::size_t i = 0; i < values.size(); ++i)
          sums[fold_of_row[first + i]] += (values[i] - mean) * scale * weighted[first + i];
      }
    }
  });
  total_ = Panel(products_->total);
  for (std::size_t j = 0; j < p + 2; ++j) {
    const auto sums = with_y_.column(j);
    total_[j][p + 1] = std::accumulate(sums.begin(), sums.end(), 0.0);
  }
}

Panel FoldGrams::fold(std::size_t index) const {
  if (products_->packed.empty())
    return std::move(grams(x_, {&products_->folds[index], 1}, y_, team_)[0]);
  const std::size_t size = x_.columns() + 2;
  Panel gram(size, size);
  const double* from = products_->packed[index].data();
  for (std::size_t j = 0; j < size; ++j) {
    std::copy_n(from, size - j, gram[j] + j);
    from += size - j;
    if (!with_y_.empty()) gram[j][size - 1] = with_y_(index, j);
  }
  return gram;
}

}  // namespace fission::detail
