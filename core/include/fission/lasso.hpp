#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "fission/execution.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"
#include "fission/terms.hpp"

namespace fission {

inline constexpr std::size_t default_folds = 10;

/// The lasso minimises deviance / (2n) + lambda |b|_1 over standardised predictors, with a free
/// intercept. Gaussian rows are weighted by their precision, scaled to average 1.
struct LassoOptions {
  std::vector<std::size_t> keep{};  ///< Columns that are not penalised.
  bool weighted = true;             ///< False ignores differences in the rows' variances.
  /// Decreasing penalties. When empty, they fall geometrically from the smallest that selects
  /// nothing, and stop early once the fit no longer improves.
  std::vector<double> lambdas{};
  std::size_t path_length = 100;  ///< The most penalties to try.
  /// The last penalty over the first: 1e-4 by default, or 0.01 with more columns than rows.
  std::optional<double> min_ratio{};
  std::size_t folds = default_folds;       ///< Reduced to the number of rows if that is smaller.
  std::vector<std::size_t> fold_of_row{};  ///< From 0. Replaces the random folds.
  /// The largest violation of the optimality conditions, over the penalty that selects nothing.
  double tolerance = 1e-5;
  Execution execution{};      ///< Threads, progress and cancelling.
  bool held_out_fit = false;  ///< Also fill `CrossValidatedLasso::held_out_fit`.
  /// Below 1, the elastic net: the penalty is lambda (l1_ratio |b|_1 + (1 - l1_ratio) |b|^2 / 2).
  /// As in glmnet, the second part is divided by a Gaussian response's standard deviation.
  double l1_ratio = 1;
  /// When given, the group lasso: each term's columns are made orthonormal, and |b|_1 becomes the
  /// sum of each term's |b| times the root of its number of columns. Keeping one column keeps its
  /// whole term.
  std::vector<Term> terms{};
  /// Ends a cross-validated path once rough fits show that no later penalty has the least held-out
  /// error. The solutions up to there are unchanged.
  bool stop_early = false;

  void validate() const;
};

/// The lasso at one penalty, on the scale of the predictors as given.
struct LassoSolution {
  double lambda = 0;
  double intercept = 0;
  std::vector<std::size_t> columns{};  ///< Those with a nonzero coefficient, in increasing order.
  std::vector<double> coefficients{};
  /// The share of the deviance removed, from the fit of the intercept and the kept columns.
  double deviance_explained = 0;
  double cv_error = std::numeric_limits<double>::quiet_NaN();  ///< Mean held-out deviance.
  double cv_std_error = std::numeric_limits<double>::quiet_NaN();
  /// Of a loss that is not a sum over rows, and has intercepts of its own. Otherwise empty.
  std::vector<double> intercepts{};
};

struct LassoPath {
  std::vector<LassoSolution> solutions{};  ///< By decreasing penalty.
  bool converged = true;                   ///< Every fit, the folds' too, met the tolerance.
  /// With `LassoOptions::held_out_fit`: for each fold, the solutions without its rows.
  std::vector<std::vector<LassoSolution>> fold_solutions{};
};

struct CrossValidatedLasso {
  LassoPath path{};
  std::size_t best = 0;    ///< The solution with the least held-out error.
  std::size_t one_se = 0;  ///< The first solution within one standard error of that.
  /// Each row's linear predictor, offset included, at the best penalty and without its own fold.
  std::vector<double> held_out_fit{};
};

// These two solve the lasso for any response, and promise nothing about later inference.
// To choose a model, call `lasso` in selection.hpp, which accepts only a selection piece.

LassoPath lasso_path(MatrixView x, std::span<const double> y, const Law& law = {},
                     const LassoOptions& options = {});

CrossValidatedLasso cross_validate_lasso(MatrixView x, std::span<const double> y, const Law& law,
                                         std::uint64_t seed, const LassoOptions& options = {});

}  // namespace fission
