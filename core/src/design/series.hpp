#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "fission/matrix.hpp"

namespace fission::detail {

void check_order(std::size_t order);
void check_correlation(double correlation);

/// The distinct values of x in increasing order, called points, and the point of each row.
class Axis {
 public:
  explicit Axis(std::span<const double> x);

  std::size_t rows() const { return point_of_row_.size(); }
  std::span<const double> points() const { return points_; }
  std::size_t point_of(std::size_t row) const { return point_of_row_[row]; }
  /// The first row at a point. It is a search, meant for messages.
  std::size_t row_of(std::size_t point) const;
  /// The rows in the order of x. Tied rows keep their own order.
  std::vector<std::size_t> sequence() const;

  /// Throws unless there are enough points for a spline of this order, and a y for each row.
  void check(std::size_t order, std::span<const double> y) const;
  /// A value for each row, from one for each point.
  std::vector<double> by_row(std::span<const double> by_point) const;
  /// For each knot, the point after it, at which its segment begins. The knots must be points.
  std::vector<std::size_t> segment_starts(std::span<const double> knots, std::size_t order) const;

 private:
  std::vector<double> points_;
  std::vector<std::size_t> point_of_row_;
};

/// Weighted values at increasing x.
struct Series {
  std::vector<double> x{};
  std::vector<double> y{};
  std::vector<double> weights{};

  std::size_t size() const { return x.size(); }
  void append(const Series& from, std::size_t i) {
    x.push_back(from.x[i]);
    y.push_back(from.y[i]);
    weights.push_back(from.weights[i]);
  }
};

/// Rows with equal x become their weighted mean, with their total weight.
Series merge_ties(const Axis& axis, std::span<const double> y, const PerRow& weights);

/// Each inner value's distance from the line through its neighbours, scaled to the variance of a
/// value of weight 1.
std::vector<double> neighbour_residuals(const Series& series);

/// 0 if there are no values.
double median_of(std::vector<double> values);
/// The standard deviation of normal values with mean zero, from their median size.
double robust_sigma(std::vector<double> values);

/// A power of two near the largest size among the values. Dividing by it rounds nothing.
double binary_scale(std::span<const double> values);

/// Points scaled to a range near 1, with copies of the first in front for the Newton basis.
class ScaledPoints {
 public:
  explicit ScaledPoints(std::span<const double> points);

  double unit() const { return unit_; }
  const double* at(std::size_t point) const { return values_.data() + padding + point; }
  double operator[](std::size_t point) const { return *at(point); }

 private:
  static constexpr std::size_t padding = 3;
  double unit_;
  std::vector<double> values_;
};

}  // namespace fission::detail
