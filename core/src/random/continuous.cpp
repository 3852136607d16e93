#include <cmath>

#include "base/checks.hpp"
#include "fission/random.hpp"
#include "numeric/portable_math.hpp"

namespace fission {
namespace {

using detail::portable_exp;
using detail::portable_log;

/// log(1 + t) less the first three terms of its series.
double log_remainder(double t) {
  if (std::abs(t) > 0.05) return portable_log(1 + t) - t * (1 - t * (0.5 - t / 3));
  double series = 0;
  for (int k = 16; k >= 4; --k) series = 1.0 / k - t * series;
  return -series * (t * t) * (t * t);
}

/// Marsaglia and Tsang (2000), for shapes of at least 1. Their acceptance test is rearranged so
/// that it does not cancel for huge shapes.
double gamma_by_squeeze(RandomStream& stream, double shape) {
  const double d = shape - 1.0 / 3;
  const double c = 1 / (3 * std::sqrt(d));
  for (;;) {
    const double x = sample_normal(stream);
    const double t = c * x;
    if (t <= -1) continue;
    const double u = stream.uniform();
    if (u < 1 - 0.0331 * (x * x) * (x * x) || portable_log(u) < 3 * (d * log_remainder(t))) {
      return d * ((1 + t) * (1 + t) * (1 + t));
    }
  }
}

}  // namespace

// Marsaglia's polar method, which needs no trigonometry.
double sample_normal(RandomStream& stream) {
  for (;;) {
    const double u = 2 * stream.uniform() - 1;
    const double v = 2 * stream.uniform() - 1;
    const double radius = u * u + v * v;
    if (radius < 1) return u * std::sqrt(-2 * portable_log(radius) / radius);
  }
}

double sample_exponential(RandomStream& stream) { return -portable_log(stream.uniform()); }

double sample_gamma(RandomStream& stream, double shape) {
  detail::check_option("shape", shape, detail::positive);
  return shape >= 1 ? gamma_by_squeeze(stream, shape)
                    : portable_exp(sample_log_gamma(stream, shape));
}

double sample_log_gamma(RandomStream& stream, double shape) {
  detail::check_option("shape", shape, detail::positive);
  if (shape >= 1) return portable_log(gamma_by_squeeze(stream, shape));
  const double raised = portable_log(gamma_by_squeeze(stream, shape + 1));
  return raised - sample_exponential(stream) / shape;
}

double sample_beta(RandomStream& stream, double shape1, double shape2) {
  const double first = sample_log_gamma(stream, shape1);
  const double second = sample_log_gamma(stream, shape2);
  // Both logs overflow only for shapes so small that the variate is 0 or 1.
  if (std::isinf(first) && std::isinf(second)) {
    return stream.uniform() < shape1 / (shape1 + shape2) ? 1 : 0;
  }
  return 1 / (1 + portable_exp(second - first));
}

}  // namespace fission
