// A new rule by conjugate reversal: X is Gamma(shape, rate), and f is one waiting time with rate X.
//
//   X has density H exp(t1 (-x) - t2 (-log x)),  so t1 = rate and t2 = shape - 1;
//   z has density   exp((-x) z  -    (-log x)),  so T(z) = z, t3 = 1 and h = 1.
//
// The recipe then gives g given f as Gamma(shape + 1, rate + f), and f as a Lomax variable.

#include <cmath>
#include <iostream>
#include <vector>

#include "fission/fission.hpp"

int main() {
  using Values = fission::ConjugateFamily::Values;
  const fission::Rule rule = fission::conjugate_reversal({
      .name = "gamma-exponential",
      .log_normaliser =
          [](Values t1, Values t2) {
            return (t2[0] + 1) * std::log(t1[0]) - std::lgamma(t2[0] + 1);
          },
      .transform = [](Values x) { return std::vector{-x[0]}; },
      .cumulant = [](Values x) { return std::vector{-std::log(x[0])}; },
      .log_base = [](Values z) { return z[0] >= 0 ? 0.0 : -HUGE_VAL; },
      .statistic = [](Values z) { return std::vector{z[0]}; },
      .t3 = {1},
      .sample =
          [](Values x, fission::RandomStream& stream) {
            return std::vector{sample_exponential(stream) / x[0]};
          },
  });

  const double shape = 3;
  const double rate = 2;
  const std::vector<double> theta = {rate, shape - 1};
  const std::vector<double> x = {0.7, 1.9, 1.2};
  const auto samples = split(fission::as_observations(x, rule), rule, {.seed = 1});

  bool agrees = true;
  for (std::size_t row = 0; row < x.size(); ++row) {
    const double f = samples.selection.values(row, 0);
    const double density = std::exp(rule.law(0, theta).log_density_at(f));
    const double lomax = shape / rate * std::pow(1 + f / rate, -shape - 1);
    std::cout << "x = " << x[row] << ", f = " << f << ", density of f = " << density
              << " (Lomax: " << lomax << ")\n";
    agrees = agrees && std::abs(density / lomax - 1) < 1e-12;
  }
  return agrees ? 0 : 1;
}
