#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "selection/fold_design.hpp"
#include "selection/quadratic_lasso.hpp"
#include "selection/working_set.hpp"

namespace fission::detail {

/// One fold's proximal Newton iteration. It proposes a point, the caller evaluates the proposals
/// of all folds together, and `review` accepts, corrects or finishes.
class NewtonFit {
 public:
  /// The first proposal is the likelihood's starting intercept.
  NewtonFit(const FoldDesign& design, std::size_t fit, std::vector<double> factors,
            const Team& team);

  FoldDesign::Request proposed() { return {fit_, &trial_}; }
  FoldDesign::Request accepted() { return {fit_, &current_}; }
  std::span<const std::size_t> columns() const { return working_.columns(); }
  const Point& current() const { return current_; }
  /// The size below which a score is rounding noise.
  double resolution() const;

  /// Takes the evaluated starting point as it is.
  void accept_start();
  /// Makes the first proposal for a new penalty.
  void begin(double lambda, double previous_lambda, double extrapolation, double tolerance);
  /// True when the evaluated proposal meets the optimality conditions of the working set.
  /// If every column was scored, it must meet theirs too.
  bool review(bool all_scored);
  /// Once every column is scored at the accepted point: true, or it proposes with more columns.
  bool confirm();

 private:
  double objective(const Point& point) const;
  bool violated_outside() const;
  void screen(double bound);
  void prune(double bound);
  void refresh_curvature();
  void propose(double extrapolation);

  const FoldDesign* design_;
  std::size_t fit_;
  std::vector<double> factors_;
  WorkingSet working_;
  QuadraticLasso solver_;
  Point previous_;
  Point current_;
  Point trial_;
  double lambda_ = 0;
  double tolerance_ = 0;
  double total_curvature_ = 0;
  double last_violation_ = 0;
  bool overshot_ = false;
};

}  // namespace fission::detail
