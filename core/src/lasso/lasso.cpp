#include "fission/lasso.hpp"

#include <algorithm>
#include <utility>

#include "base/checks.hpp"
#include "design/fold_grams.hpp"
#include "design/units.hpp"
#include "families/law.hpp"
#include "families/likelihood.hpp"
#include "fission/random.hpp"
#include "lasso/lasso_driver.hpp"
#include "lasso/lasso_problem.hpp"
#include "lasso/term_basis.hpp"

namespace fission {
namespace {

using detail::Folds;
using detail::message;

std::vector<double> held_out_fit(MatrixView x, const Law& law, const Folds& folds,
                                 const CrossValidatedLasso& fit) {
  std::vector<double> eta(x.rows());
  for (std::size_t k = 0; k < folds.size(); ++k) {
    const LassoSolution& solution = fit.path.fold_solutions[k][fit.best];
    for (const std::size_t i : folds[k]) eta[i] = solution.intercept + law.total_offset(i);
    for (std::size_t m = 0; m < solution.columns.size(); ++m) {
      for (const std::size_t i : folds[k])
        eta[i] += solution.coefficients[m] * x(i, solution.columns[m]);
    }
  }
  return eta;
}

detail::Penalty lasso_penalty(const detail::Standardised& x, std::span<const std::size_t> keep) {
  detail::Penalty penalty{std::vector<double>(x.columns(), 1.0)};
  for (const std::size_t j : keep) penalty.factors[j] = 0;
  for (const std::size_t j : x.duplicates(keep)) penalty.factors[j] = detail::excluded;
  for (std::size_t j = 0; j < x.columns(); ++j) {
    if (x.constant(j)) penalty.factors[j] = detail::excluded;
  }
  return penalty;
}

}  // namespace

void LassoOptions::validate() const {
  if (folds < 2) throw InvalidArgument("folds", message("is ", folds, ", but must be at least 2"));
  if (path_length == 0) throw InvalidArgument("path_length", "is 0, but must be at least 1");
  if (min_ratio) detail::check_option("min_ratio", *min_ratio, detail::open_unit);
  detail::check_option("tolerance", tolerance, detail::open_unit);
  if (!(l1_ratio > 0 && l1_ratio <= 1)) {
    throw InvalidArgument("l1_ratio",
                          message("is ", l1_ratio, ", but must be above 0 and at most 1"));
  }
  for (std::size_t k = 0; k < lambdas.size(); ++k) {
    detail::check_option("lambdas", lambdas[k], detail::non_negative);
    if (k > 0 && lambdas[k] >= lambdas[k - 1]) {
      throw InvalidArgument(
          "lambdas", message("must decrease, but ", lambdas[k], " follows ", lambdas[k - 1]));
    }
  }
}

std::vector<double> detail::checked_weights(MatrixView x, std::span<const double> y, const Law& law,
                                            std::span<const std::size_t> keep, bool weighted) {
  check_response(x, y);
  check_law(law, y);
  check_columns("keep", keep, x);
  return row_weights(law, y.size(), weighted);
}

detail::Folds detail::make_folds(std::size_t rows, std::span<const std::size_t> clusters,
                                 std::uint64_t seed, const LassoOptions& options) {
  if (rows < 3) {
    throw DataError({"response"}, message("cross-validation needs at least 3 rows, not ", rows));
  }
  std::vector<std::size_t> fold_of_row = options.fold_of_row;
  if (fold_of_row.empty()) {
    const Units units(clusters, rows);
    if (units.count() < 2)
      throw DataError({"cluster"}, "cross-validation needs 2 clusters or more");
    std::vector<std::size_t> fold_of_unit(units.count());
    RandomStream stream(seed, Purpose::folds);
    for (std::size_t unit = 0; unit < units.count(); ++unit) {
      fold_of_unit[unit] = unit % options.folds;
      std::swap(fold_of_unit[unit], fold_of_unit[stream.below(unit + 1)]);
    }
    fold_of_row.resize(rows);
    for (std::size_t i = 0; i < rows; ++i) fold_of_row[i] = fold_of_unit[units.of(i)];
  }
  const std::size_t last = *std::ranges::max_element(fold_of_row);
  if (fold_of_row.size() != rows || last >= rows) {
    throw InvalidArgument("fold_of_row", message("must give each of the ", rows,
                                                 " rows a fold numbered below ", rows));
  }
  Folds folds(last + 1);
  for (std::size_t i = 0; i < rows; ++i) folds[fold_of_row[i]].push_back(i);
  std::erase_if(folds, [](const auto& fold) { return fold.empty(); });
  if (folds.size() < 2) throw InvalidArgument("fold_of_row", "must make at least 2 folds");
  return folds;
}

// They repay their size when rows outnumber columns: by far, if the columns are sparse.
bool detail::suits_gram(MatrixView x, std::size_t folds) {
  const std::size_t n = x.rows();
  const std::size_t p = x.columns();
  if (n <= p || scores_rows_singly(n, folds)) return false;
  return !x.sparse() || p < 200 || p * p < 4 * n;
}

LassoPath detail::solve_lasso(const Standardised& x, const Loss& loss, Folds folds,
                              const LassoOptions& options, const Team& team) {
  const auto solve_on = [&](const Standardised& columns, Penalty penalty) {
    penalty.mix_in_ridge(options.l1_ratio);
    const LassoProblem problem{columns, loss, std::move(penalty), std::move(folds), options, team};
    std::vector<double> target;
    if (suits_gram(columns.original(), problem.folds.size())) target = loss.squares_target();
    return target.empty() ? solve_by_newton(problem) : solve_by_gram(problem, std::move(target));
  };
  if (!options.terms.empty()) {
    if (const TermList terms(options.terms, x.columns()); terms.joins_columns()) {
      const TermBasis basis(x, terms, options.keep, team);
      LassoPath path = solve_on(basis.design(), basis.penalty());
      const auto convert = [&](std::vector<LassoSolution>& fits) {
        for (LassoSolution& fit : fits) fit = basis.on_predictors(std::move(fit));
      };
      convert(path.solutions);
      std::ranges::for_each(path.fold_solutions, convert);
      return path;
    }
  }
  return solve_on(x, lasso_penalty(x, options.keep));
}

CrossValidatedLasso detail::cross_validate(const Standardised& x, std::span<const double> y,
                                           const Law& law, std::uint64_t seed,
                                           const LassoOptions& options, const Team& team) {
  options.validate();
  const Folds folds = make_folds(y.size(), law.clusters, seed, options);
  CrossValidatedLasso result{
      solve_lasso(x, *make_loss(law, y, x.weights(), team.kernels()), folds, options, team)};
  const auto& solutions = result.path.solutions;
  for (std::size_t k = 1; k < solutions.size(); ++k) {
    if (solutions[k].cv_error < solutions[result.best].cv_error) result.best = k;
  }
  const double limit = solutions[result.best].cv_error + solutions[result.best].cv_std_error;
  while (result.one_se < result.best && !(solutions[result.one_se].cv_error <= limit)) {
    ++result.one_se;
  }
  if (options.held_out_fit) result.held_out_fit = held_out_fit(x.original(), law, folds, result);
  return result;
}

LassoPath lasso_path(MatrixView x, std::span<const double> y, const Law& law,
                     const LassoOptions& options) {
  options.validate();
  detail::PreparedDesign design(x, options.execution);
  const detail::Standardised& columns =
      checked_design(design, y, law, options.keep, options.weighted);
  const auto loss = detail::make_loss(law, y, columns.weights(), design.team().kernels());
  return solve_lasso(columns, *loss, {}, options, design.team());
}

CrossValidatedLasso cross_validate_lasso(MatrixView x, std::span<const double> y, const Law& law,
                                         std::uint64_t seed, const LassoOptions& options) {
  detail::PreparedDesign design(x, options.execution);
  return cross_validate(checked_design(design, y, law, options.keep, options.weighted), y, law,
                        seed, options, design.team());
}

}  // namespace fission
