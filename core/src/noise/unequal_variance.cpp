#include "noise/unequal_variance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/checks.hpp"
#include "design/column_parts.hpp"
#include "design/sparse_standardised.hpp"
#include "fission/text.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/special.hpp"

namespace fission::detail {
namespace {

struct ScoreVariance {
  double ratio = 1;
  double p_value = 1;
};

/// From the sums over rows of each one's excess share of the column's squares: times its squared
/// residual, squared, and cubed.
ScoreVariance test_excess(double excess, double second, double third) {
  if (!(1 + excess > harmful_ratio)) return {1 + excess};
  // The ratio is a weighted sum of squares, so a gamma law with its skewness gives the tail.
  const double shape = std::min(1e4, std::pow(second, 3) / (2 * third * third));
  const double deviations = excess / std::sqrt(2 * second);
  return {1 + excess, gamma_tails(shape, shape + deviations * std::sqrt(shape)).upper};
}

/// `score_variance` for a sparse column and equal weights, where the zeros all have one share.
ScoreVariance sparse_score_variance(ColumnEntries column, std::span<const double> squares) {
  const auto n = static_cast<double>(squares.size());
  const double zeros = n - static_cast<double>(column.rows.size());
  const double mean = std::accumulate(column.values.begin(), column.values.end(), 0.0) / n;
  double total = zeros * mean * mean;
  for (const double value : column.values) total += (value - mean) * (value - mean);
  if (!(total > 0)) return {};
  const double of_zero = mean * mean / total - 1 / n;
  double excess = of_zero * n;
  double second = zeros * of_zero * of_zero;
  double third = second * of_zero;
  for (std::size_t k = 0; k < column.rows.size(); ++k) {
    const double share = std::pow(column.values[k] - mean, 2) / total - 1 / n;
    excess += (share - of_zero) * squares[static_cast<std::size_t>(column.rows[k])];
    second += share * share;
    third += share * share * share;
  }
  return test_excess(excess, second, third);
}

/// `squares` are those of Gaussian residuals, scaled to average 1, and `weights` add up to 1.
/// Overwrites `column`.
ScoreVariance score_variance(std::span<double> column, std::span<const double> squares,
                             std::span<const double> weights) {
  const Kernels& kernels = best_kernels();
  const std::size_t n = column.size();
  const double origin = column[0];
  for (double& value : column) value -= origin;
  const double mean = kernels.dot(column.data(), weights.data(), n);
  for (double& value : column) value = (value - mean) * (value - mean);
  const double total = kernels.dot(column.data(), weights.data(), n);
  if (!(total > 0)) return {};
  const double scale = 1 / total;
  const double even = 1 / static_cast<double>(n);
  for (std::size_t i = 0; i < n; ++i) column[i] = weights[i] * column[i] * scale - even;
  const double excess = kernels.dot(column.data(), squares.data(), n);
  if (!(1 + excess > harmful_ratio)) return {1 + excess};
  const double second = kernels.dot(column.data(), column.data(), n);
  double third = 0;
  for (const double share : column) third += share * share * share;
  return test_excess(excess, second, third);
}

/// The `ratio` of these dense columns, roughly, from one pass. `heavy` are the `weights` times the
/// squares.
std::vector<double> rough_ratios(MatrixView x, std::size_t begin, std::size_t end,
                                 std::span<const double> weights, std::span<const double> heavy,
                                 double total_heavy) {
  // For each column: its first two moments under `weights`, and then under `heavy`.
  Matrix moments(4, end - begin);
  ColumnParts parts(x);
  std::array<std::array<double, ColumnParts::most_rows>, 2> powers;
  for (std::size_t first = 0; first < x.rows(); first += ColumnParts::most_rows) {
    for (std::size_t j = begin; j < end; ++j) {
      const double origin = x(0, j);
      const auto values = parts(j, first);
      for (std::size_t i = 0; i < values.size(); ++i) {
        powers[0][i] = values[i] - origin;
        powers[1][i] = powers[0][i] * powers[0][i];
      }
      for (std::size_t k = 0; k < 4; ++k) {
        moments(k, j - begin) += best_kernels().dot(
            powers[k % 2].data(), &(k < 2 ? weights : heavy)[first], values.size());
      }
    }
  }
  std::vector<double> ratios(end - begin);
  for (std::size_t j = 0; j < ratios.size(); ++j) {
    const double mean = moments(0, j);
    const double variance = moments(1, j) - mean * mean;
    // A first row far from the rest leaves too few digits.
    ratios[j] = variance > 1e-8 * moments(1, j)
                    ? (moments(3, j) + mean * (mean * total_heavy - 2 * moments(2, j))) / variance
                    : NAN;
  }
  return ratios;
}

}  // namespace

std::optional<UnequalVariance> find_unequal_variance(MatrixView x,
                                                     std::span<const double> residuals,
                                                     std::span<const double> weights, double chance,
                                                     const Team& team) {
  const auto n = static_cast<double>(residuals.size());
  const double size = norm(residuals) / std::sqrt(n);
  if (!(size > 0)) return {};
  std::vector<double> squares(residuals.size());
  for (std::size_t i = 0; i < squares.size(); ++i) squares[i] = std::pow(residuals[i] / size, 2);
  const bool even = std::ranges::adjacent_find(weights, std::not_equal_to()) == weights.end();
  std::vector<double> shares(x.rows(), 1 / n);
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (std::size_t i = 0; i < shares.size() && !even; ++i) shares[i] = weights[i] / total;
  std::vector<double> heavy(x.rows());
  std::ranges::transform(shares, squares, heavy.begin(), std::multiplies());
  const double total_heavy = std::accumulate(heavy.begin(), heavy.end(), 0.0);

  std::vector<ScoreVariance> tests(x.columns());
  team.run_ranges(
      x.columns(), 16, 2 * x.rows() * x.columns(), [&](std::size_t begin, std::size_t end) {
        const auto rough = x.sparse() ? std::vector<double>()
                                      : rough_ratios(x, begin, end, shares, heavy, total_heavy);
        std::vector<double> column;
        for (std::size_t j = begin; j < end; ++j) {
          if (even && mostly_zeros(x, j)) {
            tests[j] = sparse_score_variance(x.entries(j), squares);
          } else if (rough.empty() || !(rough[j - begin] < 0.99 * harmful_ratio)) {
            column.resize(x.rows());
            x.copy_column(j, column);
            tests[j] = score_variance(column, squares, shares);
          }
        }
      });
  std::optional<UnequalVariance> found;
  double least = chance / static_cast<double>(x.columns());
  for (std::size_t j = 0; j < tests.size(); ++j) {
    const auto [ratio, p_value] = tests[j];
    if (p_value < least || (found && p_value == least && ratio > found->ratio)) {
      found = {j, ratio};
      least = p_value;
    }
  }
  return found;
}

std::string describe(const UnequalVariance& found, const std::vector<std::string>& names,
                     std::size_t columns) {
  return message("the noise's size changes with ", ColumnNames(names, columns)[found.column],
                 ", which makes that coefficient's variance about ", text::rounded(found.ratio, 2),
                 " times as large");
}

}  // namespace fission::detail
