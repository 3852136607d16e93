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
Cdf hypergeometric_cdf(unsigned successes, unsigned failures, unsigned draws);

}  // namespace fission::test
