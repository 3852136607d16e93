#pragma once

namespace fission::detail {

// Boost.Math behind plain functions, so that only one file pays to compile it.

/// P(T > x) for Student's t. Infinite degrees of freedom give the normal.
double t_upper_tail(double x, double df);
/// The x with P(T > x) = tail.
double t_upper_quantile(double tail, double df);

}  // namespace fission::detail
