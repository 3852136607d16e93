#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "design/standardised.hpp"
#include "families/loss.hpp"
#include "fission/lasso.hpp"
#include "lasso/penalty.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// Folds of under three rows give too rough an error, so then each row counts by itself.
inline bool scores_rows_singly(std::size_t rows, std::size_t folds) { return rows < 3 * folds; }

struct LassoProblem {
  const Standardised& x;
  const Loss& loss;
  Penalty penalty;
  std::vector<std::vector<std::size_t>> folds;  ///< Each one's rows. None without cross-validation.
  const LassoOptions& options;
  const Team& team;

  /// The penalty of the fit to all rows, and of one that leaves out a fold, in whose other rows the
  /// columns have these variances.
  Penalty whole_penalty() const;
  Penalty fold_penalty(std::size_t fold, std::span<const double> variances) const;
  /// Takes a fit on the standardised columns to the user's scale.
  LassoSolution solution(double lambda, double intercept, std::span<const double> beta) const;
};

/// One penalty to solve at.
struct PathStep {
  double lambda = 0;
  double screen = 0;       ///< Columns whose last score is below this are expected to stay out.
  double next_screen = 0;  ///< The next step's `screen`. Scores below it need not be exact.
  /// The path is piecewise linear, so the change between the last two solutions, times this,
  /// predicts the next change.
  double extrapolation = 0;
  double tolerance = 0;
  bool rough = false;  ///< The tolerance is a loose one.
};

/// The penalties to try, and when to stop.
class Schedule {
 public:
  /// `score` is the fit's at the prohibitive penalty; below `resolution` it is rounding noise.
  Schedule(const LassoProblem& problem, std::span<const double> score, double resolution);

  std::size_t size() const { return lambdas_.size(); }
  double operator[](std::size_t step) const { return lambdas_[step]; }
  PathStep step(std::size_t index) const;
  /// A step that skips others, and is only as accurate as a survey of the held-out error needs.
  /// The last two solutions are those at `from` and `before`.
  PathStep rough_step(std::size_t index, std::size_t from, std::size_t before) const;
  /// glmnet's rules: the fit is nearly perfect, or has stopped improving.
  bool finished(const LassoPath& path) const;

 private:
  double screen(std::size_t index) const;
  double extrapolation(std::size_t index, std::size_t from, std::size_t before) const;

  std::vector<double> lambdas_;
  double largest_ = 0;
  double tolerance_ = 0;
  double l1_ratio_;
  bool automatic_;
  Stall stall_;
};

/// Sets the solution's held-out error from each group's total deviance and total weight.
void record_held_out(std::span<const double> deviances, std::span<const double> weights,
                     LassoSolution& solution);

/// For a sum of squares about `y`, with more rows than columns: works from the Gram matrix alone.
LassoPath solve_by_gram(const LassoProblem& problem, std::vector<double> y);
/// For any loss and shape.
LassoPath solve_by_newton(const LassoProblem& problem);

}  // namespace fission::detail
