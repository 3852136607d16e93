#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "numeric/panel.hpp"
#include "rules/likelihood.hpp"
#include "selection/lasso_problem.hpp"

namespace fission::detail {

/// The rows that one fit leaves out. The fit to all rows has an empty range.
struct HeldOut {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// Coefficients, the intercept last, and what the data say about them.
struct Point {
  std::vector<double> beta;
  std::vector<double> score;     ///< Minus the slope of the loss.
  double loss = 0;               ///< Half the mean deviance of the training rows.
  std::vector<double> held_out;  ///< The deviance of each held-out row.
};

/// A copy of the standardised predictors and a column of ones, with each fold's rows together.
class FoldDesign {
 public:
  struct Request {
    std::size_t fit;  ///< 0 for the fit to all rows, then each fold's.
    Point* point;
  };

  explicit FoldDesign(const LassoProblem& problem);

  const Panel& x() const { return x_; }
  const Likelihood& likelihood() const { return *likelihood_; }
  std::span<const HeldOut> folds() const { return folds_; }
  HeldOut held_out(std::size_t fit) const { return fit == 0 ? HeldOut{} : folds_[fit - 1]; }
  double weight(HeldOut rows) const;
  double training_weight(HeldOut rows) const;
  /// The penalty factors of the fit to all rows, then of each fold's. The intercept's is last.
  std::vector<std::vector<double>> penalty_factors() const;

  /// Finds each point's losses from its coefficients, which are zero outside `columns`.
  void evaluate(std::span<const Request> requests, std::span<const std::size_t> columns);
  /// Scores these columns at each fit's last evaluated point. Reading x once for all the fits
  /// makes the work a matrix product, which is several times faster than a pass for each.
  void score(std::span<const Request> requests, std::span<const std::size_t> columns) const;
  /// Each row's share of the loss's second derivative at beta; zero for held-out rows.
  std::vector<double> curvature(std::span<const double> beta, HeldOut rows) const;

 private:
  const LassoProblem& problem_;
  Panel x_;
  std::vector<double> weights_;
  std::vector<HeldOut> folds_;
  std::unique_ptr<Likelihood> likelihood_;
  std::vector<double> scales_;  ///< For each fit, one over its training weight.
  Panel row_scores_;            ///< A column for each fit.
};

}  // namespace fission::detail
