#include "numeric/log_mass.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace fission::detail {
namespace {

/// log(x!) - (x log x - x).
double stirling_remainder(double x) {
  if (x == 0) return 0;
  // tgamma, since lgamma writes to a global variable.
  if (x < 20) return std::log(std::tgamma(x + 1)) - x * std::log(x) + x;
  const double y = 1 / (x * x);
  return 0.5 * std::log(2 * std::numbers::pi * x) +
         (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y / 1188)))) / x;
}

}  // namespace

double half_poisson_deviance(double x, double mean) {
  if (x == 0) return mean;
  if (mean == 0) return std::numeric_limits<double>::infinity();
  const double v = (x - mean) / (x + mean);
  if (!(std::abs(v) < 0.1)) return x * std::log(x / mean) + mean - x;
  double series = 0;
  for (int odd = 19; odd >= 3; odd -= 2) series = (series + 1.0 / odd) * (v * v);
  return (x - mean) * v + 2 * x * v * series;
}

double log_poisson_mass(double count, double mean) {
  return -stirling_remainder(count) - half_poisson_deviance(count, mean);
}

double log_binomial_mass(double successes, double failures, double p, double q) {
  const double trials = successes + failures;
  return log_poisson_mass(successes, trials * p) + log_poisson_mass(failures, trials * q) +
         stirling_remainder(trials);
}

double log_hypergeometric_mass(double count, double successes, double failures, double draws) {
  const double total = successes + failures;
  const double p = draws / total;
  const double q = (total - draws) / total;
  return log_binomial_mass(count, successes - count, p, q) +
         log_binomial_mass(draws - count, failures - (draws - count), p, q) -
         log_binomial_mass(draws, total - draws, p, q);
}

}  // namespace fission::detail
