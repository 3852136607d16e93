#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/least_squares.hpp"
#include "select_hypotheses/smoother.hpp"

namespace fission::detail {

SmoothFit::SmoothFit(const Groups& groups, std::span<const SmoothTerm> terms, Loss loss)
    : groups_(groups), terms_(terms), loss_(loss) {
  for (const SmoothTerm& term : terms)
    states_.push_back({.coefficients = std::vector<double>(term.basis.columns())});
  at_.eta.resize(groups.size());
  at_.mean.resize(groups.size());
  complete(at_);
  trial_ = at_;
}

void SmoothFit::complete(Position& position) const {
  position.loss = 0;
  for (std::size_t g = 0; g < groups_.size(); ++g) {
    const double eta = position.eta[g];
    double mean = eta;
    double loss = eta * eta / 2;
    if (loss_ == Loss::logistic) {
      mean = 1 / (1 + std::exp(-eta));
      loss = eta - std::log(mean);
    } else if (loss_ == Loss::gamma) {
      mean = std::exp(eta);
      loss = eta;
    }
    position.mean[g] = mean;
    position.loss += groups_.counts[g] * loss;
  }
}

double SmoothFit::total_loss(const Position& position, std::span<const double> sums) const {
  double loss = position.loss;
  for (std::size_t g = 0; g < sums.size(); ++g)
    loss += loss_ == Loss::gamma ? sums[g] / position.mean[g] : -sums[g] * position.eta[g];
  return loss;
}

/// Newton's step for one term. Returns how far it moved the linear predictor.
double SmoothFit::step(const SmoothTerm& term, TermState& state, std::span<const double> sums) {
  const Matrix& basis = term.basis;
  const std::size_t cells = basis.rows() - basis.columns();
  std::vector<double> scores(basis.rows());
  std::vector<double> scales(basis.rows());
  for (std::size_t g = 0; g < sums.size(); ++g) {
    const double mean = at_.mean[g];
    const double count = groups_.counts[g];
    const bool gamma = loss_ == Loss::gamma;
    scores[term.cell_of_group[g]] += gamma ? sums[g] / mean - count : sums[g] - count * mean;
    scales[term.cell_of_group[g]] += loss_ == Loss::logistic ? count * mean * (1 - mean) : count;
  }
  for (std::size_t j = 0; j < basis.columns(); ++j) {
    scores[cells + j] = -basis(cells + j, j) * state.coefficients[j];
    scales[cells + j] = 1;
  }
  // Only the logistic weights change, and slowly, so a factor serves for many steps.
  if (state.factor.empty() || (loss_ == Loss::logistic && state.moved > 0.7)) {
    for (double& scale : scales) scale = std::sqrt(scale);
    state.factor = triangular_factor(basis, scales);
    state.moved = 0;
  }
  const std::vector<double> change = solve_normal(state.factor, transposed_times(basis, scores));
  const std::vector<double> shift = times(basis, change);
  double largest = 0;
  for (std::size_t cell = 0; cell < cells; ++cell)
    largest = std::max(largest, std::abs(shift[cell]));

  const double before = total_loss(at_, sums);
  for (double size = std::min(1.0, 3 / largest); size * largest > 1e-5; size /= 2) {
    for (std::size_t g = 0; g < sums.size(); ++g)
      trial_.eta[g] = at_.eta[g] + size * shift[term.cell_of_group[g]];
    complete(trial_);
    double after = total_loss(trial_, sums);
    for (std::size_t k = cells; k < basis.rows(); ++k)
      after += size * shift[k] * (size * shift[k] / 2 - scores[k]);
    if (!(after < before)) continue;
    std::swap(at_, trial_);
    for (std::size_t j = 0; j < change.size(); ++j) state.coefficients[j] += size * change[j];
    return size * largest;
  }
  return 0;
}

void SmoothFit::improve(std::span<const double> sums, int steps) {
  for (int k = 0; k < steps; ++k) {
    double moved = 0;
    for (std::size_t t = 0; t < terms_.size(); ++t) moved += step(terms_[t], states_[t], sums);
    for (TermState& state : states_) state.moved += moved;
    // A small step of Newton's leaves a much smaller error.
    if (moved < 0.1) return;
  }
}

}  // namespace fission::detail
