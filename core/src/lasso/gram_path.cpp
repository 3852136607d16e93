#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "design/fold_grams.hpp"
#include "lasso/lasso_problem.hpp"
#include "lasso/quadratic_lasso.hpp"

namespace fission::detail {
namespace {

/// The lasso on the rows of `total` that are not in `held_out`, one penalty after another.
class GramFit {
 public:
  /// `held_out` is the Gram matrix of `fold`, or null for the fit to all rows.
  GramFit(const LassoProblem& problem, const Panel& total, const Panel* held_out, std::size_t fold)
      : kernels_(problem.team.kernels()),
        p_(problem.x.columns()),
        moments_(p_ + 2, p_ + 2),
        means_(p_ + 2),
        beta_(p_),
        score_(p_),
        solver_(problem.team) {
    const auto training = [&](std::size_t i, std::size_t j) {
      return total[j][i] - (held_out != nullptr ? (*held_out)[j][i] : 0);
    };
    const double scale = 1 / training(p_, p_);
    for (std::size_t j = 0; j < p_ + 2; ++j) {
      means_[j] = scale * training(std::max(j, p_), std::min(j, p_));
    }
    for (std::size_t j = 0; j < p_ + 2; ++j) {
      for (std::size_t i = j; i < p_ + 2; ++i) {
        moments_[j][i] = scale * training(i, j) - means_[i] * means_[j];
      }
    }
    moments_.mirror_lower(p_ + 2);
    std::copy_n(moments_[p_ + 1], p_, score_.begin());
    std::vector<double> variances(p_);
    for (std::size_t j = 0; j < p_; ++j) variances[j] = moments_[j][j];
    penalty_ =
        held_out != nullptr ? problem.fold_penalty(fold, variances) : problem.whole_penalty();
    last_beta_ = beta_;
    last_score_ = score_;
  }

  bool advance(const PathStep& step) {
    for (std::size_t j = 0; j < p_; ++j) {
      beta_[j] += step.extrapolation * (beta_[j] - std::exchange(last_beta_[j], beta_[j]));
      score_[j] += step.extrapolation * (score_[j] - std::exchange(last_score_[j], score_[j]));
    }
    std::vector<Block> blocks;
    blocks.reserve(p_);
    for (std::size_t j = 0; j < p_; j += penalty_.width(j)) {
      blocks.push_back(penalty_.block(j, step.lambda));
    }
    return solver_.solve(moments_, blocks, step.tolerance, beta_, score_);
  }

  std::span<const double> beta() const { return beta_; }
  std::span<const double> score() const { return score_; }
  double intercept() const { return means_[p_ + 1] - times_beta(means_.data()); }
  double mean_squared_error() const {
    return moments_[p_ + 1][p_ + 1] - times_beta(moments_[p_ + 1]) - times_beta(score_.data());
  }

 private:
  double times_beta(const double* values) const { return kernels_.dot(values, beta_.data(), p_); }

  const Kernels& kernels_;
  std::size_t p_;
  Panel moments_;
  std::vector<double> means_;
  Penalty penalty_;
  std::vector<double> beta_;
  std::vector<double> score_;
  std::vector<double> last_beta_;
  std::vector<double> last_score_;
  QuadraticLasso solver_;
};

/// b' G b for each column b of `fits`, from the lower triangle of G.
std::vector<double> quadratic_forms(const Kernels& kernels, Panel gram, const Panel& fits) {
  const std::size_t size = gram.rows();
  gram.mirror_lower(size);
  Panel products(size, fits.columns());
  kernels.cross(gram.all(), fits.all(), 0, size, products[0], products.stride());
  std::vector<double> forms(fits.columns());
  for (std::size_t k = 0; k < forms.size(); ++k) forms[k] = kernels.dot(products[k], fits[k], size);
  return forms;
}

/// Fits the folds along the path of the fit to all rows.
struct GramFolds {
  const LassoProblem& problem;
  const FoldGrams& grams;
  double resolution;
  double centre;  ///< What was taken from the response.

