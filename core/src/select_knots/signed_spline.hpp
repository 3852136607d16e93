#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "select_knots/dual_scan.hpp"

namespace fission::detail {

template <int Order>
struct SplineSegment {
  std::size_t begin = 0;
  std::size_t end = 0;
  double sign = 0;           ///< Of the knot that starts it. 0 for the series's first segment.
  double feasible_jump = 0;  ///< The jump at the last point that had every sign right.
  Terms<Order> coefficients{};
  Squares<Order> own{};
  BasisChange<Order> to_next{};
  Squares<Order> onward{};  ///< Of this segment and all later ones, their knots set at best.
  Terms<Order> tilt{};      ///< The linear term that goes with `onward`.
};

/// The trend filter with its knots and their signs held fixed, which is a least-squares problem
/// with a linear term. `penalty` is the price of a unit jump in the top coefficient.
///
/// It may be a window on a longer spline. The part to the left then stays where it is, and the
/// part to the right keeps its knots.
template <int Order>
class SignedSpline {
 public:
  using Segment = SplineSegment<Order>;

  struct Dual {
    double peak = 0;  ///< See `DualScan`.
    std::size_t peak_at = 0;
    double noise = 0;  ///< How far rounding has moved u from its known value at the first knot.
    double drift = 0;  ///< The same, with what the errors of the lower sums could add nearby.
  };

  std::vector<Segment> segments;
  std::optional<Segment> beyond;  ///< The first segment to the right of a window.

  explicit SignedSpline(const StretchTree<Order>& data) : data_(data) {}

  Segment stretch(std::size_t begin, std::size_t end, double sign = 0) const {
    Segment segment{.begin = begin, .sign = sign};
    end_at(segment, end);
    return segment;
  }

  void end_at(Segment& segment, std::size_t end) const {
    segment.end = end;
    segment.own = data_.over(segment.begin, end);
    segment.to_next = basis_change<Order>(data_.x.at(segment.begin), data_.x.at(end));
  }

  /// Removes the knot between two segments.
  void join(Segment& first, const Segment& second) const {
    first.own.absorb(second.own, first.to_next, Order + 1);
    first.end = second.end;
    first.to_next = basis_change<Order>(data_.x.at(first.begin), data_.x.at(first.end));
  }

  /// Of the knot that starts segment j, times its sign, so positive when the sign is right.
  double jump(std::size_t j) const {
    return segments[j].sign *
           (segments[j].coefficients[Order] - segments[j - 1].coefficients[Order]);
  }

  void solve(double penalty) {
    for (std::size_t j = segments.size(); j-- > 0;) look_ahead(j, penalty);
    Segment& first = segments[0];
    Terms<Order> tilt = first.tilt;
    for (int a = Order - 1; a > 0; --a) {
      for (int b = 0; b < a; ++b) tilt[b] -= tilt[a] * first.onward.slope[a][b];
    }
    for (int a = 0; a <= Order; ++a) {
      if (a == Order || first.begin == 0) settle(first, a, tilt[a]);
    }
    for (std::size_t j = 1; j < segments.size(); ++j) follow(segments[j - 1], segments[j]);
    if (beyond) follow(segments.back(), *beyond);
  }

  Dual scan(std::size_t j, double penalty, bool sampled) const {
    const Segment& segment = segments[j];
    const Segment* next = after(j);
    DualScan<Order> scan(data_, segment.begin, segment.coefficients,
                         next != nullptr ? sums_at(*next, penalty) : Terms<Order>{}, penalty);
    sampled ? scan.sample(segment.end) : scan.visit_all(segment.end);
    const Terms<Order> expected = segment.begin > 0 ? sums_at(segment, penalty) : Terms<Order>{};
    const double reach = data_.x[segment.end - 1] - data_.x[segments[j > 0 ? j - 1 : 0].begin];
    double drift = 0;
    for (int a = 0; a <= Order; ++a) drift = drift * reach + std::abs(scan.sums[a] - expected[a]);
    return {scan.peak, scan.peak_at, std::abs(scan.sums[Order] - expected[Order]), drift};
  }

 private:
  const Segment* after(std::size_t j) const {
    if (j + 1 < segments.size()) return &segments[j + 1];
    return beyond ? &*beyond : nullptr;
  }

  void look_ahead(std::size_t j, double penalty) {
    Segment& segment = segments[j];
    Squares<Order> onward = segment.own;
    Terms<Order> tilt{};
    double signs = segment.sign;
    if (const Segment* next = after(j)) {
      onward.absorb(next->onward, segment.to_next, Order);
      tilt = pulled_back<Order>(segment.to_next, next->tilt, Order);
      signs -= next->sign;
    }
    tilt[Order] += penalty * signs;
    for (int b = 0; b < Order; ++b) tilt[b] -= tilt[Order] * onward.slope[Order][b];
    segment.onward = onward;
    segment.tilt = tilt;
  }

  static void settle(Segment& segment, int a, double tilt) {
    const Squares<Order>& onward = segment.onward;
    segment.coefficients[a] =
        onward.target[a] - tilt / onward.weight[a] - onward.lower_part(a, segment.coefficients);
  }

  static void follow(const Segment& before, Segment& segment) {
    segment.coefficients = rebased<Order>(before.to_next, before.coefficients);
    settle(segment, Order, segment.tilt[Order]);
  }

  /// The running sums at a segment's start: minus the gradient of what lies ahead.
  static Terms<Order> sums_at(const Segment& segment, double penalty) {
    Terms<Order> sums{};
    for (int a = 0; a < Order; ++a) sums[a] = -segment.tilt[a];
    sums[Order] = penalty * segment.sign;
    segment.onward.add_residual_sums(segment.coefficients, Order, sums);
    return sums;
  }

  const StretchTree<Order>& data_;
};

}  // namespace fission::detail
