#include "numeric/standardised.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "numeric/checks.hpp"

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
  for (std::size_t row = 0; row < x.rows(); ++row) {
    if (x(row, first) != x(row, second)) return false;
  }
  return true;
}

}  // namespace

Standardised::Standardised(MatrixView x, std::vector<double> weights, const Team& team)
    : x_(x), weights_(std::move(weights)), means_(x.columns()), inverse_scales_(x.columns()) {
  const std::size_t n = rows();
  const auto count = static_cast<double>(n);
  const double average = std::accumulate(weights_.begin(), weights_.end(), 0.0) / count;
  for (double& weight : weights_) weight /= average;

  team.run_ranges(columns(), 32, 4 * n * columns(), [&](std::size_t begin, std::size_t end) {
    std::vector<double> values(n);
    for (std::size_t j = begin; j < end; ++j) {
      // Measuring from the first value makes a constant column exactly zero.
      const double origin = x(0, j);
      for (std::size_t i = 0; i < n; ++i) values[i] = x(i, j) - origin;
      const double shift = team.kernels().dot(values.data(), weights_.data(), n) / count;
      means_[j] = origin + shift;
      if (std::all_of(values.begin(), values.end(), [](double v) { return v == 0; })) continue;
      for (double& value : values) value = (value - shift) * (value - shift);
      const double variance = team.kernels().dot(values.data(), weights_.data(), n) / count;
      if (!std::isnormal(variance)) refuse_column(x, j);
      inverse_scales_[j] = 1 / std::sqrt(variance);
    }
  });
}

std::vector<std::size_t> Standardised::duplicates(std::span<const std::size_t> first) const {
  // A fingerprint from irregular weights tells apart columns with equal moments, such as dummies.
  const auto fingerprint = [&](std::size_t column) {
    double sum = 0;
    for (std::size_t i = 0; i < rows(); ++i) sum += x_(i, column) / (static_cast<double>(i) + 1.7);
    return sum;
  };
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
      const auto [match, fresh] = seen.emplace(fingerprint(column), column);
      if (!fresh && same_values(x_, match->second, column)) copies.push_back(column);
    }
  }
  std::sort(copies.begin(), copies.end());
  return copies;
}

Panel Standardised::gram(std::span<const std::size_t> rows, std::span<const double> y,
                         const Team& team) const {
  constexpr std::size_t block_rows = 512;
  const std::size_t p = columns();
  Panel gram(p + 2, p + 2);
  Panel block(std::min(block_rows, (rows.size() + 7) / 8 * 8), p + 2);
  for (std::size_t begin = 0; begin < rows.size(); begin += block_rows) {
    team.check_stop();
    const auto part = rows.subspan(begin, std::min(block_rows, rows.size() - begin));
    if (begin > 0 && part.size() < block_rows) block.set_zero();
    double* roots = block[p];
    for (std::size_t i = 0; i < part.size(); ++i) {
      roots[i] = std::sqrt(weights_[part[i]]);
      block[p + 1][i] = roots[i] * y[part[i]];
    }
    for (std::size_t j = 0; j < p; ++j) {
      double* column = block[j];
      const double mean = means_[j];
      const double scale = inverse_scales_[j];
      for (std::size_t i = 0; i < part.size(); ++i) {
        column[i] = (x_(part[i], j) - mean) * scale * roots[i];
      }
    }
    // The zeros up to a whole vector spare the kernel its scalar tail.
    add_lower_cross(team.kernels(), block.all(), block.all(), 0, (part.size() + 7) / 8 * 8, gram);
  }
  return gram;
}

}  // namespace fission::detail
