#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "lasso/fold_design.hpp"
#include "lasso/quadratic_lasso.hpp"
#include "numeric/panel.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The columns that survived screening, and the quadratic problem that they make under some
/// curvature of the loss.
class WorkingSet {
 public:
  explicit WorkingSet(const FoldDesign& design)
      : x_(&design.x()), team_(&design.team()), member_(design.size()), solver_(*team_) {}
  /// A copy starts without the Hessian, which it may never need.
  WorkingSet(const WorkingSet& other);
  WorkingSet(WorkingSet&&) = default;

  std::span<const std::size_t> columns() const { return columns_; }
  bool contains(std::size_t column) const { return member_[column] != 0; }
  /// Adds `count` neighbouring columns.
  void add(std::size_t first, std::size_t count);
  /// Shrinks the set to these columns, which changes their positions.
  void restrict_to(std::span<const std::size_t> columns);
  void set_curvature(std::shared_ptr<const Hessian> curvature);

  /// Says that the next calls are for a new penalty. A `rough` one should take only a few sweeps.
  void start_step(bool rough);
  /// As `QuadraticLasso::solve`, with everything given by position in the set, but `score` is
  /// overwritten. The first call of a step may stop a little short of the tolerance.
  /// Returns false if the Hessian is too flat in some direction to reach it.
  bool solve(std::span<const Block> blocks, double tolerance, std::span<double> beta,
             std::span<double> score);

 private:
  void forget_products();
  /// Coordinate descent without the Hessian, for blocks of one column. Returns whether `sweeps` in
  /// all were enough. If not, `score` is left matching `beta`.
  bool descend(std::span<const Block> blocks, double tolerance, std::size_t sweeps,
               std::span<double> beta, std::span<double> score);
  /// Computes whatever products the changes since the last call need.
  const Panel& hessian();

  const FoldColumns* x_;
  const Team* team_;
  std::vector<std::size_t> columns_;
  std::vector<char> member_;
  std::shared_ptr<const Hessian> curvature_;
  std::vector<double> curvatures_;  ///< For descent, by position. 0 until needed.
  Panel hessian_;
  std::size_t computed_ = 0;
  QuadraticLasso solver_;
  bool descent_crawls_ = false;
  bool rough_ = false;
  std::size_t calls_ = 0;   ///< In this step.
  std::size_t sweeps_ = 0;  ///< Of descent, in this step.
};

}  // namespace fission::detail
