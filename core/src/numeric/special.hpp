#pragma once

namespace fission::detail {

// Boost.Math behind plain functions, so that only one file pays to compile it.

/// P(T > x) for Student's t. Infinite degrees of freedom give the normal.
double t_upper_tail(double x, double df);
/// The x with P(T > x) = tail.
double t_upper_quantile(double tail, double df);

/// The probabilities of the two sides of a point, each to full relative accuracy.
struct Tails {
  double lower;
  double upper;

  Tails swapped() const { return {upper, lower}; }
};
/// Of Gamma(shape, 1). A shape of 0 puts all the mass at 0.
Tails gamma_tails(double shape, double x);
/// Of Beta(a, b). A shape of 0 puts all the mass at its end.
Tails beta_tails(double a, double b, double x);

double owens_t(double h, double a);

double log_gamma(double x);
/// log Gamma(x + step) - log Gamma(x), without cancellation for large x.
double log_rising(double x, double step);
double digamma(double x);
double trigamma(double x);

}  // namespace fission::detail
