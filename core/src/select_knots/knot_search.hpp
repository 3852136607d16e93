#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "numeric/bisection.hpp"
#include "numeric/team.hpp"
#include "select_knots/signed_spline.hpp"

namespace fission::detail {

/// A primal active-set method: add the worst violator of each segment, then drop knots until every
/// sign is right, and repeat.
template <int Order>
class KnotSearch {
 public:
  SignedSpline<Order> spline;
  double penalty = 0;

  KnotSearch(const StretchTree<Order>& data, const Team& team)
      : spline(data), data_(data), team_(team) {}

  /// Returns the worst breach of the optimality conditions, over the penalty.
  double solve(int passes) {
    for (int round = 0; round < 8 && spline.segments.size() > 2 * window; ++round) {
      if (round == 0) {
        spline.solve(penalty);
      } else {
        restore_signs(true);
        const double breach = scan(false);
        if (violators_.empty() || passes < round + 8) return breach;
      }
      sweep_windows(round == 0, std::min(passes, 100));
    }
    return descend(passes);
  }

  /// Tied data put u exactly on its bound, where rounding alone can leave a jump of the right sign.
  /// Returns the breach anew if any knot went.
  std::optional<double> drop_negligible(double rounding) {
    const auto& all = spline.segments;
    steps_.assign(all.size(), 0);
    for (std::size_t j = 1; j < all.size(); ++j) {
      const double span = data_.x[all[std::min(all.size() - 1, j + Order)].end - 1] -
                          data_.x[all[j - std::min<std::size_t>(j, Order + 1)].begin];
      steps_[j] = spline.jump(j);
      for (int a = 0; a < Order; ++a) steps_[j] *= span;
    }
    if (!drop([&](std::size_t j) { return steps_[j] <= rounding; })) return {};
    restore_signs(true);
    return scan(false);
  }

 private:
  struct Violator {
    std::size_t segment;
    std::size_t point;
    double sign;
  };

  static constexpr std::size_t window = 24;
  static constexpr std::size_t overlap = 8;
  static constexpr std::size_t long_segment = 400;
  static constexpr int max_local_passes = 200;

  /// A knot's influence dies out quickly, so each stretch of knots can take as many passes as it
  /// needs, and no more. What the windows leave undone, the scan of the whole finds.
  void sweep_windows(bool every_window, int passes) {
    KnotSearch part(data_, team_);
    part.penalty = penalty;
    auto& open = part.spline.segments;
    auto& ahead = spline.segments;
    finished_.clear();
    while (!ahead.empty()) {
      const std::size_t first = ahead.size() < window + overlap ? 0 : ahead.size() - window;
      open.insert(open.begin(), ahead.begin() + static_cast<std::ptrdiff_t>(first), ahead.end());
      ahead.resize(first);
      // A violator near the left edge is the next window's too.
      while (!violators_.empty() && violators_.back().point >= open.back().end)
        violators_.pop_back();
      if (every_window || (!violators_.empty() && violators_.back().segment >= first)) {
        part.descend(passes);
      } else {
        part.spline.solve(penalty);
      }
      const std::size_t kept = first == 0 ? 0 : std::min(overlap, open.size());
      for (; open.size() > kept; open.pop_back()) finished_.push_back(open.back());
      if (!finished_.empty()) part.spline.beyond = finished_.back();
    }
    ahead.assign(finished_.rbegin(), finished_.rend());
  }

  double descend(int passes) {
    // Local line searches are only a guide, so they can cycle. One search over all the knots lowers
    // the objective at every pass, and returns to a set of knots only through rounding.
    bool local = true;
    seen_.clear();
    for (int pass = 1;; ++pass) {
      restore_signs(local);
      seen_.push_back(fingerprint());
      const bool repeated = std::ranges::count(seen_, seen_.back()) > 1;
      const bool last = pass == passes || (repeated && !local);
      const double breach = scan(local && !last);
      if (violators_.empty() || last) return breach;
      if (local && (repeated || pass == max_local_passes)) {
        local = false;
        seen_.clear();
      }
      add_violators();
    }
  }

