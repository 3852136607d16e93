#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "families/likelihood.hpp"
#include "lasso/fold_columns.hpp"
#include "lasso/lasso_problem.hpp"

namespace fission::detail {

/// Coefficients, the intercept last, and what the data say about them.
struct Point {
  std::vector<double> beta;
  std::vector<double> score;     ///< Minus the slope of the loss.
  double loss = 0;               ///< Half the mean deviance of the training rows.
  std::vector<double> held_out;  ///< The deviance of each held-out row.
};

/// The predictors and the likelihood, with each fold's rows together.
class FoldDesign {
 public:
  struct Request {
    std::size_t fit;  ///< 0 for the fit to all rows, then each fold's.
    Point* point;
    double* residuals;  ///< Minus half the slope of each training row's deviance; otherwise 0.
  };

  explicit FoldDesign(const LassoProblem& problem);

  const FoldColumns& x() const { return *x_; }
  const Likelihood& likelihood() const { return *likelihood_; }
  const Team& team() const { return problem_.team; }
  std::span<const HeldOut> folds() const { return folds_; }
  HeldOut held_out(std::size_t fit) const { return fit == 0 ? HeldOut{} : folds_[fit - 1]; }
  double weight(HeldOut rows) const;
  /// One over the weight of the fit's training rows.
  double scale(std::size_t fit) const { return scales_[fit]; }
  /// The intercept's is last.
  Penalty penalty(std::size_t fit) const;

  /// Finds each point's losses and residuals from its coefficients, which are zero outside
  /// `columns`.
  void evaluate(std::span<const Request> requests, ColumnList columns) const;
  /// Scores these columns from the residuals. Reading x once for all the fits makes the work a
  /// matrix product, which is several times faster than a pass for each.
  void score(std::span<const Request> requests, ColumnList columns) const;
  /// Each row's share of the loss's second derivative at beta; zero for held-out rows.
  std::vector<double> curvature(std::span<const double> beta, std::size_t fit) const;

 private:
  void evaluate_together(std::span<const Request> requests, ColumnList columns) const;
  /// Turns a block of the linear predictor into residuals, and returns its training deviance.
  double evaluate_rows(const Request& request, std::size_t begin, std::size_t end) const;

  const LassoProblem& problem_;
  std::vector<double> weights_;
  std::vector<HeldOut> folds_;
  std::unique_ptr<FoldColumns> x_;
  std::unique_ptr<Likelihood> likelihood_;
  std::vector<double> scales_;
};

}  // namespace fission::detail