  /// Records the held-out errors of the first `exact` steps, which must be the path's own.
  /// Returns each fold's held-out deviance at every step.
  Matrix run(std::span<const PathStep> steps, std::size_t exact, LassoPath& path) const {
    const std::size_t p = problem.x.columns();
    const std::size_t folds = problem.folds.size();
    Matrix deviances(folds, steps.size());
    std::vector<double> weights(folds);
    if (problem.options.held_out_fit) path.fold_solutions.assign(folds, {});
    std::atomic<bool> converged = path.converged;
    problem.team.run(folds, folds * steps.size() * p * p / 4, [&](std::size_t k) {
      problem.team.report("cross-validation", k, folds);
      Panel held_out = grams.fold(k);
      weights[k] = held_out[p][p];
      GramFit fit(problem, grams.total(), &held_out, k);
      fit.advance({.lambda = prohibitive, .tolerance = resolution});
      // [x, 1, y] times a column of this is minus the residual.
      Panel fits(p + 2, steps.size());
      for (std::size_t step = 0; step < steps.size(); ++step) {
        if (!fit.advance(steps[step])) converged = false;
        std::ranges::copy(fit.beta(), fits[step]);
        fits[step][p] = fit.intercept();
        fits[step][p + 1] = -1;
        if (problem.options.held_out_fit && step < exact) {
          path.fold_solutions[k].push_back(
              problem.solution(steps[step].lambda, centre + fit.intercept(), fit.beta()));
        }
      }
      const auto squares = quadratic_forms(problem.team.kernels(), std::move(held_out), fits);
      for (std::size_t step = 0; step < steps.size(); ++step) deviances(k, step) = squares[step];
    });
    path.converged = converged;
    for (std::size_t step = 0; step < exact; ++step) {
      record_held_out(deviances.column(step), weights, path.solutions[step]);
    }
    return deviances;
  }
};

/// How many steps it takes for generalised cross-validation to pass its least value, by what some
/// twenty useless columns would add, for good.
std::size_t steps_worth_solving(const LassoPath& path, std::size_t rows) {
  const auto n = static_cast<double>(rows);
  std::vector<double> errors(path.solutions.size());
  std::ranges::transform(path.solutions, errors.begin(), [&](const LassoSolution& solution) {
    const double free = 1 - static_cast<double>(solution.columns.size()) / n;
    return (1 - solution.deviance_explained) / (free * free);
  });
  const double limit = std::ranges::min(errors) * (1 + 20 / n);
  std::size_t count = errors.size();
  while (count > 0 && errors[count - 1] > limit) --count;
  return count + 2;
}

/// Whether each step after the `exact` ones has a held-out error more than a standard error, fold
/// by fold, above the best of those.
bool rest_is_ruled_out(const Matrix& deviances, std::size_t exact, const LassoPath& path) {
  const auto solved = std::span(path.solutions).first(exact);
  const auto least = std::ranges::min_element(solved, {}, &LassoSolution::cv_error);
  const auto best = static_cast<std::size_t>(least - solved.begin());
  const auto folds = static_cast<double>(deviances.rows());
  for (std::size_t step = exact; step < deviances.columns(); ++step) {
    double total = 0;
    double squares = 0;
    for (std::size_t k = 0; k < deviances.rows(); ++k) {
      const double change = (deviances(k, step) - deviances(k, best)) / least->cv_error;
      total += change;
      squares += change * change;
    }
    if (!(total > std::sqrt(squares - total * total / folds))) return false;
  }
  return best + 2 < exact;
}

void cross_validate(const GramFolds& folds, const Schedule& schedule, LassoPath& path) {
  const std::size_t count = path.solutions.size();
  std::vector<PathStep> steps(count);
  for (std::size_t step = 0; step < count; ++step) steps[step] = schedule.step(step);
  // With few columns, the end of the path costs too little to be worth skipping.
  const bool may_stop = folds.problem.options.stop_early && folds.problem.x.columns() >= 100;
  const std::size_t exact = may_stop ? steps_worth_solving(path, folds.problem.x.rows()) : count;
  if (exact + 10 < count) {
    std::vector<PathStep> fewer = steps;
    fewer.resize(exact);
    for (std::size_t before = exact - 2, from = exact - 1; from + 1 < count;) {
      const std::size_t stride = std::min<std::size_t>(4 + 3 * (fewer.size() - exact), 10);
      const std::size_t next = std::min(from + stride, count - 1);
      fewer.push_back(schedule.rough_step(next, from, before));
      before = std::exchange(from, next);
    }
    if (rest_is_ruled_out(folds.run(fewer, exact, path), exact, path)) {
      return path.solutions.resize(exact);
    }
  }
  folds.run(steps, count, path);
}

}  // namespace

LassoPath solve_by_gram(const LassoProblem& problem, std::vector<double> y) {
  const std::size_t n = problem.x.rows();
  const double origin = y[0];
  for (double& value : y) value -= origin;
  const double shift =
      problem.team.kernels().dot(y.data(), problem.x.weights().data(), n) / static_cast<double>(n);
  for (double& value : y) value -= shift;

  const FoldGrams grams(problem.x, problem.folds, y, problem.team);
  LassoPath path;
  double resolution = 0;
  // The full fit's matrix is released before the folds make theirs.
  const Schedule schedule = [&] {
    GramFit fit(problem, grams.total(), nullptr, 0);
    resolution = 1e-12 * std::sqrt(std::max(0.0, fit.mean_squared_error()));
    fit.advance({.lambda = prohibitive, .tolerance = resolution});
    const double base_error = fit.mean_squared_error();
    Schedule penalties(problem, fit.score(), resolution);
    for (std::size_t step = 0; !penalties.finished(path); ++step) {
      problem.team.check_stop();
      problem.team.report("lasso", step, problem.options.path_length);
      if (!fit.advance(penalties.step(step))) path.converged = false;
      LassoSolution& solution = path.solutions.emplace_back(
          problem.solution(penalties[step], origin + shift + fit.intercept(), fit.beta()));
      solution.deviance_explained = base_error > 0 ? 1 - fit.mean_squared_error() / base_error : 0;
    }
    return penalties;
  }();
  if (!problem.folds.empty())
    cross_validate({problem, grams, resolution, origin + shift}, schedule, path);
  return path;
}

}  // namespace fission::detail
