#pragma once

namespace fission::detail {

// Natural logs of tail probabilities that are too small for a double.

/// log P(Z > z) for a standard normal Z and z above 30.
double log_far_normal_tail(double z);
/// For W Poisson with this mean: the log of `share` times P(W = count), plus the probability of the
/// values further from the mean on that side.
double log_far_poisson_tail(double count, double mean, double share);

}  // namespace fission::detail
