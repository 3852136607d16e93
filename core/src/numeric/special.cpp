#include "numeric/special.hpp"

#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/owens_t.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <cmath>

#include "numeric/log_mass.hpp"

namespace fission::detail {
namespace {

namespace math = boost::math;
namespace policies = boost::math::policies;
using Policy = policies::policy<policies::domain_error<policies::ignore_error>,
                                policies::overflow_error<policies::ignore_error>,
                                policies::promote_double<false>>;
using Normal = math::normal_distribution<double, Policy>;
using Student = math::students_t_distribution<double, Policy>;

// Boost's series take about sqrt(shape) terms. Past this size the saddle-point formula is as
// accurate, since its error falls like shape^(-3/2).
constexpr double huge_shape = 1e7;

/// Lugannani and Rice's formula, from the signed root of the deviance and the Wald statistic.
Tails saddle_point_tails(double half_deviance, double wald, double skewness) {
  const double root = std::copysign(std::sqrt(2 * half_deviance), wald);
  const double gap = std::abs(wald) < 1e-3 ? skewness / 6 : 1 / root - 1 / wald;
  const double correction = math::pdf(Normal(), root) * gap;
  return {math::cdf(Normal(), root) + correction, math::cdf(Normal(), -root) - correction};
}

}  // namespace

double t_upper_tail(double x, double df) {
  if (std::isinf(df)) return math::cdf(math::complement(Normal(), x));
  return math::cdf(math::complement(Student(df), x));
}

double t_upper_quantile(double tail, double df) {
  if (std::isinf(df)) return math::quantile(math::complement(Normal(), tail));
  return math::quantile(math::complement(Student(df), tail));
}

Tails gamma_tails(double shape, double x) {
  if (shape == 0 || x == INFINITY) return {1, 0};
  if (x <= 0) return {0, 1};
  if (shape > huge_shape) {
    const double spread = std::sqrt(shape);
    return saddle_point_tails(half_poisson_deviance(shape, x), (x - shape) / spread, 2 / spread);
  }
  // Boost overflows on the way to this zero.
  if (shape > 100 && x < 1e-6) return {0, 1};
  return {math::gamma_p(shape, x, Policy()), math::gamma_q(shape, x, Policy())};
}

Tails beta_tails(double a, double b, double x) {
  if (a == 0 || b == 0) return a == 0 ? Tails{1, 0} : Tails{0, 1};
  if (x <= 0 || x >= 1) return x >= 1 ? Tails{1, 0} : Tails{0, 1};
  if (a > huge_shape && b > huge_shape) {
    const double total = a + b;
    const double spread = std::sqrt(a * b / total);
    return saddle_point_tails(
        half_poisson_deviance(a, total * x) + half_poisson_deviance(b, total * (1 - x)),
        (total * x - a) / spread, 2 * (b - a) / total / spread);
  }
  return {math::ibeta(a, b, x, Policy()), math::ibetac(a, b, x, Policy())};
}

double owens_t(double h, double a) { return math::owens_t(h, a, Policy()); }

double log_gamma(double x) { return math::lgamma(x, Policy()); }

double log_rising(double x, double step) {
  if (x < 1e3) return log_gamma(x + step) - log_gamma(x);
  return (x - 0.5) * std::log1p(step / x) + step * (std::log(x + step) - 1) -
         step / (12 * x * (x + step));
}

double digamma(double x) { return math::digamma(x, Policy()); }
double trigamma(double x) { return math::trigamma(x, Policy()); }

}  // namespace fission::detail
