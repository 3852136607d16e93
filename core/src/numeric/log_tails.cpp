#include "numeric/log_tails.hpp"

#include <cmath>
#include <numbers>

#include "numeric/log_mass.hpp"

namespace fission::detail {

double log_far_normal_tail(double z) {
  // Laplace's continued fraction for the density over the tail.
  double ratio = z;
  for (int k = 8; k > 0; --k) ratio = z + k / ratio;
  return -z * z / 2 - std::log(ratio) - std::log(2 * std::numbers::pi) / 2;
}

double log_far_poisson_tail(double count, double mean, double share) {
  double sum = share;
  double term = 1;
  double ratio = 0;
  for (int k = 1; k <= 1000 && term > 1e-17 * sum; ++k) {
    ratio = count > mean ? mean / (count + k) : (count + 1 - k) / mean;
    term *= ratio;
    sum += term;
  }
  // Only for huge means do terms remain, and their ratios then hardly change.
  return log_poisson_mass(count, mean) + std::log(sum + term * ratio / (1 - ratio));
}

}  // namespace fission::detail
