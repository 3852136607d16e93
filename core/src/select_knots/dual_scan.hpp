#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <utility>

#include "select_knots/stretch_tree.hpp"

namespace fission::detail {

/// Finds the dual variable u's largest size within one segment. u is the residuals summed
/// Order + 1 times from the right. The sums start afresh at each knot, since their rounding errors
/// grow like the distance to that power.
template <int Order>
class DualScan {
 public:
  double peak = 0;  ///< 0 unless its size exceeds the floor.
  std::size_t peak_at = 0;
  Terms<Order> sums;  ///< At the segment's end before a scan, and at its beginning after.

  DualScan(const StretchTree<Order>& data, std::size_t begin, const Terms<Order>& coefficients,
           const Terms<Order>& sums_at_end, double floor)
      : sums(sums_at_end),
        data_(data),
        begin_(begin),
        first_candidate_(std::max<std::size_t>(begin, Order) + 1),
        coefficients_(coefficients),
        floor_(floor) {}

  void visit_all(std::size_t end) {
    Terms<Order> running = sums;
    for (std::size_t i = end; i-- > begin_;) {
      add_point(i, running);
      if (std::abs(running[Order]) > floor_) [[unlikely]]
        note(i, running);
    }
    sums = running;
  }

  /// Looks at about a hundred places, and closer around the best. It can miss a narrow peak.
  void sample(std::size_t end) {
    sums = walk(begin_, end, sums);
    while (peak != 0 && around_.end - around_.begin > 2) {
      const Bracket bracket = std::exchange(around_, {});
      floor_ = std::abs(peak) * (1 - 1e-15);
      walk(bracket.begin, bracket.end, bracket.sums_at_end);
      if (around_.end - around_.begin >= bracket.end - bracket.begin) break;
    }
  }

 private:
  struct Bracket {
    std::size_t begin = 0;
    std::size_t end = 0;
    Terms<Order> sums_at_end{};
  };

  bool note(std::size_t point, const Terms<Order>& running) {
    if (point < first_candidate_) return false;
    peak = running[Order];
    peak_at = point;
    floor_ = std::abs(peak);
    return true;
  }

  [[gnu::always_inline]] void add_point(std::size_t i, Terms<Order>& running) const {
    const double* x = data_.x.at(i);
    running[0] +=
        data_.weights[i] * (data_.y[i] - evaluate<Order>(coefficients_, data_.x.at(begin_), *x));
    for (int a = 1; a <= Order; ++a) running[a] += (*x - x[-a]) * running[a - 1];
  }

  void add_block(std::size_t first, std::size_t width, Terms<Order>& running) const {
    const double* x = data_.x.at(first);
    running = pulled_back<Order>(basis_change<Order>(x, x + width), running, Order + 1);
    data_.block(first, width)
        .add_residual_sums(
            rebased<Order>(basis_change<Order>(data_.x.at(begin_), x), coefficients_), Order + 1,
            running);
  }

  /// Steps shorten towards the ends, since a knot that should move has its peak close by.
  Terms<Order> walk(std::size_t begin, std::size_t end, Terms<Order> running) {
    bool noted = false;
    for (std::size_t i = end; i > begin;) {
      const std::size_t longest = std::min({(end - begin) / 12, end - i, (i - begin) / 2});
      std::size_t width = std::min(std::bit_floor(longest), std::size_t{1} << std::countr_zero(i));
      const Bracket from{0, i, running};
      if (width < StretchTree<Order>::leaf) {
        add_point(i - (width = 1), running);
      } else {
        add_block(i - width, width, running);
      }
      i -= width;
      if (noted) around_.begin = i;
      noted = std::abs(running[Order]) > floor_ && note(i, running);
      if (noted) around_ = {i, from.end, from.sums_at_end};
    }
    return running;
  }

  const StretchTree<Order>& data_;
  std::size_t begin_;
  std::size_t first_candidate_;
  Terms<Order> coefficients_;
  double floor_;
  Bracket around_;
};

}  // namespace fission::detail
