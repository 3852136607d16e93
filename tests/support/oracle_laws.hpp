#pragma once

#include <functional>

namespace fission::test {

/// Distribution functions from Boost.Math.
using Cdf = std::function<double(double)>;
Cdf normal_cdf(double mean, double sigma);
Cdf gamma_cdf(double shape, double rate);
Cdf beta_cdf(double shape1, double shape2);
Cdf poisson_cdf(double mean);
Cdf binomial_cdf(double trials, double probability);
Cdf negbin_cdf(double size, double probability);
Cdf beta_binomial_cdf(double trials, double shape1, double shape2);
Cdf hypergeometric_cdf(unsigned successes, unsigned failures, unsigned draws);

double oracle_trigamma(double x);

}  // namespace fission::test
