#include "lasso/working_set.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fission::detail {

WorkingSet::WorkingSet(const WorkingSet& other)
    : x_(other.x_),
      team_(other.team_),
      columns_(other.columns_),
      member_(other.member_),
      curvature_(other.curvature_),
      solver_(*other.team_),
      descent_crawls_(other.descent_crawls_) {}

void WorkingSet::add(std::size_t first, std::size_t count) {
  for (std::size_t column = first; column < first + count; ++column) {
    member_[column] = 1;
    columns_.push_back(column);
  }
}

void WorkingSet::restrict_to(std::span<const std::size_t> columns) {
  std::ranges::fill(member_, 0);
  columns_.clear();
  for (const std::size_t column : columns) add(column, 1);
  forget_products();
}

void WorkingSet::set_curvature(std::shared_ptr<const Hessian> curvature) {
  curvature_ = std::move(curvature);
  forget_products();
}

void WorkingSet::forget_products() {
  computed_ = 0;
  curvatures_.clear();
  solver_.reset();
}

void WorkingSet::start_step(bool rough) {
  rough_ = rough;
  calls_ = 0;
  sweeps_ = 0;
}

bool WorkingSet::solve(std::span<const Block> blocks, double tolerance, std::span<double> beta,
                       std::span<double> score) {
  // A Hessian costs as much as many sweeps over the columns, and repays that only if they crawl.
  // Beyond some size, sparse columns could not afford its memory.
  const std::size_t size = columns_.size();
  const bool large = x_->sparse() && size > 1500;
  if (large || ((x_->sparse() || rough_) && !descent_crawls_ && blocks.size() == size)) {
    if (descend(blocks, tolerance, large ? sweeps_ + 1000 : 20 + size / 10, beta, score) || large)
      return true;
    descent_crawls_ = true;
  }
  return solver_.solve(hessian(), blocks, tolerance, beta, score);
}

bool WorkingSet::descend(std::span<const Block> blocks, double tolerance, std::size_t sweeps,
                         std::span<double> beta, std::span<double> score) {
  const std::size_t size = columns_.size();
  const auto change = curvature_->track_change(columns_);
  const std::vector<double> start(score.begin(), score.end());
  curvatures_.resize(size);
  bool everything = true;
  bool moved = false;
  // A sweep leaves less than it found, so it can stop early, unless the caller has come back.
  const double enough = tolerance * (calls_++ < 2 ? 3 : 0.5);
  for (std::size_t sweep = 0; sweeps_ < sweeps; ++sweep, ++sweeps_) {
    team_->check_stop();
    double worst = 0;
    for (std::size_t k = 0; k < size; ++k) {
      const double before = beta[k];
      if (before == 0 && !everything) continue;
      if (moved) score[k] = start[k] - change->product(columns_[k]);
      const double gap = blocks[k].violation(beta, score);
      if (!(gap > tolerance / 4)) continue;
      double& curvature = curvatures_[k];
      if (curvature == 0) curvature = change->curvature(columns_[k]);
      if (!(curvature > 0)) continue;
      const double pull = score[k] + curvature * before;
      const double excess = std::max(0.0, std::abs(pull) - blocks[k].limit);
      beta[k] = std::copysign(excess, pull) / (curvature + blocks[k].ridge);
      change->add(columns_[k], beta[k] - before);
      worst = std::max(worst, gap);
      moved = true;
    }
    const bool settled = worst <= enough;
    if (settled && everything) return true;
    everything = settled || sweep % 8 == 7;
  }
  for (std::size_t k = 0; k < size; ++k) score[k] = start[k] - change->product(columns_[k]);
  return false;
}

const Panel& WorkingSet::hessian() {
  const std::size_t size = columns_.size();
  if (computed_ == size) return hessian_;
  if (size > hessian_.columns()) {
    const std::size_t capacity = std::min(member_.size(), size + size / 2 + 16);
    Panel larger(capacity, capacity);
    for (std::size_t j = 0; j < computed_; ++j) std::copy_n(hessian_[j], computed_, larger[j]);
    hessian_ = std::move(larger);
  }
  for (std::size_t j = computed_; j < size; ++j) std::fill_n(hessian_[j], size, 0.0);
  curvature_->products(columns_, computed_, hessian_);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = std::max(computed_, i + 1); j < size; ++j) hessian_[i][j] = hessian_[j][i];
  }
  computed_ = size;
  return hessian_;
}

}  // namespace fission::detail
