#include <algorithm>
#include <cmath>
#include <numbers>

#include "inference/projection.hpp"
#include "numeric/spline_sweep.hpp"

namespace fission::detail {
namespace {

/// A number with its derivative. Least squares with weights w has the covariance
/// (A'WA)^-1 A'WCWA (A'WA)^-1, which is minus the derivative of (A'WA)^-1 as w moves along w^2 C.
/// So one sweep serves the weighted and the unweighted projection.
struct Differentiated {
  double value = 0;
  double change = 0;

  Differentiated(double v = 0, double c = 0) : value(v), change(c) {}
  explicit operator double() const { return value; }

  friend Differentiated operator+(Differentiated a, Differentiated b) {
    return {a.value + b.value, a.change + b.change};
  }
  friend Differentiated operator-(Differentiated a, Differentiated b) {
    return {a.value - b.value, a.change - b.change};
  }
  friend Differentiated operator*(Differentiated a, Differentiated b) {
    return {a.value * b.value, a.value * b.change + a.change * b.value};
  }
  friend Differentiated operator/(Differentiated a, Differentiated b) {
    const double ratio = a.value / b.value;
    return {ratio, (a.change - ratio * b.change) / b.value};
  }
};

/// Least squares on the splines. Each segment's top coefficient is its best value given the lower
/// ones, plus an innovation that is independent of all before it.
template <int Order, class Real>
class SplineSweep {
 public:
  using Coefficients = Terms<Order, Real>;

  SplineSweep(const Axis& axis, std::span<const std::size_t> starts, std::span<const Real> weights,
              std::span<const double> y)
      : x_(axis.points()), bounds_{0}, onward_(starts.size() + 1) {
    bounds_.insert(bounds_.end(), starts.begin(), starts.end());
    bounds_.push_back(y.size());
    for (std::size_t j = segments(); j-- > 0;) {
      for (std::size_t i = begin(j); i < begin(j + 1); ++i)
        onward_[j].add(weights[i], basis(j, i), y[i]);
      if (j + 1 < segments()) onward_[j].absorb(onward_[j + 1], change(j), Order);
    }
  }

  std::size_t segments() const { return onward_.size(); }
  std::size_t begin(std::size_t j) const { return bounds_[j]; }
  const Squares<Order, Real>& onward(std::size_t j) const { return onward_[j]; }

  Coefficients basis(std::size_t j, std::size_t point) const {
    Coefficients values{};
    std::ranges::copy(newton_basis<Order>(x_.at(begin(j)), x_[point]), values.begin());
    return values;
  }

  /// The first segment's coefficients, from a value for each of its squares.
  Coefficients first(Coefficients values) const {
    for (int a = 0; a <= Order; ++a) values[a] = values[a] - onward_[0].lower_part(a, values);
    return values;
  }

  /// Segment j's coefficients, from those before it and a value for its top square.
  Coefficients next(std::size_t j, const Coefficients& before, Real value = {}) const {
    Coefficients c = rebased<Order>(change(j - 1), before);
    c[Order] = value - onward_[j].lower_part(Order, c);
    return c;
  }

 private:
  BasisChange<Order> change(std::size_t j) const {
    return basis_change<Order>(x_.at(begin(j)), x_.at(begin(j + 1)));
  }

  ScaledPoints x_;
  std::vector<std::size_t> bounds_;
  std::vector<Squares<Order, Real>> onward_;
};

template <class Real, std::size_t Size>
Real dot_terms(const std::array<Real, Size>& a, const std::array<Real, Size>& b) {
  Real sum{};
  for (std::size_t k = 0; k < Size; ++k) sum = sum + a[k] * b[k];
  return sum;
}

/// The covariance of one segment's coefficients, as a weighted sum of outer products.
template <int Order>
class CoefficientSpread {
 public:
  using Sweep = SplineSweep<Order, Differentiated>;
  using Coefficients = typename Sweep::Coefficients;

  explicit CoefficientSpread(const Sweep& sweep) {
    for (int a = 0; a <= Order; ++a)
      terms_.add(1 / sweep.onward(0).weight[a], sweep.first(unit(a)), 0);
  }

  void advance(const Sweep& sweep, std::size_t j) {
    Squares<Order, Differentiated> next;
    next.add(1 / sweep.onward(j).weight[Order], unit(Order), 0);
    for (int a = 0; a <= Order; ++a) {
      Coefficients direction = unit(a);
      if constexpr (Order > 0) std::copy_n(terms_.slope[a].begin(), a, direction.begin());
      next.add(terms_.weight[a], sweep.next(j, direction), 0);
    }
    terms_ = next;
  }

  double variance(const Coefficients& basis) const {
    Differentiated sum;
    for (int a = 0; a <= Order; ++a) {
      const Differentiated term = basis[a] + terms_.lower_part(a, basis);
      sum = sum + terms_.weight[a] * term * term;
    }
    return std::max(0.0, -sum.change);
  }

