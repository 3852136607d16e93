#pragma once

// Least squares on discrete splines, in time linear in the number of knots.
//
// A segment that begins at point s holds a polynomial in the Newton basis
//   1, (x - x[s-1]), (x - x[s-1]) (x - x[s-2]), ...
// The last of these is the knot's falling factorial, so a knot frees the top coefficient and leaves
// the others to the segment before. This is as local as discrete B-splines, but needs no normal
// equations, which lose too many digits when knots are neighbours and segments are long.

#include <array>
#include <cstddef>
#include <type_traits>

namespace fission::detail {

inline constexpr int max_order = 3;

template <int Order, class Real = double>
using Terms = std::array<Real, Order + 1>;

/// Row a gives coefficient a in a later segment's basis from the coefficients in an earlier one's.
template <int Order>
using BasisChange = std::array<Terms<Order>, Order + 1>;

/// The basis of the segment that begins at `*start`, which has `Order` points before it.
template <int Order>
Terms<Order> newton_basis(const double* start, double x) {
  Terms<Order> basis{1};
  for (int a = 1; a <= Order; ++a) basis[a] = basis[a - 1] * (x - start[-a]);
  return basis;
}

template <int Order>
double evaluate(const Terms<Order>& coefficients, const double* start, double x) {
  double value = coefficients[Order];
  for (int a = Order; a > 0; --a) value = coefficients[a - 1] + value * (x - start[-a]);
  return value;
}

/// By Leibniz's rule for divided differences, in which nothing cancels.
template <int Order>
BasisChange<Order> basis_change(const double* earlier, const double* later) {
  BasisChange<Order> change{};
  change[0][0] = 1;
  for (int b = 0; b < Order; ++b) {
    change[b + 1][b + 1] = 1;
    for (int a = 0; a <= b; ++a) {
      change[a][b + 1] =
          (later[-1 - a] - earlier[-1 - b]) * change[a][b] + (a > 0 ? change[a - 1][b] : 0);
    }
  }
  return change;
}

template <int Order, class Real>
Terms<Order, Real> rebased(const BasisChange<Order>& change, const Terms<Order, Real>& earlier) {
  Terms<Order, Real> later = earlier;
  for (int a = 0; a < Order; ++a) {
    for (int b = a + 1; b <= Order; ++b) later[a] = later[a] + earlier[b] * change[a][b];
  }
  return later;
}

/// Restates a linear function of a later segment's first `rows` coefficients in an earlier one's.
template <int Order>
Terms<Order> pulled_back(const BasisChange<Order>& change, const Terms<Order>& later, int rows) {
  Terms<Order> earlier{};
  for (int a = 0; a < rows; ++a) {
    for (int b = a; b <= Order; ++b) earlier[b] += later[a] * change[a][b];
  }
  return earlier;
}

/// A sum of squares in the coefficients c, less a constant:
///   sum over a of weight[a] (c[a] + sum over b < a of slope[a][b] c[b] - target[a])^2.
template <int Order, class Real = double>
struct Squares {
  Terms<Order, Real> weight{};
  Terms<Order, Real> target{};
  std::array<std::array<Real, Order>, Order + 1> slope{};

  /// Adds w (row . c - y)^2, by Gentleman's rotations without square roots.
  void add(Real w, Terms<Order, Real> row, Real y) {
#pragma GCC unroll 4
    for (int a = Order; a >= 0; --a) {
      const Real pull = w * row[a];
      const Real total = weight[a] + pull * row[a];
      if (!(static_cast<double>(total) > 0)) continue;
      const Real kept = weight[a] / total;
      const Real gained = pull / total;
      for (int b = 0; b < a; ++b) {
        const Real entry = row[b];
        row[b] = entry - row[a] * slope[a][b];
        slope[a][b] = kept * slope[a][b] + gained * entry;
      }
      const Real left = y - row[a] * target[a];
      target[a] = kept * target[a] + gained * y;
      y = left;
      weight[a] = total;
      w = w * kept;
    }
  }

  /// Adds the first `rows` squares of a later stretch. Leaving out the top one puts a knot between.
  void absorb(const Squares& later, const BasisChange<Order>& change, int rows) {
    for (int a = 0; a < rows; ++a) {
      Terms<Order, Real> row{};
      for (int j = 0; j <= Order; ++j) {
        row[j] = Real(change[a][j]);
        for (int b = 0; b < a; ++b) row[j] = row[j] + later.slope[a][b] * change[b][j];
      }
      add(later.weight[a], row, later.target[a]);
    }
  }

  /// Adds each basis function's weighted sum of the residuals at c, from the first `rows` squares.
  void add_residual_sums(const Terms<Order, Real>& c, int rows, Terms<Order, Real>& sums) const {
    for (int a = 0; a < rows; ++a) {
      const Real pull = weight[a] * (target[a] - c[a] - lower_part(a, c));
      sums[a] += pull;
      for (int b = 0; b < a; ++b) sums[b] += pull * slope[a][b];
    }
  }

  /// What the coefficients below `a` contribute to square `a`.
  Real lower_part(int a, const Terms<Order, Real>& c) const {
    Real sum{};
    for (int b = 0; b < a; ++b) sum = sum + slope[a][b] * c[b];
    return sum;
  }
};

/// Calls `function` with the order as a compile-time constant.
template <class Function>
auto with_order(std::size_t order, Function function) {
  if (order == 0) return function(std::integral_constant<int, 0>());
  if (order == 1) return function(std::integral_constant<int, 1>());
  if (order == 2) return function(std::integral_constant<int, 2>());
  return function(std::integral_constant<int, max_order>());
}

}  // namespace fission::detail
