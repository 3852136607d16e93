#include <algorithm>
#include <cmath>

#include "lasso/fold_design.hpp"
#include "lasso/lasso_problem.hpp"
#include "lasso/lockstep.hpp"
#include "lasso/tail_survey.hpp"

namespace fission::detail {

LassoPath solve_by_newton(const LassoProblem& problem) {
  const auto design = fold_design(problem);
  Lockstep lockstep(*design);
  const NewtonFit& whole_fit = lockstep.fits()[0];
  const auto folds = lockstep.fits().subspan(1);
  const Point& whole = whole_fit.current();
  double steepest = 0;
  for (const double score : whole.score) steepest = std::max(steepest, std::abs(score));
  lockstep.advance({.lambda = prohibitive, .tolerance = 1e-12 * steepest});
  const double base_loss = whole.loss;

  const Schedule schedule(problem, whole.score, std::max(1e-12 * steepest, whole_fit.resolution()));
  TailSurvey survey(*design, schedule);
  const bool may_stop = problem.options.stop_early && !folds.empty();
  LassoPath path;
  for (std::size_t step = 0; !schedule.finished(path); ++step) {
    problem.team.report("lasso", step, problem.options.path_length);
    if (!lockstep.advance(schedule.step(step))) path.converged = false;
    LassoSolution& solution =
        path.solutions.emplace_back(design->solution(schedule[step], whole.beta));
    solution.deviance_explained = base_loss > 0 ? 1 - whole.loss / base_loss : 0;
    HeldOutErrors errors;
    for (const NewtonFit& fold : folds) design->add_held_out(fold.current(), fold.fit(), errors);
    record_held_out(errors.deviances, errors.weights, solution);
    if (problem.options.held_out_fit) {
      path.fold_solutions.resize(folds.size());
      problem.team.run(folds.size(), folds.size() * problem.x.columns(), [&](std::size_t k) {
        path.fold_solutions[k].push_back(design->solution(schedule[step], folds[k].current().beta));
      });
    }
    if (may_stop && survey.rules_out_rest(step, solution.cv_error, folds)) break;
  }
  return path;
}

}  // namespace fission::detail
