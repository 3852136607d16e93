#include "design/standardised.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

#include "base/checks.hpp"
#include "design/column_parts.hpp"
#include "design/model_matrix.hpp"
#include "design/sparse_standardised.hpp"

namespace fission::detail {
namespace {

[[noreturn]] void refuse_column(MatrixView x, std::size_t column) {
  for (std::size_t row = 0; row < x.rows(); ++row) {
    if (!std::isfinite(x(row, column))) {
      throw DataError({"predictors", row, column},
                      message("the value is ", x(row, column), ", but must be a finite number"));
    }
  }
  throw DataError({"predictors", std::nullopt, column},
                  "the values are too large or too small to square; change their units");
}

bool same_values(MatrixView x, std::size_t first, std::size_t second) {
  if (x.sparse() && std::ranges::equal(x.entries(first).rows, x.entries(second).rows))
    return std::ranges::equal(x.entries(first).values, x.entries(second).values);
  std::vector<double> one(x.rows());
  std::vector<double> other(x.rows());
  x.copy_column(first, one);
  x.copy_column(second, other);
  return one == other;
}

/// Irregular weights tell apart columns with equal moments, such as dummies.
double fingerprint(MatrixView x, std::size_t column) {
  double sum = 0;
  if (x.sparse()) {
    const auto [rows, values] = x.entries(column);
    for (std::size_t k = 0; k < rows.size(); ++k) sum += values[k] / (rows[k] + 1.7);
    return sum;
  }
  for (std::size_t i = 0; i < x.rows(); ++i) sum += x(i, column) / (static_cast<double>(i) + 1.7);
  return sum;
}

struct ColumnMoments {
  double mean = 0;
  std::optional<double> variance{};  ///< Absent for a constant column.
};

/// The weights average 1. `values` are overwritten.
ColumnMoments dense_moments(std::span<double> values, std::span<const double> weights,
                            const Kernels& kernels) {
  const std::size_t n = values.size();
  // Measuring from the first value makes a constant column exactly zero.
  const double origin = values[0];
  for (double& value : values) value -= origin;
  if (std::ranges::all_of(values, [](double v) { return v == 0; })) return {origin};
  const double shift = kernels.dot(values.data(), weights.data(), n) / static_cast<double>(n);
  for (double& value : values) value = (value - shift) * (value - shift);
  return {origin + shift, kernels.dot(values.data(), weights.data(), n) / static_cast<double>(n)};
}

/// For a column that is mostly zeros.
ColumnMoments sparse_moments(ColumnEntries column, std::span<const double> weights) {
  const auto [rows, values] = column;
  if (std::ranges::all_of(values, [](double v) { return v == 0; })) return {};
  const auto n = static_cast<double>(weights.size());
  const double mean = sparse_dot(column, weights.data()) / n;
  double squares = 0;
  double weight_of_zeros = n;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const double weight = weights[static_cast<std::size_t>(rows[k])];
    squares += weight * (values[k] - mean) * (values[k] - mean);
    weight_of_zeros -= weight;
  }
  return {mean, (squares + std::max(0.0, weight_of_zeros) * mean * mean) / n};
}

}  // namespace

Standardised::Standardised(MatrixView x, std::vector<double> weights, const Team& team)
    : x_(x), weights_(std::move(weights)), means_(x.columns()), inverse_scales_(x.columns()) {
  const std::size_t n = rows();
  const auto count = static_cast<double>(n);
  const double average = std::accumulate(weights_.begin(), weights_.end(), 0.0) / count;
  for (double& weight : weights_) weight /= average;

  team.run_ranges(columns(), 32, 4 * n * columns(), [&](std::size_t begin, std::size_t end) {
    std::vector<double> values;
    const auto moments_of = [&](std::size_t j) {
      if (mostly_zeros(x, j)) {
        return sparse_moments(x.entries(j), weights_);
      }
      values.resize(n);
      x.copy_column(j, values);
      return dense_moments(values, weights_, team.kernels());
    };
    for (std::size_t j = begin; j < end; ++j) {
      const auto [mean, variance] = moments_of(j);
      means_[j] = mean;
      if (!variance) continue;
      if (!std::isnormal(*variance)) refuse_column(x, j);
      inverse_scales_[j] = 1 / std::sqrt(*variance);
    }
  });
}

void Standardised::add_fit(std::span<const double> beta, std::span<double> to,
                           const Team& team) const {
  if (x_.sparse()) return add_sparse_fit(beta, to);
  const auto add_rows = [&](std::size_t first, std::size_t /*last*/) {
    ColumnParts parts(x_);
    double* sums = &to[first];
    for (std::size_t j = 0; j < columns(); ++j) {
      const double slope = beta[j] * inverse_scales_[j];
      if (slope == 0) continue;
      const double mean = means_[j];
      const auto values = parts(j, first);
      for (std::size_t i = 0; i < values.size(); ++i) sums[i] += slope * (values[i] - mean);
    }
  };
  team.run_ranges(rows(), ColumnParts::most_rows, rows() * columns(), add_rows);
}

void Standardised::add_sparse_fit(std::span<const double> beta, std::span<double> to) const {
  std::vector<double> values(rows());
  double level = 0;
  for (std::size_t j = 0; j < columns(); ++j) {
    const double slope = beta[j] * inverse_scales_[j];
    if (slope == 0) continue;
    if (mostly_zeros(x_, j)) {
      add_columns(x_, {&j, 1}, {&slope, 1}, to);
      level -= slope * means_[j];
      continue;
    }
    x_.copy_column(j, values);
    const double mean = means_[j];
    for (std::size_t i = 0; i < to.size(); ++i) to[i] += slope * (values[i] - mean);
  }
  for (double& value : to) value += level;
}

std::vector<std::size_t> Standardised::duplicates(std::span<const std::size_t> first) const {
  std::vector<bool> preferred(columns());
  for (const std::size_t column : first) preferred[column] = true;
  std::vector<std::tuple<double, double, bool, std::size_t>> order;
  for (std::size_t j = 0; j < columns(); ++j) {
    if (!constant(j)) order.emplace_back(means_[j], inverse_scales_[j], !preferred[j], j);
  }
  std::sort(order.begin(), order.end());

  std::vector<std::size_t> copies;
  for (std::size_t begin = 0, end = 0; begin < order.size(); begin = end) {
    while (end < order.size() && std::get<0>(order[end]) == std::get<0>(order[begin]) &&
           std::get<1>(order[end]) == std::get<1>(order[begin])) {
      ++end;
    }
    if (end - begin == 1) continue;
    std::map<double, std::size_t> seen;
    for (std::size_t k = begin; k < end; ++k) {
      const std::size_t column = std::get<3>(order[k]);
      const auto [match, fresh] = seen.emplace(fingerprint(x_, column), column);
      if (!fresh && same_values(x_, match->second, column)) copies.push_back(column);
    }
  }
  std::sort(copies.begin(), copies.end());
  return copies;
}

}  // namespace fission::detail
