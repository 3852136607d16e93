#include "lasso/lasso_problem.hpp"

#include <algorithm>
#include <numeric>

namespace fission::detail {
namespace {

/// The standard deviation of a least-squares response outside these rows. Dividing the elastic
/// net's squares by it makes the choice the same in any units.
double response_spread(const LassoProblem& problem, std::span<const std::size_t> held_out) {
  if (problem.penalty.ridges.empty()) return 1;
  const std::vector<double> y = problem.loss.squares_target();
  if (y.empty()) return 1;
  std::vector<double> weights(problem.x.weights().begin(), problem.x.weights().end());
  for (const std::size_t row : held_out) weights[row] = 0;
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);

  double mean = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) mean += weights[i] / total * y[i];
  double variance = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    variance += weights[i] / total * (y[i] - mean) * (y[i] - mean);
  }
  return std::sqrt(variance);
}

}  // namespace

Penalty LassoProblem::whole_penalty() const {
  Penalty result = penalty;
  result.divide_ridges(response_spread(*this, {}));
  return result;
}

Penalty LassoProblem::fold_penalty(std::size_t fold, std::span<const double> variances) const {
  Penalty result = penalty.in_fold(variances);
  result.divide_ridges(response_spread(*this, folds[fold]));
  return result;
}

LassoSolution LassoProblem::solution(double lambda, double intercept,
                                     std::span<const double> beta) const {
  LassoSolution result{.lambda = lambda, .intercept = intercept};
  for (std::size_t j = 0; j < x.columns(); ++j) {
    if (beta[j] == 0) continue;
    result.columns.push_back(j);
    result.coefficients.push_back(beta[j] * x.inverse_scale(j));
    result.intercept -= result.coefficients.back() * x.mean(j);
  }
  return result;
}

Schedule::Schedule(const LassoProblem& problem, std::span<const double> score, double resolution)
    : lambdas_(problem.options.lambdas),
      largest_(problem.penalty.entry_point(score)),
      l1_ratio_(problem.options.l1_ratio),
      automatic_(lambdas_.empty()),
      stall_(problem.loss.stall()) {
  const LassoOptions& options = problem.options;
  tolerance_ = std::max(options.tolerance * l1_ratio_ * largest_, resolution);
  if (!automatic_) return;
  lambdas_ = {largest_};
  if (l1_ratio_ * largest_ <= resolution) return;
  const double ratio =
      options.min_ratio.value_or(problem.x.rows() < problem.x.columns() ? 1e-2 : 1e-4);
  for (std::size_t step = 1; step < options.path_length; ++step) {
    const double progress =
        static_cast<double>(step) / static_cast<double>(options.path_length - 1);
    lambdas_.push_back(largest_ * std::pow(ratio, progress));
  }
}

// The strong rule (Tibshirani and others, 2012). The optimality check catches what it misses.
double Schedule::screen(std::size_t index) const {
  const double lambda = lambdas_[index];
  return std::clamp(2 * lambda - (index > 0 ? lambdas_[index - 1] : largest_), lambda / 2, lambda);
}

double Schedule::extrapolation(std::size_t index, std::size_t from, std::size_t before) const {
  if (lambdas_[index] == 0) return 0;
  return std::min((lambdas_[from] - lambdas_[index]) / (lambdas_[before] - lambdas_[from]), 1.0);
}

PathStep Schedule::step(std::size_t index) const {
  return {.lambda = lambdas_[index],
          .screen = screen(index),
          .next_screen = index + 1 < size() ? screen(index + 1) : lambdas_[index],
          .extrapolation = index < 2 ? 0 : extrapolation(index, index - 1, index - 2),
          .tolerance = tolerance_};
}

// The result is exact for penalties that differ from column to column by a fine step or two.
PathStep Schedule::rough_step(std::size_t index, std::size_t from, std::size_t before) const {
  const double lambda = lambdas_[index];
  return {.lambda = lambda,
          .screen = std::max(lambda, 0.85 * lambdas_[from]),
          .next_screen = 0.85 * lambda,
          .extrapolation = extrapolation(index, from, before),
          .tolerance = std::max(tolerance_, 0.1 * l1_ratio_ * lambda),
          .rough = true};
}

bool Schedule::finished(const LassoPath& path) const {
  const std::size_t steps = path.solutions.size();
  if (steps == lambdas_.size()) return true;
  if (!automatic_ || steps < 5) return false;
  const double explained = path.solutions[steps - 1].deviance_explained;
  if (stall_ == Stall::five_steps) {
    return explained > 0.999 ||
           explained - path.solutions[steps - 5].deviance_explained < 1e-4 * explained;
  }
  const double gain = explained - path.solutions[steps - 2].deviance_explained;
  return explained > 0.999 || gain < 1e-5 * (stall_ == Stall::relative_gain ? explained : 1);
}

void record_held_out(std::span<const double> deviances, std::span<const double> weights,
                     LassoSolution& solution) {
  if (weights.empty()) return;
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  solution.cv_error = std::accumulate(deviances.begin(), deviances.end(), 0.0) / total;
  // Relative to the mean, so that squaring cannot overflow in any units.
  double spread = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    if (weights[k] == 0 || solution.cv_error == 0) continue;
    const double difference = deviances[k] / weights[k] / solution.cv_error - 1;
    spread += weights[k] * difference * difference;
  }
  solution.cv_std_error = std::abs(solution.cv_error) *
                          std::sqrt(spread / total / static_cast<double>(weights.size() - 1));
}

}  // namespace fission::detail
