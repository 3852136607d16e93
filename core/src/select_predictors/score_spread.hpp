#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "design/standardised.hpp"
#include "fission/pieces.hpp"
#include "lasso/term_basis.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The law of a squared length of scores, as a multiple of a chi-squared with the same mean and
/// variance. That is exact when the scores are independent and alike.
struct SquaredLength {
  double mean = 0;
  double df = 1;

  double length_passed_with(double probability) const;
};

/// How much the lasso's scores vary by chance, once the intercept and the kept columns are fitted.
/// That is all that a selector may learn of the residual rule's sealed residuals.
class ScoreSpread {
 public:
  /// By the law of f, or under the residual rule by f's own residuals from the kept columns.
  ScoreSpread() = default;
  /// See `SelectionOptions::scatter`.
  explicit ScoreSpread(std::vector<double> scatter) : scatter_(std::move(scatter)) {}

  /// The standard deviation of each standardised column's score, over the number of rows, as the
  /// solver has it. 0 if the kept columns determine the column.
  std::vector<double> deviations(const Standardised& x, const SelectionPiece& piece,
                                 std::span<const std::size_t> keep, const Team& team) const;
  /// Likewise for each part of the basis.
  std::vector<SquaredLength> lengths(const TermBasis& basis, const SelectionPiece& piece,
                                     const Team& team) const;

 private:
  std::vector<double> scatter_;
};

}  // namespace fission::detail
