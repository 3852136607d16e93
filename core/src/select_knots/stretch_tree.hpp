#pragma once

#include <bit>
#include <cstddef>
#include <span>
#include <vector>

#include "design/series.hpp"
#include "numeric/spline_sweep.hpp"

namespace fission::detail {

/// A polynomial's sum of squares over any stretch of points, in logarithmic time, so that moving a
/// knot need not touch its segment's points. It refers to the arrays that it is given.
template <int Order>
class StretchTree {
 public:
  static constexpr std::size_t leaf = 16;

  const ScaledPoints& x;
  const std::span<const double> y;
  const std::span<const double> weights;

  StretchTree(const ScaledPoints& points, std::span<const double> values,
              std::span<const double> their_weights)
      : x(points), y(values), weights(their_weights) {
    for (std::size_t width = leaf; width <= y.size(); width *= 2) {
      std::vector<Squares<Order>> level(y.size() / width);
      for (std::size_t j = 0; j < level.size(); ++j) level[j] = over(j * width, (j + 1) * width);
      levels_.push_back(std::move(level));
    }
  }

  /// `width` is a power of two from `leaf` up, and divides `begin`.
  const Squares<Order>& block(std::size_t begin, std::size_t width) const {
    return levels_[std::countr_zero(width / leaf)][begin >> std::countr_zero(width)];
  }

  /// In the basis of a segment that begins at `begin`.
  Squares<Order> over(std::size_t begin, std::size_t end) const {
    Squares<Order> sum;
    for (std::size_t i = begin; i < end;) {
      std::size_t depth = 0;
      while (depth < levels_.size() && (i & ((leaf << depth) - 1)) == 0 &&
             i + (leaf << depth) <= end)
        ++depth;
      if (depth == 0) {
        sum.add(weights[i], newton_basis<Order>(x.at(begin), x[i]), y[i]);
        ++i;
        continue;
      }
      const std::size_t width = leaf << (depth - 1);
      const Squares<Order>& node = block(i, width);
      if (i == begin) {
        sum = node;
      } else {
        sum.absorb(node, basis_change<Order>(x.at(begin), x.at(i)), Order + 1);
      }
      i += width;
    }
    return sum;
  }

 private:
  std::vector<std::vector<Squares<Order>>> levels_;
};

}  // namespace fission::detail
