#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "numeric/bisection.hpp"
#include "numeric/log_mass.hpp"
#include "numeric/special.hpp"
#include "rules/distributions.hpp"

namespace fission::detail {
namespace {

using Function = std::function<double(double)>;

struct Support {
  double low;
  double high;
  bool discrete = false;
};

/// Both functions are asked only about values in the support.
Distribution scalar_law(std::string name, Support support, double mean, double variance,
                        Function log_density, Function cdf) {
  Distribution law{std::move(name), support.discrete, {mean}, Matrix(1, 1)};
  law.covariance(0, 0) = variance;
  law.log_density = [support, inside = std::move(log_density)](std::span<const double> x) {
    if (x.size() != 1) throw InvalidArgument("value", "must be one number");
    if (std::isnan(x[0])) return x[0];
    const bool outside = x[0] < support.low || x[0] > support.high || std::isinf(x[0]) ||
                         (support.discrete && x[0] != std::floor(x[0]));
    return outside ? -infinity : inside(x[0]);
  };
  law.cdf = [support, inside = std::move(cdf)](double x) {
    if (std::isnan(x)) return x;
    if (x < support.low || x >= support.high) return x >= support.high ? 1.0 : 0.0;
    return inside(support.discrete ? std::floor(x) : x);
  };
  return law;
}

/// power log(x), with 0 log(0) = 0.
double log_power(double x, double power) { return power == 0 ? 0 : power * std::log(x); }

}  // namespace

Distribution poisson_law(double mean) {
  return scalar_law(
      message("Poisson(", mean, ")"), {0, infinity, true}, mean, mean,
      [=](double k) { return log_poisson_mass(k, mean); },
      [=](double k) { return gamma_tails(k + 1, mean).upper; });
}

Distribution binomial_law(double trials, double probability) {
  const double p = probability;
  return scalar_law(
      message("Binomial(", trials, ", ", p, ")"), {0, trials, true}, trials * p,
      trials * p * (1 - p), [=](double k) { return log_binomial_mass(k, trials - k, p, 1 - p); },
      [=](double k) { return beta_tails(k + 1, trials - k, p).upper; });
}

Distribution negbin_law(double size, double probability) {
  const double p = probability;
  return scalar_law(
      message("NegativeBinomial(", size, ", ", p, ")"), {0, infinity, true}, size * (1 - p) / p,
      size * (1 - p) / (p * p),
      [=](double k) { return log_binomial_mass(size, k, p, 1 - p) - std::log1p(k / size); },
      [=](double k) { return beta_tails(size, k + 1, p).lower; });
}

Distribution beta_binomial_law(double trials, double shape1, double shape2) {
  const Distribution both = dirichlet_multinomial_law(trials, {shape1, shape2});
  const auto log_mass = [trials, pair = both.log_density](double k) {
    return pair(std::vector{k, trials - k});
  };
  const auto cdf = [log_mass](double k) {
    double sum = 0;
    for (auto j = static_cast<std::size_t>(k) + 1; j-- > 0;) {
      sum += std::exp(log_mass(static_cast<double>(j)));
    }
    return std::min(sum, 1.0);
  };
  return scalar_law(message("BetaBinomial(", trials, ", ", shape1, ", ", shape2, ")"),
                    {0, trials, true}, both.mean[0], both.variance(), log_mass, cdf);
}

Distribution categorical_law(const std::vector<double>& probabilities) {
  const auto moment = [&](double centre, int power) {
    double sum = 0;
    for (std::size_t k = 0; k < probabilities.size(); ++k) {
      sum += probabilities[k] * std::pow(static_cast<double>(k) - centre, power);
    }
    return sum;
  };
  const double mean = moment(0, 1);
  return scalar_law(
      "Categorical", {0, static_cast<double>(probabilities.size() - 1), true}, mean,
      moment(mean, 2),
      [=](double k) { return std::log(probabilities[static_cast<std::size_t>(k)]); },
      [=](double k) {
        return std::accumulate(probabilities.begin(),
                               probabilities.begin() + static_cast<std::ptrdiff_t>(k) + 1, 0.0);
      });
}

Distribution normal_law(double mean, double sigma) {
  const double constant = std::log(sigma * std::sqrt(2 * std::numbers::pi));
  return scalar_law(
      message("Normal(", mean, ", sd ", sigma, ")"), {-infinity, infinity}, mean, sigma * sigma,
      [=](double x) { return -0.5 * std::pow((x - mean) / sigma, 2) - constant; },
      [=](double x) { return t_upper_tail((mean - x) / sigma, infinity); });
}

Distribution gamma_law(double shape, double rate) {
  const auto log_density = [=](double x) {
    if (x == 0) return log_power(0, shape - 1) + std::log(rate);
    return log_poisson_mass(shape, rate * x) + std::log(shape) - std::log(x);
  };
  return scalar_law(message("Gamma(", shape, ", rate ", rate, ")"), {0, infinity}, shape / rate,
                    shape / rate / rate, log_density,
                    [=](double x) { return gamma_tails(shape, rate * x).lower; });
}

Distribution beta_law(double shape1, double shape2) {
  const Distribution both = dirichlet_law({shape1, shape2});
  return scalar_law(
      message("Beta(", shape1, ", ", shape2, ")"), {0, 1}, both.mean[0], both.variance(),
      [pair = both.log_density](double x) {
        return pair(std::vector{x, 1 - x});
      },
      [=](double x) { return beta_tails(shape1, shape2, x).lower; });
}

Distribution weibull_law(double shape, double scale) {
  const double mean = scale * std::tgamma(1 + 1 / shape);
  const auto log_density = [=](double x) {
    return std::log(shape / scale) + log_power(x / scale, shape - 1) - std::pow(x / scale, shape);
  };
  return scalar_law(message("Weibull(", shape, ", scale ", scale, ")"), {0, infinity}, mean,
                    scale * scale * std::tgamma(1 + 2 / shape) - mean * mean, log_density,
                    [=](double x) { return -std::expm1(-std::pow(x / scale, shape)); });
}

Distribution scaled_beta_law(double shape, double bound) {
  const double mean = bound * shape / (shape + 1);
  return scalar_law(
      message(bound, " Beta(", shape, ", 1)"), {0, bound}, mean,
      mean * mean / (shape * (shape + 2)),
      [=](double x) { return std::log(shape / bound) + log_power(x / bound, shape - 1); },
      [=](double x) { return std::pow(x / bound, shape); });
}

Distribution shifted_exponential_law(double shift, double rate) {
  return scalar_law(
      message(shift, " + Exponential(rate ", rate, ")"), {shift, infinity}, shift + 1 / rate,
      1 / (rate * rate), [=](double x) { return std::log(rate) - rate * (x - shift); },
      [=](double x) { return -std::expm1(-rate * (x - shift)); });
}

}  // namespace fission::detail
