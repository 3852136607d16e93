#include "fission/trend_filter.hpp"

#include <cstdlib>
#include <utility>

#include "base/checks.hpp"
#include "select_knots/trend_solution.hpp"

namespace fission {
namespace {

std::unique_ptr<detail::KnotSolver> checked_solver(const detail::Axis& axis,
                                                   std::span<const double> y,
                                                   const TrendFilterOptions& options,
                                                   const detail::Team& team) {
  axis.check(options.order, y);
  detail::check_parameter("weights", options.weights, detail::positive);
  detail::check_length("weights", options.weights, y.size());
  return detail::KnotSolver::create(merge_ties(axis, y, options.weights), options.order, team);
}

}  // namespace

TrendSolution detail::solve_trend(KnotSolver& solver, const Axis& axis, double lambda) {
  TrendSolution solution{.lambda = lambda, .breach = solver.solve(lambda)};
  for (const std::ptrdiff_t start : solver.signed_starts())
    solution.knots.push_back(axis.points()[std::abs(start) - 1]);
  solution.jumps = solver.jumps();
  solution.fit = axis.by_row(solver.fit());
  return solution;
}

std::vector<TrendSolution> trend_filter_path(std::span<const double> x, std::span<const double> y,
                                             std::span<const double> lambdas,
                                             const TrendFilterOptions& options) {
  for (const double lambda : lambdas) detail::check_option("lambda", lambda, detail::positive);
  const detail::Team team(options.execution);
  const detail::Axis axis(x);
  const auto solver = checked_solver(axis, y, options, team);
  std::vector<TrendSolution> path;
  for (const double lambda : lambdas) path.push_back(solve_trend(*solver, axis, lambda));
  return path;
}

TrendSolution trend_filter(std::span<const double> x, std::span<const double> y, double lambda,
                           const TrendFilterOptions& options) {
  return std::move(trend_filter_path(x, y, {&lambda, 1}, options)[0]);
}

double trend_filter_max_lambda(std::span<const double> x, std::span<const double> y,
                               const TrendFilterOptions& options) {
  const detail::Team team(options.execution);
  return checked_solver(detail::Axis(x), y, options, team)->max_lambda();
}

}  // namespace fission
