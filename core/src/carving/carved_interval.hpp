#pragma once

#include <cmath>
#include <functional>
#include <span>

#include "numeric/extent.hpp"

namespace fission::detail {

/// One target's estimate s from the whole data. F is the same estimate from f alone, and T the
/// values of F at which the selector makes the same choice. Both are given as their distance from
/// s in units of `deviation`, which keeps the units of the data out of the arithmetic.
struct WholeEstimate {
  double value = 0;
  double deviation = 1;
  double fraction = 0.5;  ///< The share of the information that f holds.
  double level = 0.95;
  double df = INFINITY;  ///< Of the estimate of `deviation`.
};

/// From the law of s, given that F is in T.
struct CarvedInterval {
  double estimate = 0;  ///< As likely to be too high as too low.
  double conf_low = 0;
  double conf_high = 0;
  double std_error = 0;  ///< That of an ordinary interval of the same length.
  double statistic = 0;  ///< The z or t value whose two tails are `p_value`.
  double p_value = 0;    ///< For a target of zero.
};

/// T is an interval.
CarvedInterval carved_interval(const WholeEstimate& whole, Extent choice);
/// T is these points.
CarvedInterval carved_interval(const WholeEstimate& whole, std::span<const double> choice);

/// Whether the selector makes the same choice once F has moved by so many deviations.
using SameChoice = std::function<bool(double)>;

inline constexpr double lattice_spacing = 1.5;

/// Finds T among the points F + k h, where h is `spacing` standard deviations of the added noise.
/// That conditions on F modulo h, so any spacing is exact; a finer one is shorter and slower.
/// With `one_side`, a T that has a gap at zero is cut down to F's side of it.
CarvedInterval lattice_interval(const WholeEstimate& whole, double observed,
                                const SameChoice& same_choice, double spacing = lattice_spacing,
                                bool one_side = false);

}  // namespace fission::detail
