#include "families/glm_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "families/law.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {
namespace {

using Vector = std::vector<double>;

struct Iterate {
  Vector beta;
  Vector eta;
  Vector score;
  double deviance = 0;

  Iterate(const Matrix& a, const Likelihood& likelihood, Vector coefficients)
      : beta(std::move(coefficients)), eta(times(a, beta)), score(a.rows()) {
    Vector rows(a.rows());
    likelihood.evaluate(0, eta, rows.data(), score.data());
    deviance = std::accumulate(rows.begin(), rows.end(), 0.0);
  }
};

Vector square_roots(Vector values) {
  for (double& value : values) value = std::sqrt(value);
  return values;
}

/// Least squares on the link's scale, unless the intercept alone does better.
Iterate first_iterate(const Matrix& a, const Likelihood& likelihood) {
  Vector target(a.rows());
  Vector roots(a.rows());
  for (std::size_t i = 0; i < a.rows(); ++i) target[i] = likelihood.near_fit(i);
  likelihood.information(target, roots.data());
  roots = square_roots(std::move(roots));
  for (std::size_t i = 0; i < a.rows(); ++i) target[i] *= roots[i] * roots[i];
  Iterate fitted(a, likelihood,
                 solve_normal(triangular_factor(a, roots), transposed_times(a, target)));
  Vector beta(a.columns());
  beta[0] = likelihood.start();
  Iterate flat(a, likelihood, beta);
  return fitted.deviance < flat.deviance ? std::move(fitted) : std::move(flat);
}

/// The rows that `change` moves, if it moves each the way in which its fit improves for ever.
std::vector<std::size_t> receding_rows(const Likelihood& likelihood, const Vector& change,
                                       double largest) {
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < change.size(); ++i) {
    const bool improves = change[i] * likelihood.open_side(i) > 0;
    if (!improves && std::abs(change[i]) > 1e-6 * std::min(largest, 1.0)) return {};
    if (improves && std::abs(change[i]) > 1e-3) rows.push_back(i);
  }
  return rows;
}

/// Halves the step until the deviance falls. A short one is always safe, and its gain may be
/// smaller than the deviance's rounding error.
bool advance(const Matrix& a, const Likelihood& likelihood, const Vector& step, double largest,
             Iterate& current) {
  for (int halvings = 0; halvings < 1100; ++halvings) {
    const double share = std::ldexp(1, -halvings);
    Vector beta = current.beta;
    for (std::size_t j = 0; j < beta.size(); ++j) beta[j] += share * step[j];
    Iterate trial(a, likelihood, std::move(beta));
    if (trial.deviance <= current.deviance || share * largest < 0.1) {
      current = std::move(trial);
      return std::isfinite(current.deviance);
    }
  }
  return false;
}

}  // namespace

GlmFit fit_glm(const Matrix& a, const Likelihood& likelihood) {
  Iterate current = first_iterate(a, likelihood);
  GlmFit fit;
  Vector weights(a.rows());
  double last_change = INFINITY;
  for (int iteration = 0; iteration < 200 && !fit.converged; ++iteration) {
    likelihood.curvature(current.eta, weights.data());
    const Vector slope = transposed_times(a, current.score);
    const Vector step = solve_normal(triangular_factor(a, square_roots(weights)), slope);
    const double gain = std::inner_product(slope.begin(), slope.end(), step.begin(), 0.0);
    if (!std::isfinite(gain)) break;
    const Vector change = times(a, step);
    const double largest =
        std::abs(std::ranges::max(change, {}, [](double v) { return std::abs(v); }));
    if (gain < 1e-6 && largest > 0.1) fit.separated = receding_rows(likelihood, change, largest);
    if (!fit.separated.empty() || !advance(a, likelihood, step, largest, current)) break;
    // With huge counts, rounding stops the steps from shrinking before they are tiny.
    fit.converged = largest < 1e-7 || (largest < 1e-3 && gain < 1e-6 && largest > last_change / 2);
    last_change = largest;
  }
  likelihood.information(current.eta, weights.data());
  fit.beta = std::move(current.beta);
  fit.roots = square_roots(std::move(weights));
  fit.pearson = std::move(current.score);
  for (std::size_t i = 0; i < a.rows(); ++i)
    fit.pearson[i] = fit.roots[i] > 0 ? fit.pearson[i] / fit.roots[i] : 0;
  return fit;
}

LimitingFit fit_to_the_limit(const Matrix& model, std::span<const double> y, const Law& law) {
  LimitingFit limit{.rows = informative_rows(law, y.size())};
  while (!limit.rows.empty()) {
    limit.a = take_rows(model, limit.rows);
    limit.kept = independent_columns(limit.a);
    if (limit.kept.size() < model.columns()) limit.a = take_columns(limit.a, limit.kept);
    limit.fit = fit_glm(limit.a, *make_likelihood(law, y, {}, limit.rows, best_kernels()));
    if (limit.fit.separated.empty()) break;
    for (const std::size_t i : limit.fit.separated) limit.separated.push_back(limit.rows[i]);
    std::ranges::sort(limit.separated);
    std::erase_if(limit.rows, [&](std::size_t row) {
      return std::ranges::binary_search(limit.separated, row);
    });
  }
  return limit;
}

}  // namespace fission::detail
