#pragma once

#include <array>
#include <span>
#include <vector>

#include "numeric/kernels.hpp"

namespace fission::detail {

/// Bounds every column's score without reading the columns. Scores are linear in the rows'
/// residuals, which change smoothly along the path. So the residuals are written as a mixture of
/// the last two whose scores are known, and a small rest, whose part Cauchy-Schwarz bounds.
class ScoreBounds {
 public:
  explicit ScoreBounds(const Kernels& kernels) : kernels_(&kernels) {}

  bool ready() const { return !anchors_[0].residuals.empty(); }
  /// Records residuals, and the exact score of every column.
  void anchor(std::span<const double> residuals, std::span<const double> scores);
  /// Estimates the scores. Returns the length of the part of the residuals that they leave out.
  double estimate(std::span<const double> residuals, std::span<double> scores) const;

 private:
  struct Anchor {
    std::vector<double> residuals;
    std::vector<double> scores;
  };

  const Kernels* kernels_;
  std::array<Anchor, 2> anchors_;  ///< The newer first.
};

}  // namespace fission::detail
