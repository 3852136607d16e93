#include "lasso/quadratic_lasso.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "lasso/quadratic_blocks.hpp"

namespace fission::detail {
namespace {

constexpr int max_sweeps = 10'000;
/// With a free column that the others nearly determine, more exact steps than this gain nothing.
constexpr int max_flat_steps = 20;
constexpr double dependence_tolerance = 1e-11;

struct Crossing {
  double step = std::numeric_limits<double>::infinity();
  std::size_t position = 0;
};

/// The first penalised coefficient that reaches zero on the way along `direction`.
Crossing first_crossing(std::span<const std::size_t> variables, std::span<const double> direction,
                        std::span<const double> beta, std::span<const double> thresholds) {
  Crossing first;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const std::size_t j = variables[k];
    if (thresholds[j] == 0 || direction[k] == 0) continue;
    const double step = -beta[j] / direction[k];
    if (step >= 0 && step < first.step) first = {step, k};
  }
  return first;
}

}  // namespace

void QuadraticLasso::reset() {
  factor_.clear();
  factored_.clear();
}

bool QuadraticLasso::solve(const Panel& hessian, std::span<const double> thresholds,
                           double tolerance, std::span<double> beta, std::span<double> score) {
  const State state{hessian, thresholds, beta, score};
  std::size_t updates = 0;
  int flat_steps = 0;
  for (int pass = 0; pass < max_sweeps && flat_steps < max_flat_steps; ++pass) {
    const std::size_t moved = sweep(state, tolerance);
    if (moved == 0) return true;
    updates += moved;
    const auto support = beta.size() - static_cast<std::size_t>(std::ranges::count(beta, 0.0));
    // The factor serves the rest of the path, so only a part of its cost is charged here.
    const std::size_t budget = 6 * support + support * support * support / (50 * beta.size());
    if (!factored_.empty() || updates > budget) {
      team_->check_stop();
      if (!match_factor_to_support(state)) ++flat_steps;
      exact_step(state);
    }
  }
  return false;
}

bool QuadraticLasso::solve(const Panel& hessian, std::span<const Block> blocks, double tolerance,
                           std::span<double> beta, std::span<double> score) {
  if (std::ranges::any_of(blocks, [](const Block& b) { return b.width > 1 || b.ridge > 0; })) {
    return solve_blocks(hessian, blocks, tolerance, beta, score, *team_);
  }
  std::vector<double> thresholds(blocks.size());
  std::ranges::transform(blocks, thresholds.begin(), &Block::limit);
  return solve(hessian, thresholds, tolerance, beta, score);
}

void QuadraticLasso::move_to(const State& state, std::size_t j, double value) const {
  if (value == state.beta[j]) return;
  team_->kernels().add_scaled(state.beta[j] - value, state.hessian[j], state.score.data(),
                              state.score.size());
  state.beta[j] = value;
}

std::size_t QuadraticLasso::sweep(const State& state, double tolerance) const {
  std::size_t moved = 0;
  for (std::size_t j = 0; j < state.beta.size(); ++j) {
    if (!(violation(state.beta[j], state.score[j], state.thresholds[j]) > tolerance)) continue;
    const double curvature = state.hessian[j][j];
    if (!(curvature > 0)) continue;
    const double pull = state.score[j] + curvature * state.beta[j];
    const double excess = std::abs(pull) - state.thresholds[j];
    const double value = excess > 0 ? std::copysign(excess, pull) / curvature : 0;
    moved += value != state.beta[j] ? 1 : 0;
    move_to(state, j, value);
  }
  return moved;
}

void QuadraticLasso::leave_factor(std::size_t position) {
  factor_.remove(position);
  factored_.erase(factored_.begin() + static_cast<std::ptrdiff_t>(position));
}

bool QuadraticLasso::match_factor_to_support(const State& state) {
  std::vector<bool> present(state.beta.size());
  for (std::size_t k = factored_.size(); k-- > 0;) {
    present[factored_[k]] = true;
    if (state.beta[factored_[k]] == 0) leave_factor(k);
  }
  bool complete = true;
  for (std::size_t j = 0; j < state.beta.size(); ++j) {
    if (!present[j] && !enter_factor(state, j)) complete = false;
  }
  return complete;
}

// A column that the factored ones determine gives a direction in which the fit stays the same.
// Following it until some coefficient is zero restores independence without raising the penalty.
bool QuadraticLasso::enter_factor(const State& state, std::size_t j) {
  std::vector<double> direction;
  while (state.beta[j] != 0) {
    direction.resize(factored_.size());
    for (std::size_t k = 0; k < factored_.size(); ++k)
      direction[k] = state.hessian[j][factored_[k]];
    if (factor_.append(direction, state.hessian[j][j], dependence_tolerance)) {
      factored_.push_back(j);
      return true;
    }
    factor_.solve_upper(direction);
    direction.push_back(-1);
    std::vector<std::size_t> variables = factored_;
    variables.push_back(j);
    double descent = 0;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const std::size_t v = variables[k];
      // Rounding noise must not pass for a dependence, or the step would be enormous.
      if (std::abs(direction[k]) < 1e-9) direction[k] = 0;
      descent +=
          direction[k] * (state.score[v] - std::copysign(state.thresholds[v], state.beta[v]));
    }
    if (descent < 0) {
      for (double& value : direction) value = -value;
    }
    const Crossing crossing = first_crossing(variables, direction, state.beta, state.thresholds);
    if (std::isinf(crossing.step)) return false;
    for (std::size_t k = 0; k < variables.size(); ++k) {
      const double moved = state.beta[variables[k]] + crossing.step * direction[k];
      move_to(state, variables[k], k == crossing.position ? 0 : moved);
    }
    if (crossing.position < factored_.size()) leave_factor(crossing.position);
  }
  return true;
}

// With the signs fixed the problem is a linear system. Stopping at each sign change, and solving
// again without that variable, lowers the objective at every step, so this cannot cycle.
void QuadraticLasso::exact_step(const State& state) {
  const std::vector<std::size_t> touched = factored_;
  std::vector<double> target(state.beta.begin(), state.beta.end());
  std::vector<double> excess;
  excess.reserve(factored_.size());
  for (const std::size_t j : factored_) {
    excess.push_back(state.score[j] - std::copysign(state.thresholds[j], target[j]));
  }
  for (;;) {
    std::vector<double> direction = excess;
    factor_.solve_lower(direction);
    factor_.solve_upper(direction);
    const Crossing crossing = first_crossing(factored_, direction, target, state.thresholds);
    const double step = std::min(1.0, crossing.step);
    for (std::size_t k = 0; k < factored_.size(); ++k) {
      target[factored_[k]] += step * direction[k];
      excess[k] *= 1 - step;
    }
    if (crossing.step > 1) break;
    target[factored_[crossing.position]] = 0;
    excess.erase(excess.begin() + static_cast<std::ptrdiff_t>(crossing.position));
    leave_factor(crossing.position);
  }
  for (const std::size_t j : touched) move_to(state, j, target[j]);
}

}  // namespace fission::detail
