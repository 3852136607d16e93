#pragma once

#include <span>
#include <vector>

#include "fission/covariance.hpp"
#include "fission/distribution.hpp"

namespace fission::detail {

// Counts. The negative binomial counts the failures before `size` successes.
Distribution poisson_law(double mean);
Distribution binomial_law(double trials, double probability);
Distribution negbin_law(double size, double probability);
Distribution beta_binomial_law(double trials, double shape1, double shape2);
Distribution categorical_law(const std::vector<double>& probabilities);

// Continuous values.
Distribution normal_law(double mean, double sigma);
Distribution gamma_law(double shape, double rate);
Distribution beta_law(double shape1, double shape2);
Distribution weibull_law(double shape, double scale);
/// `bound` times Beta(shape, 1).
Distribution scaled_beta_law(double shape, double bound);
Distribution shifted_exponential_law(double shift, double rate);

// Vectors.
Distribution multinormal_law(const std::vector<double>& mean, const Matrix& covariance);
Distribution multinomial_law(double trials, const std::vector<double>& probabilities);
Distribution dirichlet_law(const std::vector<double>& shapes);
Distribution dirichlet_multinomial_law(double trials, const std::vector<double>& shapes);
/// `draws` counts that are equally likely given their total, which is negative binomial.
Distribution negative_multinomial_law(double size, double probability, std::size_t draws);

}  // namespace fission::detail
