#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "fission/lasso.hpp"
#include "numeric/standardised.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// The penalty factor of a column that must stay out.
inline constexpr double excluded = std::numeric_limits<double>::infinity();
/// A penalty so large that only the unpenalised columns are fitted.
inline constexpr double prohibitive = std::numeric_limits<double>::max();

inline double threshold(double lambda, double factor) {
  return factor == excluded ? excluded : lambda * factor;
}

/// A fold standardises on its own training rows, as glmnet does. On the shared scale that is a
/// penalty in proportion to the column's standard deviation there.
inline double factor_in_fold(double factor, double variance) {
  return variance > 1e-10 && factor != excluded ? factor * std::sqrt(variance) : excluded;
}

struct LassoProblem {
  const Standardised& x;
  std::span<const double> y;
  const Law& law;
  std::vector<double> factors;                  ///< Of each column's penalty: 0, 1 or `excluded`.
  std::vector<std::vector<std::size_t>> folds;  ///< Each one's rows. None without cross-validation.
  const LassoOptions& options;
  const Team& team;

  /// Folds of under three rows give too rough an error, so then each row counts by itself.
  bool scores_rows_singly() const { return x.rows() < 3 * folds.size(); }
  /// Takes a fit on the standardised columns to the user's scale.
  LassoSolution solution(double lambda, double intercept, std::span<const double> beta) const;
};

/// The penalties to try, and when to stop.
class Schedule {
 public:
  /// `score` is the fit's at the prohibitive penalty; below `resolution` it is rounding noise.
  Schedule(const LassoProblem& problem, std::span<const double> score, double resolution);

  std::size_t size() const { return lambdas_.size(); }
  double operator[](std::size_t step) const { return lambdas_[step]; }
  double before(std::size_t step) const { return step > 0 ? lambdas_[step - 1] : largest_; }
  double tolerance() const { return tolerance_; }
  /// The path is piecewise linear, so the change between the last two solutions, times this,
  /// predicts the next change.
  double extrapolation(std::size_t step) const;
  /// glmnet's rules: the fit is nearly perfect, or has stopped improving.
  bool finished(const LassoPath& path) const;

 private:
  std::vector<double> lambdas_;
  double largest_ = 0;
  double tolerance_ = 0;
  bool automatic_;
  Family family_;
};

/// Sets the solution's held-out error from each group's total deviance and total weight.
void record_held_out(std::span<const double> deviances, std::span<const double> weights,
                     LassoSolution& solution);

/// For Gaussian data with more rows than columns: works from the Gram matrix alone.
LassoPath solve_by_gram(const LassoProblem& problem);
/// For any family and shape.
LassoPath solve_by_newton(const LassoProblem& problem);

}  // namespace fission::detail
