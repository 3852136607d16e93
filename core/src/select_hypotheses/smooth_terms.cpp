#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "numeric/least_squares.hpp"
#include "select_hypotheses/smoother.hpp"

namespace fission::detail {
namespace {

/// A bin for each row. Equal values share one, so the rows' order plays no part.
Groups::Bins bin_by_rank(MatrixView covariates, std::size_t column, std::size_t most_bins) {
  const std::size_t n = covariates.rows();
  std::vector<std::pair<double, std::size_t>> sorted(n);
  for (std::size_t i = 0; i < n; ++i) sorted[i] = {covariates(i, column), i};
  std::ranges::sort(sorted);
  Groups::Bins bins{.of_group = std::vector<std::uint32_t>(n)};
  for (std::size_t first = 0, end = 0; first < n; first = end) {
    end = std::min(n, first + (n + most_bins - 1) / most_bins);
    // A long run of ties starts a bin of its own, rather than swallow the few values before it.
    const double last = sorted[end - 1].first;
    while (end < n && sorted[end].first == last) ++end;
    if (sorted[first].first != last && end - first > 2 * n / most_bins + 2) {
      while (sorted[end - 1].first == last) --end;
    }
    for (std::size_t k = first; k < end; ++k)
      bins.of_group[sorted[k].second] = static_cast<std::uint32_t>(bins.places.size());
    bins.places.push_back(static_cast<double>(first + end) / 2);
  }
  const double lowest = bins.places.front();
  const double range = std::max(1.0, bins.places.back() - lowest);
  for (double& place : bins.places) place = (place - lowest) / range;
  return bins;
}

std::vector<std::uint32_t> counting(std::size_t count) {
  std::vector<std::uint32_t> values(count);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

/// The first column is the constant, which is left almost free.
Matrix with_ridge(const Matrix& basis) {
  Matrix extended(basis.rows() + basis.columns(), basis.columns());
  for (std::size_t j = 0; j < basis.columns(); ++j) {
    std::ranges::copy(basis.column(j), extended.column(j).begin());
    extended(basis.rows() + j, j) = j == 0 ? 0.01 : 1;
  }
  return extended;
}

Matrix natural_splines(std::span<const double> places, std::size_t df) {
  Matrix basis(places.size(), df + 1);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto bend = [&](std::size_t k) {
      const double knot = static_cast<double>(k) / static_cast<double>(df);
      return std::pow(std::max(0.0, places[i] - knot), 3) / (1 - knot);
    };
    basis(i, 0) = 1;
    basis(i, 1) = places[i];
    for (std::size_t k = 0; k + 1 < df; ++k) basis(i, k + 2) = bend(k) - bend(df - 1);
  }
  // Orthonormal, so that the ridge is the same for every shape.
  Matrix q = Qr(take_columns(basis, independent_columns(basis))).q();
  for (double& value : q.values()) value *= std::sqrt(static_cast<double>(places.size()));
  return q;
}

Matrix gaussian_bumps(const Groups& groups) {
  constexpr std::size_t side = 7;
  Matrix basis(groups.size(), 1 + side * side);
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const auto heights = [g](const Groups::Bins& bins) {
      std::array<double, side> values{};
      for (std::size_t k = 0; k < side; ++k) {
        const double distance =
            8 * (bins.places[bins.of_group[g]] - static_cast<double>(k) / (side - 1));
        values[k] = std::exp(-distance * distance / 2);
      }
      return values;
    };
    const auto across = heights(groups.covariates[0]);
    const auto up = heights(groups.covariates[1]);
    basis(g, 0) = 1;
    for (std::size_t k = 0; k < side * side; ++k) basis(g, 1 + k) = across[k % side] * up[k / side];
  }
  return basis;
}

}  // namespace

std::vector<std::size_t> varying_columns(MatrixView covariates, std::size_t rows) {
  if (covariates.columns() > 0 && covariates.rows() != rows) {
    throw DataError({"covariates"}, message("they have ", covariates.rows(),
                                            " rows, but there are ", rows, " hypotheses"));
  }
  std::vector<std::size_t> columns;
  for (std::size_t j = 0; j < covariates.columns(); ++j) {
    bool varies = false;
    for (std::size_t i = 0; i < rows; ++i) {
      if (!squarable.contains(covariates(i, j))) {
        throw DataError({"covariates", i, j}, message("the value is ", covariates(i, j),
                                                      ", but must be ", squarable.description));
      }
      varies = varies || covariates(i, j) != covariates(0, j);
    }
    if (varies) columns.push_back(j);
  }
  return columns;
}

Groups::Groups(MatrixView all, std::size_t rows) {
  const std::vector<std::size_t> columns = varying_columns(all, rows);
  const std::size_t most_bins = columns.size() == 2 ? 64 : 512;
  for (const std::size_t j : columns) covariates.push_back(bin_by_rank(all, j, most_bins));
  if (columns.size() > 2) {
    of_row = counting(rows);
    counts.assign(rows, 1);
    return;
  }
  // Groups are numbered by their bins, not by their first rows.
  std::size_t cells = 1;
  of_row.resize(rows);
  for (const Bins& bins : covariates) {
    for (std::size_t i = 0; i < rows; ++i) of_row[i] += cells * bins.of_group[i];
    cells *= bins.places.size();
  }
  std::vector<std::uint32_t> group_of_cell(cells);
  for (const std::uint32_t cell : of_row) ++group_of_cell[cell];
  for (Bins& bins : covariates) bins.of_group.clear();
  for (std::size_t cell = 0; cell < cells; ++cell) {
    if (group_of_cell[cell] == 0) continue;
    counts.push_back(std::exchange(group_of_cell[cell], counts.size()));
    std::size_t rest = cell;
    for (Bins& bins : covariates) {
      bins.of_group.push_back(rest % bins.places.size());
      rest /= bins.places.size();
    }
  }
  for (std::uint32_t& group : of_row) group = group_of_cell[group];
}

std::vector<SmoothTerm> smooth_terms(const Groups& groups, std::size_t spline_df) {
  if (groups.covariates.size() == 2)
    return {{counting(groups.size()), with_ridge(gaussian_bumps(groups))}};
  if (groups.covariates.empty()) return {{{0}, with_ridge(natural_splines(std::array{0.0}, 1))}};
  std::vector<SmoothTerm> terms;
  terms.reserve(groups.covariates.size());
  for (const Groups::Bins& bins : groups.covariates)
    terms.push_back({bins.of_group, with_ridge(natural_splines(bins.places, spline_df))});
  return terms;
}

}  // namespace fission::detail
