#include "lasso/newton_fit.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace fission::detail {

NewtonFit::NewtonFit(const FoldDesign& design, std::size_t fit)
    : design_(&design), fit_(fit), penalty_(design.penalty(fit)), working_(design) {
  // Bounds cost a few passes over the rows, so they repay only many dense columns.
  if (!design.x().sparse() && penalty_.widths.empty() && penalty_.size() > 400) {
    bounds_.emplace(design.team().kernels());
  }
  residuals_ = Panel(design.entries(), bounds_ ? 2 : 1);
  trial_.beta.resize(penalty_.size());
  trial_.score.resize(penalty_.size());
  const std::vector<double> start = design.start();
  std::ranges::copy_backward(start, trial_.beta.end());
  for (std::size_t j = penalty_.size(); j-- > 0;) {
    if (penalty_.factors[j] == 0) working_.add(j, 1);
  }
}

template <class Visit>
void NewtonFit::for_each_working_block(Visit visit) const {
  const auto columns = working_.columns();
  for (std::size_t k = 0; k < columns.size(); k += penalty_.width(columns[k])) {
    visit(penalty_.block(columns[k], lambda_));
  }
}

/// Visits the first column and the score of each block outside the working set whose score
/// exceeds `bound` times its factor by more than `slack`.
template <class Visit>
void NewtonFit::for_each_outsider_above(double bound, double slack, Visit visit) const {
  const double* scores = current_.score.data();
  const double* factors = penalty_.factors.data();
  const std::size_t count = penalty_.size();
  const auto consider = [&](std::size_t j, double size) {
    if (size > bound * factors[j] + slack && !working_.contains(j)) visit(j, size);
  };
  if (penalty_.widths.empty()) {
    for (std::size_t j = 0; j < count; ++j) consider(j, std::abs(scores[j]));
    return;
  }
  for (std::size_t j = 0; j < count; j += penalty_.widths[j]) {
    consider(j, block_length(scores + j, penalty_.widths[j]));
  }
}

void NewtonFit::accept_start() {
  current_ = trial_;
  previous_ = trial_;
  anchor_scores(current_);
  refresh_curvature();
}

double NewtonFit::resolution() const {
  double size = design_->quadratic() ? 0 : 1;
  for (const std::size_t j : working_.columns()) size += std::abs(current_.beta[j]);
  // Along a direction that separates rows, the score fades with the curvature, and steps stop
  // gaining once that is lost in the Hessian's rounding.
  return total_curvature_ * std::max(1e-14 * size, flat_ ? 1e-9 : 0);
}

double NewtonFit::objective(const Point& point) const {
  double total = point.loss;
  for_each_working_block([&](const Block& block) { total += block.cost(point.beta); });
  return total;
}

bool NewtonFit::violated_outside() const {
  bool violated = false;
  for_each_outsider_above(lambda_, tolerance_, [&](std::size_t, double) { violated = true; });
  return violated;
}

// At most doubles the set, so that a wild penalty cannot bring in every column of a wide table.
void NewtonFit::screen(double bound) {
  std::vector<std::pair<double, std::size_t>> candidates;
  for_each_outsider_above(bound, 0, [&](std::size_t j, double size) {
    candidates.emplace_back(-size / penalty_.factors[j], j);
  });
  std::ranges::sort(candidates);
  // A rough step is long, so most of those that seem to belong would turn out not to.
  const std::size_t size = working_.columns().size();
  const std::size_t most = size + 64 + (rough_ && size > design_->x().rows() / 2 ? size / 3 : size);
  for (const auto& [priority, j] : candidates) {
    if (working_.columns().size() >= most) break;
    working_.add(j, penalty_.width(j));
    if (bounds_) entered_.push_back(j);
  }
}

void NewtonFit::prune(double bound) {
  std::vector<std::size_t> needed;
  for_each_working_block([&](const Block& block) {
    if (block.length(current_.beta) != 0 || block.length(previous_.beta) != 0 ||
        block.length(current_.score) >= bound * penalty_.factors[block.first]) {
      for (std::size_t k = 0; k < block.width; ++k) needed.push_back(block.first + k);
    }
  });
  // Pruning costs the Hessian, which rough steps seldom have.
  if (!rough_ && working_.columns().size() < 2 * needed.size() + 64) return;
  for (const std::size_t j : working_.columns()) trial_.beta[j] = 0;
  working_.restrict_to(needed);
}

