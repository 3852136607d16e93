#include "lasso/quadratic_blocks.hpp"

#include <numeric>
#include <utility>
#include <vector>

#include "numeric/updatable_cholesky.hpp"

namespace fission::detail {
namespace {

class BlockDescent {
 public:
  BlockDescent(const Panel& hessian, std::span<const Block> blocks, std::span<double> beta,
               std::span<double> score, const Kernels& kernels)
      : hessian_(hessian),
        blocks_(blocks),
        beta_(beta),
        score_(score),
        kernels_(kernels),
        curvatures_(blocks.size()),
        step_(beta.size()) {}

  bool within(double tolerance) const {
    return std::ranges::none_of(
        blocks_, [&](const Block& block) { return block.violation(beta_, score_) > tolerance; });
  }

  /// Returns the number of coefficients moved.
  std::size_t sweep(double tolerance) {
    std::size_t moved = 0;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      if (blocks_[b].violation(beta_, score_) > tolerance) moved += update(b);
    }
    return moved;
  }

  /// Records the point, and now and then tries the mixture of the recorded ones whose sweeps
  /// most nearly cancel. Scores are linear in the coefficients, so they mix likewise.
  void extrapolate() {
    history_.push_back({{beta_.begin(), beta_.end()}, {score_.begin(), score_.end()}});
    if (history_.size() <= remembered_sweeps) return;
    const std::vector<double> shares = cancelling_shares();
    Iterate mixed = history_.back();
    const std::size_t skipped = history_.size() - shares.size();
    for (std::size_t k = 0; k < shares.size(); ++k) {
      const Iterate& point = history_[skipped + k];
      for (std::size_t j = 0; j < beta_.size(); ++j) {
        mixed.beta[j] += shares[k] * (point.beta[j] - beta_[j]);
        mixed.score[j] += shares[k] * (point.score[j] - score_[j]);
      }
    }
    accept_if_better(mixed);
    history_.clear();
  }

  std::size_t support() const {
    return beta_.size() - static_cast<std::size_t>(std::ranges::count(beta_, 0.0));
  }

  /// A step that takes a block through zero stops there, and is solved again without it.
  void newton() {
    history_.clear();
    std::vector<Block> active;
    for (const Block& block : blocks_) {
      if (block.length(beta_) > 0) active.push_back(block);
    }
    UpdatableCholesky factor(kernels_);
    if (!factorise(active, factor)) return;
    while (!active.empty() && newton_step(active, factor)) {
      const std::size_t before = active.size();
      std::size_t position = factor.size();
      for (std::size_t b = active.size(); b-- > 0;) {
        position -= active[b].width;
        if (active[b].length(beta_) > 0) continue;
        for (std::size_t k = 0; k < active[b].width; ++k) factor.remove(position);
        active.erase(active.begin() + static_cast<std::ptrdiff_t>(b));
      }
      if (active.size() == before) return;
    }
  }

 private:
  static constexpr std::size_t remembered_sweeps = 5;

  struct Iterate {
    std::vector<double> beta;
    std::vector<double> score;
  };

  std::size_t update(std::size_t index) {
    const Block& block = blocks_[index];
    const std::size_t end = block.first + block.width;
    double& curvature = curvatures_[index];
    if (curvature == 0) {
      for (std::size_t j = block.first; j < end; ++j) curvature += hessian_[j][j];
      curvature /= static_cast<double>(block.width);
    }
    if (!(curvature > 0)) return 0;
    // The step descends unless the curvature along it is twice what was supposed.
    for (;;) {
      for (std::size_t j = block.first; j < end; ++j) step_[j] = score_[j] + curvature * beta_[j];
      const double pull = block.length(step_);
      const double share =
          pull > block.limit ? (1 - block.limit / pull) / (curvature + block.ridge) : 0;
      for (std::size_t j = block.first; j < end; ++j) step_[j] = share * step_[j] - beta_[j];
      const double along = block.width > 1 ? curvature_along_step(block) : curvature;
      if (!(along > 1.3 * curvature)) break;
      curvature = along;
    }
    for (std::size_t j = block.first; j < end; ++j) {
      beta_[j] += step_[j];
      kernels_.add_scaled(-step_[j], hessian_[j], score_.data(), score_.size());
    }
    return block.width;
  }

  double curvature_along_step(const Block& block) const {
    const double* step = &step_[block.first];
    double form = 0;
    for (std::size_t k = 0; k < block.width; ++k) {
      form += step[k] * kernels_.dot(hessian_[block.first + k] + block.first, step, block.width);
    }
    return form / kernels_.dot(step, step, block.width);
  }

  /// For the last few points. They add up to 1.
  std::vector<double> cancelling_shares() const {
    std::vector<std::vector<double>> changes;
    UpdatableCholesky factor(kernels_);
    for (std::size_t k = history_.size(); k-- > 1;) {
      std::vector<double> change = history_[k].beta;
      kernels_.add_scaled(-1, history_[k - 1].beta.data(), change.data(), change.size());
      std::vector<double> products(changes.size());
      for (std::size_t m = 0; m < changes.size(); ++m) {
        products[m] = kernels_.dot(changes[m].data(), change.data(), change.size());
      }
      const double square = kernels_.dot(change.data(), change.data(), change.size());
      if (!factor.append(products, square, 1e-10)) break;
      changes.push_back(std::move(change));
    }
    std::vector<double> shares(changes.size(), 1.0);
    factor.solve_lower(shares);
    factor.solve_upper(shares);
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= total;
    // Huge shares would magnify the scores' rounding errors.
    if (!std::ranges::all_of(shares, [](double share) { return std::abs(share) < 1e3; })) return {};
    std::ranges::reverse(shares);
    return shares;
  }

