#include <algorithm>
#include <numeric>
#include <utility>

#include "selection/fold_design.hpp"
#include "selection/lasso_problem.hpp"
#include "selection/newton_fit.hpp"

namespace fission::detail {
namespace {

constexpr int max_rounds = 200;

/// The fit to all rows, then each fold's, which move along the path in step.
class Lockstep {
 public:
  explicit Lockstep(const LassoProblem& problem) : problem_(problem), design_(problem) {
    auto factors = design_.penalty_factors();
    fits_.reserve(factors.size());
    std::vector<FoldDesign::Request> requests;
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const HeldOut rows = k == 0 ? HeldOut{} : design_.folds()[k - 1];
      requests.push_back(
          fits_.emplace_back(design_, rows, std::move(factors[k]), problem.team).request());
    }
    design_.evaluate(requests);
    for (NewtonFit& fit : fits_) fit.accept_start();
  }

  const NewtonFit& whole() const { return fits_[0]; }

  /// Returns whether every fit converged.
  bool advance(double lambda, double previous_lambda, double extrapolation, double tolerance) {
    const auto& beta = whole().current().beta;
    const auto support = beta.size() - static_cast<std::size_t>(std::ranges::count(beta, 0.0));
    const std::size_t operations = 4 * beta.size() + support * (10 * support + design_.x().rows());
    std::vector<NewtonFit*> open;
    for (NewtonFit& fit : fits_) open.push_back(&fit);
    problem_.team.run(open.size(), open.size() * operations, [&](std::size_t k) {
      open[k]->begin(lambda, previous_lambda, extrapolation, tolerance);
    });
    for (int round = 0; round < max_rounds && !open.empty(); ++round) {
      std::vector<FoldDesign::Request> requests;
      requests.reserve(open.size());
      for (NewtonFit* fit : open) requests.push_back(fit->request());
      design_.evaluate(requests);
      problem_.team.run(open.size(), open.size() * operations, [&](std::size_t k) {
        if (open[k]->review()) open[k] = nullptr;
      });
      std::erase(open, nullptr);
    }
    return open.empty();
  }

  void record_held_out_error(LassoSolution& solution) const {
    std::vector<double> deviances;
    std::vector<double> weights;
    for (std::size_t k = 1; k < fits_.size(); ++k) {
      const HeldOut fold = design_.folds()[k - 1];
      const double* rows = fits_[k].current().held_out.data();
      const std::size_t length = fold.end - fold.begin;
      const std::size_t group = problem_.scores_rows_singly() ? 1 : length;
      for (std::size_t i = 0; i < length; i += group) {
        deviances.push_back(std::accumulate(rows + i, rows + i + group, 0.0));
        weights.push_back(design_.weight({fold.begin + i, fold.begin + i + group}));
      }
    }
    record_held_out(deviances, weights, solution);
  }

 private:
  const LassoProblem& problem_;
  FoldDesign design_;
  std::vector<NewtonFit> fits_;
};

}  // namespace

LassoPath solve_by_newton(const LassoProblem& problem) {
  Lockstep fits(problem);
  const Point& whole = fits.whole().current();
  double steepest = 0;
  for (const double score : whole.score) steepest = std::max(steepest, std::abs(score));
  fits.advance(prohibitive, prohibitive, 0, 1e-12 * steepest);
  const double base_loss = whole.loss;

  const Schedule schedule(problem, whole.score,
                          std::max(1e-12 * steepest, fits.whole().resolution()));
  LassoPath path;
  for (std::size_t step = 0; !schedule.finished(path); ++step) {
    problem.team.report("lasso", step, problem.options.path_length);
    if (!fits.advance(schedule[step], schedule.before(step), schedule.extrapolation(step),
                      schedule.tolerance())) {
      path.converged = false;
    }
    LassoSolution& solution = path.solutions.emplace_back(
        problem.solution(schedule[step], whole.beta.back(), whole.beta));
    solution.deviance_explained = base_loss > 0 ? 1 - whole.loss / base_loss : 0;
    fits.record_held_out_error(solution);
  }
  return path;
}

}  // namespace fission::detail
