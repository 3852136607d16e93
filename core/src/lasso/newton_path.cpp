#include <algorithm>
#include <numeric>
#include <optional>

#include "lasso/fold_design.hpp"
#include "lasso/lasso_problem.hpp"
#include "lasso/lockstep.hpp"
#include "lasso/tail_survey.hpp"

namespace fission::detail {
namespace {

void record_held_out_error(const LassoProblem& problem, const FoldDesign& design,
                           std::span<const NewtonFit> folds, LassoSolution& solution) {
  std::vector<double> deviances;
  std::vector<double> weights;
  for (const NewtonFit& fit : folds) {
    const HeldOut fold = design.held_out(fit.fit());
    const double* rows = fit.current().held_out.data();
    const std::size_t length = fold.end - fold.begin;
    const std::size_t group = problem.scores_rows_singly() ? 1 : length;
    for (std::size_t i = 0; i < length; i += group) {
      deviances.push_back(std::accumulate(rows + i, rows + i + group, 0.0));
      weights.push_back(design.weight({fold.begin + i, fold.begin + i + group}));
    }
  }
  record_held_out(deviances, weights, solution);
}

}  // namespace

LassoPath solve_by_newton(const LassoProblem& problem) {
  const FoldDesign design(problem);
  Lockstep lockstep(design);
  const NewtonFit& whole_fit = lockstep.fits()[0];
  const auto folds = lockstep.fits().subspan(1);
  const Point& whole = whole_fit.current();
  double steepest = 0;
  for (const double score : whole.score) steepest = std::max(steepest, std::abs(score));
  lockstep.advance({.lambda = prohibitive, .tolerance = 1e-12 * steepest});
  const double base_loss = whole.loss;

  const Schedule schedule(problem, whole.score, std::max(1e-12 * steepest, whole_fit.resolution()));
  TailSurvey survey(design, schedule);
  const bool may_stop = problem.options.stop_early && !folds.empty();
  LassoPath path;
  for (std::size_t step = 0; !schedule.finished(path); ++step) {
    problem.team.report("lasso", step, problem.options.path_length);
    if (!lockstep.advance(schedule.step(step))) path.converged = false;
    LassoSolution& solution = path.solutions.emplace_back(
        problem.solution(schedule[step], whole.beta.back(), whole.beta));
    solution.deviance_explained = base_loss > 0 ? 1 - whole.loss / base_loss : 0;
    record_held_out_error(problem, design, folds, solution);
    if (problem.options.held_out_fit) {
      path.fold_solutions.resize(folds.size());
      problem.team.run(folds.size(), folds.size() * problem.x.columns(), [&](std::size_t k) {
        const std::vector<double>& beta = folds[k].current().beta;
        path.fold_solutions[k].push_back(problem.solution(schedule[step], beta.back(), beta));
      });
    }
    if (may_stop && survey.rules_out_rest(step, solution.cv_error, folds)) break;
  }
  return path;
}

}  // namespace fission::detail
