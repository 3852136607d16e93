#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lasso/penalty.hpp"
#include "numeric/panel.hpp"
#include "numeric/team.hpp"
#include "numeric/updatable_cholesky.hpp"

namespace fission::detail {

/// Minimises b' H b / 2 - c' b + sum threshold_j |b_j| from a warm start.
///
/// Coordinate descent is quickest for nearly uncorrelated columns, and crawls otherwise. Once it
/// has cost a fair part of a factorisation, exact steps on the nonzero set take over.
class QuadraticLasso {
 public:
  explicit QuadraticLasso(const Team& team) : team_(&team), factor_(team.kernels()) {}

  /// `score` is c - H beta on entry and on exit. H may grow between calls, but any other change
  /// to it needs a `reset`. Returns whether every violation came within `tolerance`.
  bool solve(const Panel& hessian, std::span<const double> thresholds, double tolerance,
             std::span<double> beta, std::span<double> score);
  /// The same for any blocks. Those that are not the plain lasso's go to `solve_blocks`.
  bool solve(const Panel& hessian, std::span<const Block> blocks, double tolerance,
             std::span<double> beta, std::span<double> score);
  void reset();

 private:
  struct State {
    const Panel& hessian;
    std::span<const double> thresholds;
    std::span<double> beta;
    std::span<double> score;
  };

  void move_to(const State& state, std::size_t j, double value) const;
  std::size_t sweep(const State& state, double tolerance) const;
  // These two return false if a nonzero coefficient had to stay out of the factor.
  bool match_factor_to_support(const State& state);
  bool enter_factor(const State& state, std::size_t j);
  void leave_factor(std::size_t position);
  void exact_step(const State& state);

  const Team* team_;
  UpdatableCholesky factor_;
  std::vector<std::size_t> factored_;
};

}  // namespace fission::detail