  /// The standard error of each coefficient.
  Terms<Order> std_errors() const {
    Terms<Order> values{};
    for (int a = 0; a <= Order; ++a) values[a] = std::sqrt(variance(unit(a)));
    return values;
  }

 private:
  static Coefficients unit(int a) {
    Coefficients direction{};
    direction[a] = 1;
    return direction;
  }

  Squares<Order, Differentiated> terms_;
};

/// From the difference's own variance, since the correlation itself can round to 1.
double angle_between(double first_sd, double second_sd, double difference_variance) {
  const double gap = first_sd - second_sd;
  const double half_chord = (difference_variance - gap * gap) / (4 * first_sd * second_sd);
  return half_chord > 0 ? 2 * std::asin(std::sqrt(std::min(1.0, half_chord))) : 0;
}

template <int Order>
Projection project(const SplineSweep<Order, Differentiated>& sweep) {
  Projection result;
  CoefficientSpread<Order> spread(sweep);
  auto coefficients = sweep.first(sweep.onward(0).target);
  for (std::size_t j = 0; j < sweep.segments(); ++j) {
    if (j > 0) {
      spread.advance(sweep, j);
      coefficients = sweep.next(j, coefficients, sweep.onward(j).target[Order]);
    }
    const Terms<Order> spreads = spread.std_errors();
    for (std::size_t i = sweep.begin(j); i < sweep.begin(j + 1); ++i) {
      const auto basis = sweep.basis(j, i);
      result.fit.push_back(dot_terms(coefficients, basis).value);
      result.std_error.push_back(std::sqrt(spread.variance(basis)));
      double terms = 0;
      for (int a = 0; a <= Order; ++a) terms += spreads[a] * std::abs(basis[a].value);
      if (!(terms <= 1e11 * result.std_error[i]) && !result.lost_at) result.lost_at = i;
      if (i == 0) continue;
      // Above order 0, a segment's polynomial also passes through the point before it.
      auto difference = sweep.basis(j, i - 1);
      for (int a = 0; a <= Order; ++a) difference[a] = basis[a] - difference[a];
      result.angles.push_back(Order == 0 && i == sweep.begin(j)
                                  ? std::numbers::pi / 2
                                  : angle_between(result.std_error[i - 1], result.std_error[i],
                                                  spread.variance(difference)));
    }
  }
  return result;
}

template <int Order>
Matrix innovations(const Axis& axis, const SplineSweep<Order, double>& sweep) {
  Matrix basis(axis.rows(), sweep.segments() + Order);
  for (std::size_t column = 0; column < basis.columns(); ++column) {
    const std::size_t first = column - std::min<std::size_t>(column, Order);
    const std::size_t square = std::min<std::size_t>(column, Order);
    Terms<Order> c{};
    c[square] = 1 / std::sqrt(sweep.onward(first).weight[square]);
    if (first == 0) c = sweep.first(c);
    std::vector<double> values(axis.points().size());
    for (std::size_t j = first; j < sweep.segments(); ++j) {
      if (j > first) c = sweep.next(j, c);
      for (std::size_t i = sweep.begin(j); i < sweep.begin(j + 1); ++i) {
        // Far tails would turn into subnormal numbers, which are very slow.
        const double value = dot_terms(c, sweep.basis(j, i));
        values[i] = std::abs(value) < 1e-30 ? 0 : value;
      }
    }
    std::ranges::copy(axis.by_row(values), basis.column(column).begin());
  }
  return basis;
}

}  // namespace

Projection project_on_splines(const Axis& axis, std::span<const std::size_t> starts,
                              std::size_t order, const InferencePiece& piece, bool weighted) {
  const Covariance& noise = piece.law.covariance;
  const double unit = noise.sigma(0);
  const double origin = piece.values[0];
  std::vector<Differentiated> weights(axis.points().size());
  std::vector<double> y(weights.size());
  for (std::size_t row = 0; row < axis.rows(); ++row) {
    const std::size_t i = axis.point_of(row);
    const double variance = std::pow(noise.sigma(row) / unit, 2);
    const double weight = weighted ? 1 / variance : 1;
    weights[i] = weights[i] + Differentiated(weight, weighted ? weight : variance);
    y[i] += weight / weights[i].value * (piece.values[row] - origin - y[i]);
  }
  Projection result = with_order(order, [&](auto constant) {
    return project(SplineSweep<constant(), Differentiated>(axis, starts, weights, y));
  });
  for (double& value : result.fit) value += origin;
  for (double& value : result.std_error) value *= unit;
  return result;
}

Matrix spline_basis(const Axis& axis, std::span<const std::size_t> starts, std::size_t order) {
  const Series counts = merge_ties(axis, std::vector<double>(axis.rows()), 1.0);
  return with_order(order, [&](auto constant) {
    return innovations(axis,
                       SplineSweep<constant(), double>(axis, starts, counts.weights, counts.y));
  });
}

}  // namespace fission::detail
