#include "support/oracle_laws.hpp"

#include <boost/math/distributions/hypergeometric.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <cmath>

namespace fission::test {

namespace math = boost::math;

Cdf normal_cdf(double mean, double sigma) {
  return [=](double x) { return std::erfc((mean - x) / sigma / std::sqrt(2)) / 2; };
}

Cdf gamma_cdf(double shape, double rate) {
  return [=](double x) { return math::gamma_p(shape, rate * x); };
}

Cdf beta_cdf(double shape1, double shape2) {
  return [=](double x) { return math::ibeta(shape1, shape2, x); };
}

Cdf poisson_cdf(double mean) {
  return [=](double k) { return math::gamma_q(k + 1, mean); };
}

Cdf binomial_cdf(double trials, double probability) {
  return [=](double k) { return k >= trials ? 1 : math::ibetac(k + 1, trials - k, probability); };
}

Cdf negbin_cdf(double size, double probability) {
  return [=](double k) { return math::ibeta(size, k + 1, probability); };
}

Cdf beta_binomial_cdf(double trials, double shape1, double shape2) {
  return [=](double count) {
    double sum = 0;
    for (int k = 0; k <= std::min(count, trials); ++k) {
      sum += math::beta(shape1 + k, shape2 + trials - k) / math::beta(shape1, shape2) /
             ((trials + 1) * math::beta(k + 1.0, trials - k + 1));
    }
    return sum;
  };
}

double oracle_trigamma(double x) { return math::trigamma(x); }

Cdf hypergeometric_cdf(unsigned successes, unsigned failures, unsigned draws) {
  const math::hypergeometric_distribution<> law(successes, draws, successes + failures);
  return [=](double k) { return k < support(law).first ? 0 : cdf(law, static_cast<unsigned>(k)); };
}

}  // namespace fission::test
