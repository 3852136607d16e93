#include "selection/lasso_problem.hpp"

#include <algorithm>
#include <numeric>

namespace fission::detail {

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
    : lambdas_(problem.options.lambdas), automatic_(lambdas_.empty()), family_(problem.law.family) {
  const LassoOptions& options = problem.options;
  for (std::size_t j = 0; j < problem.factors.size(); ++j) {
    if (problem.factors[j] == 1) largest_ = std::max(largest_, std::abs(score[j]));
  }
  tolerance_ = std::max(options.tolerance * largest_, resolution);
  if (!automatic_) return;
  lambdas_ = {largest_};
  if (largest_ <= resolution) return;
  const double ratio =
      options.min_ratio.value_or(problem.x.rows() < problem.x.columns() ? 1e-2 : 1e-4);
  for (std::size_t step = 1; step < options.path_length; ++step) {
    const double progress =
        static_cast<double>(step) / static_cast<double>(options.path_length - 1);
    lambdas_.push_back(largest_ * std::pow(ratio, progress));
  }
}

double Schedule::extrapolation(std::size_t step) const {
  if (step < 2 || lambdas_[step] == 0) return 0;
  const double ratio =
      (lambdas_[step - 1] - lambdas_[step]) / (lambdas_[step - 2] - lambdas_[step - 1]);
  return std::min(ratio, 1.0);
}

bool Schedule::finished(const LassoPath& path) const {
  const std::size_t steps = path.solutions.size();
  if (steps == lambdas_.size()) return true;
  if (!automatic_ || steps < 5) return false;
  const double explained = path.solutions[steps - 1].deviance_explained;
  if (family_ == Family::poisson) {
    return explained > 0.999 ||
           explained - path.solutions[steps - 5].deviance_explained < 1e-4 * explained;
  }
  const double gain = explained - path.solutions[steps - 2].deviance_explained;
  return explained > 0.999 || gain < 1e-5 * (family_ == Family::gaussian ? explained : 1);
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