  bool accept_if_better(const Iterate& trial) {
    double change = 0;
    for (std::size_t j = 0; j < beta_.size(); ++j) {
      change -= (trial.beta[j] - beta_[j]) * (trial.score[j] + score_[j]) / 2;
    }
    for (const Block& block : blocks_) change += cost_change(block, trial.beta);
    if (!(change < 0)) return false;
    std::ranges::copy(trial.beta, beta_.begin());
    std::ranges::copy(trial.score, score_.begin());
    return true;
  }

  /// From the change in the squared length, which keeps its digits when the step is tiny.
  double cost_change(const Block& block, std::span<const double> trial) const {
    double squares = 0;
    for (std::size_t j = block.first; j < block.first + block.width; ++j) {
      squares += (trial[j] - beta_[j]) * (trial[j] + beta_[j]);
    }
    if (squares == 0) return 0;
    return squares * (block.limit / (block.length(trial) + block.length(beta_)) + block.ridge / 2);
  }

  bool factorise(std::span<const Block> active, UpdatableCholesky& factor) const {
    std::vector<std::size_t> variables;
    std::vector<double> products;
    for (const Block& block : active) {
      const double size = block.length(beta_);
      // A length curves in every direction but its own.
      const double bend = block.width > 1 ? block.limit / size : 0;
      for (std::size_t j = block.first; j < block.first + block.width; ++j) {
        products.resize(variables.size());
        for (std::size_t k = 0; k < variables.size(); ++k) {
          const std::size_t i = variables[k];
          products[k] = hessian_[j][i];
          if (i >= block.first) products[k] -= bend * (beta_[i] / size) * (beta_[j] / size);
        }
        const double square =
            hessian_[j][j] + block.ridge + bend * (1 - (beta_[j] / size) * (beta_[j] / size));
        // A little damping lets dependent columns through.
        if (!factor.append(products, square + 1e-10 * (1 + square), 0)) return false;
        variables.push_back(j);
      }
    }
    return true;
  }

  bool newton_step(std::span<const Block> active, const UpdatableCholesky& factor) {
    std::vector<double> direction;
    for (const Block& block : active) {
      const double shrinkage = block.ridge + block.limit / block.length(beta_);
      for (std::size_t j = block.first; j < block.first + block.width; ++j) {
        direction.push_back(score_[j] - shrinkage * beta_[j]);
      }
    }
    factor.solve_lower(direction);
    factor.solve_upper(direction);
    std::vector<double> crossings;
    crossings.reserve(active.size());
    const double* along = direction.data();
    for (const Block& block : active) {
      std::copy_n(along, block.width, &step_[block.first]);
      const double* beta = &beta_[block.first];
      const double inwards = -kernels_.dot(beta, along, block.width);
      const bool crosses = block.limit > 0 && inwards > 0;
      crossings.push_back(crosses ? kernels_.dot(beta, beta, block.width) / inwards : excluded);
      along += block.width;
    }
    double share = std::min(1.0, std::ranges::min(crossings));
    if (share < 1 && try_step(active, crossings, 1)) return true;
    for (int halvings = 0; halvings < 10; ++halvings, share /= 2) {
      if (try_step(active, crossings, share)) return true;
    }
    return false;
  }

  bool try_step(std::span<const Block> active, std::span<const double> crossings, double share) {
    Iterate trial{{beta_.begin(), beta_.end()}, {score_.begin(), score_.end()}};
    for (std::size_t b = 0; b < active.size(); ++b) {
      for (std::size_t j = active[b].first; j < active[b].first + active[b].width; ++j) {
        trial.beta[j] = crossings[b] <= share ? 0 : beta_[j] + share * step_[j];
        kernels_.add_scaled(beta_[j] - trial.beta[j], hessian_[j], trial.score.data(),
                            score_.size());
      }
    }
    return accept_if_better(trial);
  }

  const Panel& hessian_;
  std::span<const Block> blocks_;
  std::span<double> beta_;
  std::span<double> score_;
  const Kernels& kernels_;
  std::vector<double> curvatures_;  ///< Supposed for each block, and raised when that proves low.
  std::vector<double> step_;
  std::vector<Iterate> history_;
};

}  // namespace

bool solve_blocks(const Panel& hessian, std::span<const Block> blocks, double tolerance,
                  std::span<double> beta, std::span<double> score, const Team& team) {
  BlockDescent descent(hessian, blocks, beta, score, team.kernels());
  std::size_t updates = 0;
  for (int pass = 0; pass < 10'000; ++pass) {
    if (descent.within(tolerance)) return true;
    const std::size_t moved = descent.sweep(tolerance / 4);
    if (moved == 0) return true;
    descent.extrapolate();
    updates += moved;
    const std::size_t support = descent.support();
    if (updates > 12 * support + support * support * support / (4 * beta.size())) {
      team.check_stop();
      descent.newton();
      updates = 0;
    }
  }
  return false;
}

}  // namespace fission::detail