  std::uint64_t fingerprint() const {
    std::uint64_t hash = 0;
    for (const auto& segment : spline.segments)
      hash = (hash ^ (2 * segment.begin + (segment.sign > 0 ? 1 : 0))) * 0x9E3779B97F4A7C15U;
    return hash;
  }

  /// With `may_sample`, long segments are visited in full only once sampling finds nothing.
  double scan(bool may_sample) {
    violators_.clear();
    double breach = 0;
    bool incomplete = false;
    for (std::size_t j = 0; j < spline.segments.size(); ++j) {
      const auto& segment = spline.segments[j];
      const bool sampled = may_sample && segment.end - segment.begin > long_segment;
      const auto dual = spline.scan(j, penalty, sampled);
      const double excess = std::max(0.0, std::abs(dual.peak) - penalty);
      if (excess > 2 * dual.noise + 1e-14 * penalty)
        violators_.push_back({j, dual.peak_at, std::copysign(1.0, dual.peak)});
      breach = std::max(breach, std::isfinite(dual.drift) ? excess + dual.drift : infinity);
      incomplete = incomplete || sampled;
    }
    return incomplete && violators_.empty() ? scan(false) : breach / penalty;
  }

  void add_violators() {
    auto& all = spline.segments;
    std::size_t unmoved = all.size();
    all.resize(all.size() + violators_.size());
    for (std::size_t k = violators_.size(); k-- > 0;) {
      const auto [j, point, sign] = violators_[k];
      for (; unmoved > j + 1; --unmoved) all[unmoved + k] = all[unmoved - 1];
      all[j + k + 1] = spline.stretch(point, all[j].end, sign);
      spline.end_at(all[j], point);
    }
  }

  /// Moves towards the solution on the present knots, and drops each knot that reaches zero first.
  /// `local` lets distant knots go in the same step.
  void restore_signs(bool local) {
    for (bool dropped = true; dropped;) {
      team_.check_stop();
      spline.solve(penalty);
      const std::size_t count = spline.segments.size();
      const std::size_t reach = local ? Order + 1 : count;
      steps_.assign(count, 1);
      for (std::size_t j = 1; j < count; ++j) {
        const double step = crossing(j);
        if (step >= (local ? 1 : steps_[j])) continue;
        for (std::size_t i = j - std::min(j, reach); i < std::min(count, j + reach + 1); ++i)
          steps_[i] = std::min(steps_[i], step);
      }
      dropped = drop([&](std::size_t j) {
        if (crossing(j) <= steps_[j]) return true;
        double& jump = spline.segments[j].feasible_jump;
        jump = std::max(0.0, jump + steps_[j] * (spline.jump(j) - jump));
        return false;
      });
    }
  }

  /// The share of the step at which knot j reaches zero; infinite if its sign stays right.
  double crossing(std::size_t j) const {
    const double before = spline.segments[j].feasible_jump;
    const double after = spline.jump(j);
    if (after > 0) return infinity;
    return before > 0 && after <= 0 ? before / (before - after) : 0;
  }

  template <class Predicate>
  bool drop(Predicate goes) {
    auto& all = spline.segments;
    std::size_t last = 0;
    // Segment j - 1 keeps its coefficients until `goes(j)` has read them.
    for (std::size_t j = 1; j < all.size(); ++j) {
      if (goes(j)) {
        spline.join(all[last], all[j]);
      } else if (++last != j) {
        all[last] = all[j];
      }
    }
    const bool dropped = last + 1 < all.size();
    all.resize(last + 1);
    return dropped;
  }

  const StretchTree<Order>& data_;
  const Team& team_;
  std::vector<Violator> violators_;
  std::vector<double> steps_;
  std::vector<std::uint64_t> seen_;
  std::vector<SplineSegment<Order>> finished_;
};

}  // namespace fission::detail
