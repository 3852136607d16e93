#include "select_predictors/plugin_lasso.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "lasso/lasso_problem.hpp"
#include "numeric/special.hpp"

namespace fission::detail {

double plugin_quantile(std::size_t candidates) {
  if (candidates < 2) return 1;
  return std::max(1.0, t_upper_quantile(0.5 / static_cast<double>(candidates), INFINITY));
}

PluginLasso plugin_lasso(const Standardised& x, const SelectionPiece& piece,
                         std::span<const std::size_t> keep, const ScoreSpread& spread,
                         double l1_ratio, const Team& team) {
  std::vector<double> deviations = spread.deviations(x, piece, keep, team);
  for (const std::size_t j : x.duplicates(keep)) deviations[j] = 0;
  for (const std::size_t j : keep) deviations[j] = 0;
  const auto candidates = static_cast<std::size_t>(
      std::ranges::count_if(deviations, [](double deviation) { return deviation > 0; }));
  double average = 0;
  for (const double deviation : deviations) {
    if (deviation > 0) average += deviation / static_cast<double>(candidates);
  }

  std::vector<double> factors(x.columns(), excluded);
  for (std::size_t j = 0; j < x.columns(); ++j) {
    if (deviations[j] > 0) factors[j] = deviations[j] / average;
  }
  for (const std::size_t j : keep) factors[j] = x.constant(j) ? excluded : 0;
  const double lambda = plugin_quantile(candidates) * average;
  PluginLasso result = solve_at_plugin_penalty(x, piece, {factors}, lambda, l1_ratio, team);
  result.penalties = std::move(factors);
  for (double& penalty : result.penalties) penalty = threshold(lambda, penalty);
  return result;
}

PluginLasso solve_at_plugin_penalty(const Standardised& x, const SelectionPiece& piece,
                                    Penalty penalty, double lambda, double l1_ratio,
                                    const Team& team) {
  penalty.mix_in_ridge(l1_ratio);
  // Measuring from the first value keeps the slopes' digits when the mean is huge.
  const double origin = traits(piece.law.family).least_squares ? piece.values[0] : 0;
  std::vector<double> values = piece.values;
  for (double& value : values) value -= origin;
  // Carving reads the distance to the next change of model off this solution, so it is tight.
  const LassoOptions options{
      .lambdas = {lambda / l1_ratio}, .tolerance = 1e-11, .l1_ratio = l1_ratio};
  const auto loss = make_loss(piece.law, values, x.weights(), team.kernels());
  LassoPath path = solve_by_newton({x, *loss, std::move(penalty), {}, options, team});
  PluginLasso result{.solution = std::move(path.solutions.at(0))};
  result.solution.intercept += origin;
  result.converged = path.converged;
  return result;
}

}  // namespace fission::detail