void NewtonFit::refresh_curvature() {
  auto hessian = design_->hessian(current_.beta, fit_);
  total_curvature_ = hessian->total();
  working_.set_curvature(std::move(hessian));
}

void NewtonFit::propose(double extrapolation) {
  const auto columns = working_.columns();
  std::vector<double> beta(columns.size());
  std::vector<double> score(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const std::size_t j = columns[k];
    beta[k] = current_.beta[j] + extrapolation * (current_.beta[j] - previous_.beta[j]);
    score[k] = current_.score[j] + extrapolation * (current_.score[j] - previous_.score[j]);
  }
  std::vector<Block> blocks;
  blocks.reserve(columns.size());
  std::size_t position = 0;
  for_each_working_block([&](Block block) {
    block.first = std::exchange(position, position + block.width);
    blocks.push_back(block);
  });
  if (!working_.solve(blocks, tolerance_ / 2, beta, score)) flat_ = !design_->quadratic();
  for (std::size_t k = 0; k < columns.size(); ++k) trial_.beta[columns[k]] = beta[k];
}

void NewtonFit::begin(const PathStep& step) {
  lambda_ = step.lambda;
  rough_ = step.rough;
  working_.start_step(step.rough);
  tolerance_ = std::max(step.tolerance, resolution());
  last_violation_ = prohibitive;
  if (step.lambda != prohibitive) {
    prune(step.screen);
    screen(step.screen);
  }
  if (bounds_) {
    design_->score(std::array{FoldDesign::Request{fit_, &previous_, residuals_[1]}}, entered_);
    std::copy_n(residuals_[0], residuals_.rows(), residuals_[1]);
    entered_.clear();
  }
  propose(step.extrapolation);
  for (const std::size_t j : working_.columns()) previous_.beta[j] = current_.beta[j];
  if (bounds_) {
    for (const std::size_t j : working_.columns()) previous_.score[j] = current_.score[j];
  } else {
    previous_.score = current_.score;
  }
}

bool NewtonFit::review(bool all_scored) {
  const bool quadratic = design_->quadratic();
  // The residual rule's loss can be negative.
  const double before = objective(current_);
  const double allowed = before * (before < 0 ? 1 - 1e-9 : 1 + 1e-9);
  if (!quadratic && !(objective(trial_) <= allowed)) {
    for (const std::size_t j : working_.columns()) {
      trial_.beta[j] = (trial_.beta[j] + current_.beta[j]) / 2;
    }
    overshot_ = true;
    return false;
  }
  std::swap(current_, trial_);

  double inside = 0;
  for_each_working_block([&](const Block& block) {
    inside = std::max(inside, block.violation(current_.beta, current_.score));
  });
  const bool outside = all_scored && violated_outside();
  if (inside <= std::max(tolerance_, resolution()) && !outside) return true;

  if (outside) screen(lambda_);
  if (!quadratic && (overshot_ || inside > 0.25 * last_violation_)) refresh_curvature();
  overshot_ = false;
  last_violation_ = outside ? prohibitive : inside;
  propose(0);
  return false;
}

bool NewtonFit::confirm() {
  if (!violated_outside()) return true;
  screen(lambda_);
  last_violation_ = prohibitive;
  propose(0);
  return false;
}

std::vector<std::size_t> NewtonFit::estimate_scores(Point& point, double bound) const {
  std::vector<std::size_t> doubtful(working_.columns().begin(), working_.columns().end());
  if (!bounds_) return doubtful;
  const double rest =
      design_->scale(fit_) * bounds_->estimate({residuals_[0], residuals_.rows()}, point.score);
  const double* scores = point.score.data();
  const double* lengths = design_->lengths().data();
  const double* factors = penalty_.factors.data();
  const std::size_t count = penalty_.size();
  for (std::size_t j = 0; j < count; ++j) {
    if (!(std::abs(scores[j]) + rest * lengths[j] < bound * factors[j])) doubtful.push_back(j);
  }
  return doubtful;
}

void NewtonFit::anchor_scores(const Point& point) {
  // The residuals of a proposal that overshot can be too large to mix accurately.
  if (!bounds_ || !(point.loss - current_.loss <= std::abs(current_.loss))) return;
  bounds_->anchor({residuals_[0], residuals_.rows()}, point.score);
}

}  // namespace fission::detail
