#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

namespace fission::detail {

/// The penalty factor of a column that must stay out.
inline constexpr double excluded = std::numeric_limits<double>::infinity();
/// A penalty so large that only the unpenalised columns are fitted.
inline constexpr double prohibitive = std::numeric_limits<double>::max();

inline double threshold(double lambda, double factor) {
  return factor == excluded ? excluded : lambda * factor;
}

/// How far one coefficient is from its optimality condition. `score` is minus the loss's slope.
inline double violation(double beta, double score, double limit) {
  return beta == 0 ? std::max(0.0, std::abs(score) - limit)
                   : std::abs(score - std::copysign(limit, beta));
}

/// The Euclidean length of a few neighbouring values.
double block_length(const double* values, std::size_t width);

/// Neighbouring coefficients b, which cost limit |b| + ridge |b|^2 / 2.
struct Block {
  std::size_t first = 0;
  std::size_t width = 1;
  double limit = 0;  ///< The length of score that it takes to move them from zero.
  double ridge = 0;

  double length(std::span<const double> values) const {
    return width == 1 ? std::abs(values[first]) : block_length(&values[first], width);
  }
  double cost(std::span<const double> beta) const {
    const double size = length(beta);
    return size == 0 ? 0 : size * (limit + ridge * size / 2);
  }
  /// How far they are from their optimality condition.
  double violation(std::span<const double> beta, std::span<const double> score) const;
};

/// What one fit's coefficients cost, for each unit of lambda. Each list has an entry for each
/// column, and a block's entries are read at its first.
struct Penalty {
  std::vector<double> factors{};      ///< Of the length: 0 if free, or `excluded`.
  std::vector<double> ridges{};       ///< Of half the squared length. Empty if all are 0.
  std::vector<std::size_t> widths{};  ///< Of the blocks. Empty if all are 1.

  std::size_t size() const { return factors.size(); }
  std::size_t width(std::size_t column) const { return widths.empty() ? 1 : widths[column]; }
  Block block(std::size_t column, double lambda) const {
    return {column, width(column), threshold(lambda, factors[column]),
            ridges.empty() ? 0 : lambda * ridges[column]};
  }
  /// The least lambda at which these scores leave every penalised block at zero.
  double entry_point(std::span<const double> score) const;

  /// A fold standardises on its own training rows, as glmnet does. On the shared scale that is a
  /// penalty in proportion to the columns' standard deviation there, given by their `variances`.
  Penalty in_fold(std::span<const double> variances) const;
  /// Makes the elastic net of it: this share of the penalty stays, and the rest goes on squares.
  void mix_in_ridge(double l1_ratio);
  void divide_ridges(double divisor);
  void append_free_column();
};

}  // namespace fission::detail
