#include "design/series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "numeric/spline_sweep.hpp"

namespace fission::detail {

Axis::Axis(std::span<const double> x) : point_of_row_(x.size()) {
  check_values("x", x, squarable);
  std::vector<std::size_t> rows(x.size());
  std::iota(rows.begin(), rows.end(), 0);
  if (!std::ranges::is_sorted(x)) std::ranges::sort(rows, {}, [&](std::size_t i) { return x[i]; });
  points_.reserve(x.size());
  for (const std::size_t row : rows) {
    if (points_.empty() || x[row] != points_.back()) points_.push_back(x[row]);
    point_of_row_[row] = points_.size() - 1;
  }
}

std::size_t Axis::row_of(std::size_t point) const {
  return static_cast<std::size_t>(std::ranges::find(point_of_row_, point) - point_of_row_.begin());
}

std::vector<std::size_t> Axis::sequence() const {
  std::vector<std::size_t> next(points_.size() + 1);
  for (const std::size_t point : point_of_row_) ++next[point + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<std::size_t> ordered(rows());
  for (std::size_t row = 0; row < rows(); ++row) ordered[next[point_of_row_[row]]++] = row;
  return ordered;
}

void check_order(std::size_t order) {
  if (order > max_order)
    throw InvalidArgument("order", message("is ", order, ", but must be 0, 1, 2 or 3"));
}

void check_correlation(double correlation) {
  check_option("correlation", correlation,
               {[](double v) { return std::abs(v) <= 0.9999; }, "from -0.9999 to 0.9999"});
}

void Axis::check(std::size_t order, std::span<const double> y) const {
  check_order(order);
  if (y.size() != rows())
    throw DataError({"response"}, message("it has ", y.size(), " rows, but x has ", rows()));
  check_values("response", y, squarable);
  if (points_.size() < order + 2) {
    throw DataError({"x"}, message("a trend of order ", order, " needs at least ", order + 2,
                                   " different values of x, but there are ", points_.size(),
                                   order > 0 ? ". Add rows, or lower the order" : ". Add rows"));
  }
}

std::vector<double> Axis::by_row(std::span<const double> by_point) const {
  std::vector<double> values(rows());
  for (std::size_t row = 0; row < rows(); ++row) values[row] = by_point[point_of_row_[row]];
  return values;
}

std::vector<std::size_t> Axis::segment_starts(std::span<const double> knots,
                                              std::size_t order) const {
  std::vector<std::size_t> starts;
  for (const double knot : knots) {
    const auto start = static_cast<std::size_t>(
        std::upper_bound(points_.begin(), points_.end(), knot) - points_.begin());
    if (start <= order || start == points_.size() || points_[start - 1] != knot) {
      throw InvalidArgument(
          "knots", message("holds ", knot, ", but each must be a value of x from ", points_[order],
                           " to ", points_[points_.size() - 2]));
    }
    starts.push_back(start);
  }
  std::ranges::sort(starts);
  starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
  return starts;
}

Series merge_ties(const Axis& axis, std::span<const double> y, const PerRow& weights) {
  const auto x = axis.points();
  Series series{{x.begin(), x.end()}, std::vector<double>(x.size()), std::vector<double>(x.size())};
  for (std::size_t row = 0; row < y.size(); ++row) {
    const std::size_t i = axis.point_of(row);
    series.weights[i] += weights[row];
    series.y[i] += weights[row] / series.weights[i] * (y[row] - series.y[i]);
  }
  return series;
}

std::vector<double> neighbour_residuals(const Series& series) {
  const auto& [x, y, w] = series;
  std::vector<double> residuals;
  residuals.reserve(x.size());
  for (std::size_t i = 1; i + 1 < x.size(); ++i) {
    const double left = (x[i + 1] - x[i]) / (x[i + 1] - x[i - 1]);
    const double right = 1 - left;
    residuals.push_back((left * (y[i] - y[i - 1]) + right * (y[i] - y[i + 1])) /
                        std::sqrt(1 / w[i] + left * left / w[i - 1] + right * right / w[i + 1]));
  }
  return residuals;
}

double median_of(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto upper = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), upper, values.end());
  const double lower = values.size() % 2 == 1 ? *upper : *std::max_element(values.begin(), upper);
  return (lower + *upper) / 2;
}

double robust_sigma(std::vector<double> values) {
  for (double& value : values) value = std::abs(value);
  return median_of(std::move(values)) / 0.6745;
}

double binary_scale(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

ScaledPoints::ScaledPoints(std::span<const double> points)
    : unit_(binary_scale(std::array{points.back() - points.front()})),
      values_(padding + points.size(), points.front() / unit_) {
  for (std::size_t i = 0; i < points.size(); ++i) values_[padding + i] = points[i] / unit_;
}

}  // namespace fission::detail
