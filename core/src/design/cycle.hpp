#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "design/series.hpp"

namespace fission::detail {

void check_period(std::size_t period);

/// Each point's place in a cycle of `period` steps, a step being the usual gap between points.
/// Steps that x skips still count. The places that occur are called terms.
class Cycle {
 public:
  /// A period of 0 gives no terms.
  Cycle(const Axis& axis, std::size_t period);

  std::size_t terms() const { return first_points_.size(); }
  std::size_t term_of(std::size_t point) const { return term_of_point_[point]; }
  std::size_t first_point(std::size_t term) const { return first_points_[term]; }
  /// A point's entry of `by_term`, or 0 if there is no cycle.
  double at(std::span<const double> by_term, std::size_t point) const {
    return by_term.empty() ? 0 : by_term[term_of_point_[point]];
  }

 private:
  std::vector<std::size_t> term_of_point_;
  std::vector<std::size_t> first_points_;
};

/// The share that each term has in the cycle's average, and that average. On the log scale it is
/// the log of the mean ratio, so that a trend of counts keeps their total.
struct CycleCentre {
  std::vector<double> shares{};
  double value = 0;
};
CycleCentre cycle_centre(std::span<const double> effects, bool log_scale);

/// The terms' effects, from a moving average in place of a fitted trend. On the log scale the
/// series holds rates, and its weights are exposures.
std::vector<double> rough_cycle(const Series& series, const Cycle& cycle, bool log_scale);

}  // namespace fission::detail
