#include "select_knots/knot_solver.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "select_knots/knot_search.hpp"

namespace fission::detail {
namespace {

std::vector<double> divided(std::vector<double> values, double unit) {
  for (double& value : values) value /= unit;
  return values;
}

/// Puts the series on a scale near 1, and takes the search from one penalty to the next.
template <int Order>
class ScaledSolver final : public KnotSolver {
 public:
  ScaledSolver(const Series& series, const Team& team)
      : x_(series.x),
        y_unit_(binary_scale(series.y)),
        weight_unit_(binary_scale(series.weights)),
        y_(divided(series.y, y_unit_)),
        weights_(divided(series.weights, weight_unit_)),
        polynomial_(remove_polynomial()),
        data_(x_, y_, weights_),
        search_(data_, team) {
    segments() = {search_.spline.stretch(0, y_.size())};
    search_.spline.solve(0);
    max_penalty_ = std::abs(search_.spline.scan(0, 0, false).peak);
    search_.penalty = max_penalty_;
  }

  double max_lambda() const override { return max_penalty_ * lambda_unit(); }

  double solve(double lambda) override {
    const double penalty = lambda / lambda_unit();
    if (penalty >= max_penalty_) {
      segments() = {search_.spline.stretch(0, y_.size())};
      search_.spline.solve(search_.penalty = max_penalty_);
      return 0;
    }
    // A long leap would add knots faster than they can find their places.
    const double stride = std::pow(path_step(Order), 4);
    while (penalty < stride * search_.penalty && search_.penalty > 1e-60 * max_penalty_) {
      search_.penalty *= stride;
      search_.solve(4);
    }
    search_.penalty = penalty;
    const double breach = search_.solve(max_passes);
    return search_.drop_negligible(1e-13 * size_).value_or(breach);
  }

  std::vector<std::ptrdiff_t> signed_starts() const override {
    std::vector<std::ptrdiff_t> starts;
    for (const Segment& segment : std::span(search_.spline.segments).subspan(1))
      starts.push_back(static_cast<std::ptrdiff_t>(segment.begin) * (segment.sign > 0 ? 1 : -1));
    return starts;
  }

  void restart(const std::vector<std::ptrdiff_t>& signed_starts, double lambda) override {
    search_.penalty = lambda / lambda_unit();
    segments().clear();
    std::size_t begin = 0;
    double sign = 0;
    for (const std::ptrdiff_t start : signed_starts) {
      segments().push_back(search_.spline.stretch(begin, std::abs(start), sign));
      begin = std::abs(start);
      sign = start > 0 ? 1 : -1;
    }
    segments().push_back(search_.spline.stretch(begin, y_.size(), sign));
  }

  std::vector<double> jumps() const override {
    std::vector<double> values;
    const double unit = y_unit_ * factorial / std::pow(x_.unit(), Order);
    for (std::size_t j = 1; j < search_.spline.segments.size(); ++j)
      values.push_back(search_.spline.segments[j].sign * search_.spline.jump(j) * unit);
    return values;
  }

  std::vector<double> fit() const override {
    std::vector<double> values(y_.size());
    for (const Segment& segment : search_.spline.segments) {
      for (std::size_t i = segment.begin; i < segment.end; ++i) {
        values[i] = y_unit_ * (evaluate<Order>(segment.coefficients, x_.at(segment.begin), x_[i]) +
                               evaluate<Order>(polynomial_, x_.at(0), x_[i]));
      }
    }
    return values;
  }

 private:
  using Segment = SplineSegment<Order>;

  static constexpr double factorial = std::max(1, Order*(Order - 1));
  static constexpr int max_passes = 2000;

  std::vector<Segment>& segments() { return search_.spline.segments; }
  double lambda_unit() const {
    return y_unit_ * weight_unit_ * std::pow(x_.unit(), Order) / factorial;
  }

  /// The penalty ignores polynomials, and the running sums keep more digits without one.
  Terms<Order> remove_polynomial() {
    Squares<Order> squares;
    for (std::size_t i = 0; i < y_.size(); ++i)
      squares.add(weights_[i], newton_basis<Order>(x_.at(0), x_[i]), y_[i] - y_[0]);
    Terms<Order> polynomial{};
    for (int a = 0; a <= Order; ++a)
      polynomial[a] = squares.target[a] - squares.lower_part(a, polynomial);
    const double origin = y_[0];
    for (std::size_t i = 0; i < y_.size(); ++i)
      y_[i] = (y_[i] - origin) - evaluate<Order>(polynomial, x_.at(0), x_[i]);
    polynomial[0] += origin;
    return polynomial;
  }

  ScaledPoints x_;
  double y_unit_;
  double weight_unit_;
  std::vector<double> y_;
  std::vector<double> weights_;
  Terms<Order> polynomial_;
  double size_ = binary_scale(y_);
  StretchTree<Order> data_;
  KnotSearch<Order> search_;
  double max_penalty_ = 0;
};

}  // namespace

std::unique_ptr<KnotSolver> KnotSolver::create(const Series& series, std::size_t order,
                                               const Team& team) {
  return with_order(order, [&](auto constant) -> std::unique_ptr<KnotSolver> {
    return std::make_unique<ScaledSolver<constant()>>(series, team);
  });
}

double path_step(std::size_t order) { return std::pow(10, -static_cast<double>(order + 1) / 20); }

}  // namespace fission::detail
