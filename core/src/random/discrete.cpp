#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/checks.hpp"
#include "fission/random.hpp"
#include "numeric/log_mass.hpp"

namespace fission {
namespace {

using detail::check_option;

// Below this mean, walking up from zero is quicker than rejection.
constexpr double inversion_limit = 30;

/// Inverts the distribution function, given P(0) and ratio(k) = P(k + 1) / P(k).
template <class Ratio>
double by_inversion(RandomStream& stream, double at_zero, Ratio ratio) {
  for (;;) {
    double left = stream.uniform();
    double count = 0;
    double mass = at_zero;
    while (mass > 0) {
      if (left <= mass) return count;
      left -= mass;
      mass *= ratio(count);
      count += 1;
    }
    // Rounding left the masses' sum just short of the uniform: draw again.
  }
}

struct Shape {
  double mean;
  double variance;
  double mode;
  double largest;
};

/// Stadlober's (1990) ratio of uniforms, whose bound holds for all three laws here.
template <class LogMass>
double by_ratio_of_uniforms(RandomStream& stream, const Shape& shape, LogMass log_mass) {
  const double width = 2 * std::sqrt(2 / std::numbers::e * (shape.variance + 0.5)) +
                       (3 - 2 * std::sqrt(3 / std::numbers::e));
  // Working from the mode keeps the fractional part, which doubles near 2^53 do not have.
  const double centre = (shape.mean - shape.mode) + 0.5;
  const double peak = log_mass(shape.mode);
  for (;;) {
    const double u = stream.uniform();
    const double count = shape.mode + std::floor(centre + width * (stream.uniform() - 0.5) / u);
    if (count < 0 || count > shape.largest) continue;
    if (2 * std::log(u) <= log_mass(count) - peak) return count;
  }
}

}  // namespace

double sample_poisson(RandomStream& stream, double mean) {
  check_option("mean", mean, detail::non_negative);
  if (mean > 0x1p53) {
    throw InvalidArgument("mean", detail::message("is ", mean, ", but must be at most 2^53"));
  }
  if (mean < inversion_limit) {
    return by_inversion(stream, std::exp(-mean), [=](double k) { return mean / (k + 1); });
  }
  return by_ratio_of_uniforms(stream, {mean, mean, std::floor(mean), 0x1p60},
                              [=](double k) { return detail::log_poisson_mass(k, mean); });
}

double sample_binomial(RandomStream& stream, double trials, double probability) {
  check_option("trials", trials, detail::whole_count);
  check_option("probability", probability, detail::closed_unit);
  const double p = std::min(probability, 1 - probability);
  const double mean = trials * p;
  const double odds = p / (1 - p);
  const double count =
      mean < inversion_limit
          ? by_inversion(stream, std::exp(trials * std::log1p(-p)),
                         [=](double k) { return odds * (trials - k) / (k + 1); })
          : by_ratio_of_uniforms(
                stream, {mean, mean * (1 - p), std::floor(mean + p), trials},
                [=](double k) { return detail::log_binomial_mass(k, trials - k, p, 1 - p); });
  return probability > 0.5 ? trials - count : count;
}

double sample_hypergeometric(RandomStream& stream, double successes, double failures,
                             double draws) {
  check_option("successes", successes, detail::whole_count);
  check_option("failures", failures, detail::whole_count);
  check_option("draws", draws, detail::whole_count);
  const double total = successes + failures;
  check_option("successes + failures", total, detail::whole_count);
  if (draws > total) {
    throw InvalidArgument("draws", detail::message("is ", draws, ", but must be at most ", total));
  }
  // By symmetry, count the rarer kind in the smaller part.
  const double rare = std::min(successes, failures);
  const double taken = std::min(draws, total - draws);
  double count = 0;
  if (rare > 0 && taken > 0) {
    const double mean = taken * (rare / total);
    const Shape shape{mean, mean * (1 - rare / total) * (total - taken) / (total - 1),
                      std::floor((taken + 1) * (rare + 1) / (total + 2)), std::min(rare, taken)};
    count = by_ratio_of_uniforms(stream, shape, [=](double k) {
      return detail::log_hypergeometric_mass(k, rare, total - rare, taken);
    });
  }
  if (successes > failures) count = taken - count;
  return taken < draws ? successes - count : count;
}

}  // namespace fission
