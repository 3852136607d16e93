#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "lasso/fold_columns.hpp"
#include "lasso/lasso_problem.hpp"

namespace fission::detail {

/// Coefficients, the intercepts last, and what the data say about them.
struct Point {
  std::vector<double> beta;
  std::vector<double> score;     ///< Minus the slope of the loss.
  double loss = 0;               ///< Half the mean deviance of the training rows.
  std::vector<double> held_out;  ///< The deviance of each held-out row, if the rows have their own.
};

/// The second derivative of one fit's loss in its coefficients, at one point.
class Hessian {
 public:
  Hessian() = default;
  Hessian(const Hessian&) = delete;
  Hessian& operator=(const Hessian&) = delete;
  virtual ~Hessian() = default;

  /// The sum of the rows' curvatures.
  virtual double total() const = 0;
  // As `FoldColumns` has them.
  virtual void products(ColumnList columns, std::size_t from, Panel& out) const = 0;
  virtual std::unique_ptr<FitChange> track_change(ColumnList columns) const = 0;
};

/// Each group of held-out rows' deviance and weight.
struct HeldOutErrors {
  std::vector<double> deviances{};
  std::vector<double> weights{};
};

/// The predictors and the loss, with each fold's rows together.
class FoldDesign {
 public:
  struct Request {
    std::size_t fit;  ///< 0 for the fit to all rows, then each fold's.
    Point* point;
    double* residuals;  ///< Minus half the training deviance's slope in each of the `entries`.
  };

  FoldDesign(const FoldDesign&) = delete;
  FoldDesign& operator=(const FoldDesign&) = delete;
  virtual ~FoldDesign() = default;

  const FoldColumns& x() const { return *x_; }
  const Team& team() const { return problem_.team; }
  std::size_t folds() const { return folds_.size(); }
  /// The number of coefficients: the predictors', and then the intercepts.
  std::size_t size() const { return problem_.x.columns() + problem_.loss.intercepts(); }
  /// One over the weight of the fit's training rows.
  double scale(std::size_t fit) const { return scales_[fit]; }
  Penalty penalty(std::size_t fit) const;

  /// The length of a fit's residuals.
  virtual std::size_t entries() const = 0;
  /// The Euclidean length of each coefficient's column of those entries. Only for dense columns.
  virtual std::span<const double> lengths() const = 0;
  /// The curvature does not depend on the coefficients.
  virtual bool quadratic() const = 0;
  /// The intercepts to start from.
  virtual std::vector<double> start() const = 0;

  /// Finds each point's losses and residuals from its coefficients, which are zero outside
  /// `columns`.
  virtual void evaluate(std::span<const Request> requests, ColumnList columns) const = 0;
  /// Scores these columns, which are in increasing order or hold no intercept, from the residuals.
  /// Reading x once for all the fits makes the work a matrix product, which is several times faster
  /// than a pass for each.
  virtual void score(std::span<const Request> requests, ColumnList columns) const;
  virtual std::shared_ptr<const Hessian> hessian(std::span<const double> beta,
                                                 std::size_t fit) const = 0;
  virtual void add_held_out(const Point& point, std::size_t fit, HeldOutErrors& errors) const = 0;
  /// On the user's scale.
  virtual LassoSolution solution(double lambda, std::span<const double> beta) const = 0;

 protected:
  /// `order` has each fold's rows in turn.
  FoldDesign(const LassoProblem& problem, ColumnList order);

  HeldOut held_out(std::size_t fit) const { return fit == 0 ? HeldOut{} : folds_[fit - 1]; }
  double weight(HeldOut rows) const;
  /// The first `count` columns times their coefficients, in the order of the folds.
  std::vector<double> combination(std::span<const double> beta, std::size_t count) const;

  const LassoProblem& problem_;

 private:
  std::vector<double> weights_;
  std::vector<HeldOut> folds_;
  std::unique_ptr<FoldColumns> x_;
  std::vector<double> scales_;
};

/// The first of the next two that the problem's loss allows.
std::unique_ptr<FoldDesign> fold_design(const LassoProblem& problem);
/// For a sum over rows. It works a block at a time, while the block is in the cache.
std::unique_ptr<FoldDesign> row_loss_design(const LassoProblem& problem, ColumnList order,
                                            std::unique_ptr<Likelihood> likelihood);
/// For any loss. Each fold has the loss of its own training set.
std::unique_ptr<FoldDesign> whole_loss_design(const LassoProblem& problem,
                                              std::vector<std::size_t> order);

}  // namespace fission::detail
