#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "lasso/fold_design.hpp"
#include "lasso/score_bounds.hpp"
#include "lasso/working_set.hpp"

namespace fission::detail {

/// One fold's proximal Newton iteration. It proposes a point, the caller evaluates the proposals
/// of all folds together, and `review` accepts, corrects or finishes.
class NewtonFit {
 public:
  /// The first proposal is the loss's starting intercepts.
  NewtonFit(const FoldDesign& design, std::size_t fit);

  /// 0 for the fit to all rows, then each fold's.
  std::size_t fit() const { return fit_; }
  FoldDesign::Request proposed() { return {fit_, &trial_, residuals_[0]}; }
  FoldDesign::Request accepted() { return {fit_, &current_, residuals_[0]}; }
  std::span<const std::size_t> columns() const { return working_.columns(); }
  const Point& current() const { return current_; }
  /// The size below which a score is rounding noise.
  double resolution() const;

  /// Takes the evaluated starting point as it is.
  void accept_start();
  /// Makes the first proposal for a new penalty.
  void begin(const PathStep& step);
  /// True when the evaluated proposal meets the optimality conditions of the working set.
  /// If every column was scored, it must meet theirs too.
  bool review(bool all_scored);
  /// Once every column is scored at the accepted point: true, or it proposes with more columns.
  bool confirm();

  /// Whether `estimate_scores` can be called.
  bool bounds_scores() const { return bounds_ && bounds_->ready(); }
  /// Estimates the scores of the point last evaluated, and returns the columns that still need
  /// exact ones: all but those that provably fall short of `bound` times their factor.
  std::vector<std::size_t> estimate_scores(Point& point, double bound) const;
  /// Tells the estimates that the point last evaluated has every score exact.
  void anchor_scores(const Point& point);

 private:
  template <class Visit>
  void for_each_working_block(Visit visit) const;
  template <class Visit>
  void for_each_outsider_above(double bound, double slack, Visit visit) const;
  double objective(const Point& point) const;
  bool violated_outside() const;
  void screen(double bound);
  void prune(double bound);
  void refresh_curvature();
  void propose(double extrapolation);

  const FoldDesign* design_;
  std::size_t fit_;
  Penalty penalty_;
  WorkingSet working_;
  std::optional<ScoreBounds> bounds_;
  Panel residuals_;  ///< Of the point last evaluated and, if scores are bounded, of `previous_`.
  std::vector<std::size_t> entered_;  ///< Working columns whose previous score may be an estimate.
  Point previous_;
  Point current_;
  Point trial_;
  double lambda_ = 0;
  double tolerance_ = 0;
  double total_curvature_ = 0;
  double last_violation_ = 0;
  bool rough_ = false;
  bool overshot_ = false;
  bool flat_ = false;  ///< Some coefficients are on their way to infinity.
};

}  // namespace fission::detail
