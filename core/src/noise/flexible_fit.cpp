#include "noise/flexible_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "design/fold_grams.hpp"
#include "design/grams.hpp"
#include "design/model_matrix.hpp"
#include "design/units.hpp"
#include "fission/error.hpp"
#include "fission/layout.hpp"
#include "fission/random.hpp"
#include "lasso/lasso_driver.hpp"
#include "numeric/gram_solve.hpp"

namespace fission::detail {
namespace {

FlexibleFit fitted(MatrixView x, const Law& law, const LassoSolution& solution) {
  FlexibleFit fit{std::vector<double>(x.rows()),
                  static_cast<double>(x.rows() - solution.columns.size() - 1)};
  for (std::size_t i = 0; i < x.rows(); ++i) fit.eta[i] = solution.intercept + law.total_offset(i);
  add_columns(x, solution.columns, solution.coefficients, fit.eta);
  return fit;
}

FlexibleFit fit_every_column(PreparedDesign& design, std::span<const double> y, const Law& law) {
  LassoOptions options{.keep = std::vector<std::size_t>(design.x().columns())};
  std::iota(options.keep.begin(), options.keep.end(), 0);
  const Standardised& x = checked_design(design, y, law, {}, true);
  const auto loss = make_loss(law, y, x.weights(), design.team().kernels());
  return fitted(design.x(), law, solve_lasso(x, *loss, {}, options, design.team()).solutions[0]);
}

}  // namespace

std::optional<Law> beside_kept_columns(const Standardised& x, std::span<const double> y,
                                       const Law& law, const StandIn& lasso, const Team& team) {
  if (lasso.keep.empty() || x.rows() < lasso.keep.size() + 6) return {};
  const Units units(law.clusters, x.rows());
  LassoOptions options{.keep = {lasso.keep.begin(), lasso.keep.end()},
                       .fold_of_row = std::vector<std::size_t>(x.rows()),
                       .held_out_fit = true,
                       .terms = {lasso.terms.begin(), lasso.terms.end()},
                       .stop_early = worth_stopping_early(x)};
  std::vector<std::size_t> order(units.count());
  RandomStream stream(lasso.seed, Purpose::nuisance_seed, 1);
  for (std::size_t k = 0; k < order.size(); ++k)
    std::swap(order[k] = k, order[stream.below(k + 1)]);
  for (std::size_t i = 0; i < x.rows(); ++i)
    options.fold_of_row[i] = order[units.of(i)] % options.folds;
  const CrossValidatedLasso fit = cross_validate(x, y, law, 0, options, team);

  std::vector<bool> kept(x.columns());
  for (const std::size_t j : lasso.keep) kept[j] = true;
  std::vector<double> offset(x.rows());
  for (std::size_t i = 0; i < x.rows(); ++i) {
    offset[i] = law.rule_offset[i];
    const LassoSolution& solution = fit.path.fold_solutions[options.fold_of_row[i]][fit.best];
    for (std::size_t k = 0; k < solution.columns.size(); ++k) {
      const std::size_t j = solution.columns[k];
      if (!kept[j]) offset[i] += solution.coefficients[k] * (x.original()(i, j) - x.mean(j));
    }
  }
  Law shifted = law;
  shifted.rule_offset = std::move(offset);
  return shifted;
}

bool full_model_is_too_large(MatrixView x) {
  return x.sparse() && x.columns() > 16'000 && x.rows() * x.columns() > most_dense_cells;
}

bool full_model_is_roomy(const Standardised& x) {
  if (full_model_is_too_large(x.original())) return false;
  std::size_t terms = 1;
  for (std::size_t j = 0; j < x.columns(); ++j) terms += x.constant(j) ? 0 : 1;
  terms -= x.duplicates({}).size();
  return x.rows() >= terms + std::min<std::size_t>(30, (x.rows() + 1) / 2);
}

// By the normal equations: an error in the coefficients changes the residuals' length only to
// second order, and a factorisation of x would take several times the lasso's time and memory.
double subtract_full_fit(const Standardised& x, std::span<double> values, const Team& team) {
  const std::size_t p = x.columns();
  auto [beta, rank] =
      solve_gram(x.fold_products ? Panel(FoldGrams(x, x.fold_products->folds, values, team).total())
                                 : whole_gram(x, values, team),
                 p, p + 1, x.rows() - 1, team);
  for (double& coefficient : beta) coefficient = -coefficient;
  x.add_fit(beta, values, team);
  return static_cast<double>(x.rows() - rank - 1);
}

FlexibleFit fit_best_lasso(const Standardised& x, std::span<const double> y, const Law& law,
                           const StandIn& lasso, const Team& team) {
  if (const auto shifted =
          lasso.held_out ? beside_kept_columns(x, y, law, lasso, team) : std::nullopt) {
    const Matrix kept = model_matrix(x.original(), lasso.keep).values;
    PreparedDesign design(kept, {1});
    return fit_every_column(design, y, *shifted);
  }
  const auto fit = cross_validate(x, y, law, derive_seed(lasso.seed, Purpose::nuisance_seed),
                                  {.keep = {lasso.keep.begin(), lasso.keep.end()},
                                   .held_out_fit = lasso.held_out,
                                   .terms = {lasso.terms.begin(), lasso.terms.end()},
                                   .stop_early = worth_stopping_early(x)},
                                  team);
  if (lasso.held_out) return {fit.held_out_fit, static_cast<double>(x.rows())};
  // The best penalty can leave no degrees of freedom; the nearest one that does stands in.
  std::size_t step = fit.best;
  while (step > 0 && fit.path.solutions[step].columns.size() + 1 >= x.rows()) --step;
  return fitted(x.original(), law, fit.path.solutions[step]);
}

FlexibleFit fit_flexibly(PreparedDesign& design, std::span<const double> y, const Law& law,
                         const StandIn& lasso) {
  const Standardised& x = checked_design(design, y, law, lasso.keep, false);
  if (!full_model_is_roomy(x)) return fit_best_lasso(x, y, law, lasso, design.team());
  return fit_every_column(design, y, law);
}

FittedMeans::FittedMeans(PreparedDesign& design, std::span<const double> y, const Law& law,
                         const StandIn& lasso) {
  const FlexibleFit fit = fit_flexibly(design, y, law, lasso);
  values.reserve(fit.eta.size());
  for (const double eta : fit.eta) values.push_back(std::exp(std::clamp(eta, -700.0, 700.0)));
  df = fit.df;
}

double FittedMeans::dispersion(std::span<const double> y, double linear, double size) const {
  double total = 0;
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double residual = y[i] - values[i];
    total += (residual / values[i]) * (residual / (linear + values[i] / size));
  }
  return total / df;
}

}  // namespace fission::detail
