#include "numeric/special.hpp"

#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace fission::detail {
namespace {

namespace math = boost::math;
namespace policies = boost::math::policies;
using Policy = policies::policy<policies::domain_error<policies::ignore_error>,
                                policies::overflow_error<policies::ignore_error>,
                                policies::promote_double<false>>;
using Normal = math::normal_distribution<double, Policy>;
using Student = math::students_t_distribution<double, Policy>;

}  // namespace

double t_upper_tail(double x, double df) {
  if (std::isinf(df)) return math::cdf(math::complement(Normal(), x));
  return math::cdf(math::complement(Student(df), x));
}

double t_upper_quantile(double tail, double df) {
  if (std::isinf(df)) return math::quantile(math::complement(Normal(), tail));
  return math::quantile(math::complement(Student(df), tail));
}

}  // namespace fission::detail
