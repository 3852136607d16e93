#pragma once

namespace fission::detail {

// Log probabilities by the saddle-point expansion (Loader, 2000). Differences of log gamma
// functions would lose every digit for counts near 2^53. Arguments need not be whole.

/// x log(x / mean) + mean - x, without cancellation: half of the Poisson deviance.
double half_poisson_deviance(double x, double mean);
double log_poisson_mass(double count, double mean);
/// `p` and `q` add up to 1; giving both keeps the smaller one's digits.
double log_binomial_mass(double successes, double failures, double p, double q);
/// The log probability of `count` successes among `draws` items taken without replacement.
double log_hypergeometric_mass(double count, double successes, double failures, double draws);

}  // namespace fission::detail
