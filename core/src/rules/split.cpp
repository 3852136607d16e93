#include "fission/split.hpp"

#include <cmath>

#include "fission/random.hpp"
#include "numeric/checks.hpp"
#include "numeric/team.hpp"
#include "rules/law.hpp"

namespace fission {

void SplitOptions::validate() const {
  detail::check_option("fraction", fraction, detail::open_unit);
  if (seed) resolve_seed(seed);
}

Pieces split(std::span<const double> y, const Gaussian& law, const SplitOptions& options) {
  options.validate();
  if (!law.sigma.empty() && !law.covariance.empty()) {
    throw InvalidArgument("sigma", "and covariance are both given; give one of them");
  }
  const Law whole{.covariance = law.covariance.empty() ? Covariance::independent(law.sigma)
                                                       : Covariance::full(law.covariance),
                  .offset = law.offset,
                  .estimated = law.estimated};
  detail::check_law(whole, y);

  const std::uint64_t seed = resolve_seed(options.seed);
  std::vector<double> noise(y.size());
  const detail::Team team(options.execution);
  team.run_ranges(y.size(), 4096, 200 * y.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      RandomStream stream(seed, Purpose::split, row);
      noise[row] = sample_normal(stream);
    }
  });
  whole.covariance.colour(noise);

  const double a = options.fraction;
  const double tau = std::sqrt((1 - a) / a);
  Pieces pieces{.selection = {noise, whole, derive_seed(seed, Purpose::selection_seed)},
                .inference = {noise, whole},
                .rule = "gaussian",
                .fraction = a,
                .seed = seed};
  pieces.selection.law.covariance = whole.covariance.scaled(1 / a);
  pieces.inference.law.covariance = whole.covariance.scaled(1 / (1 - a));
  for (std::size_t row = 0; row < y.size(); ++row) {
    // Noise that rounding swallows would leave both pieces equal to the data.
    if (whole.covariance.sigma(row) < 1e-14 * std::abs(y[row])) {
      throw DataError({"response", row},
                      detail::message("sigma is below the rounding error of the value ", y[row],
                                      "; check sigma's units, or subtract a constant"));
    }
    pieces.selection.values[row] = y[row] + tau * noise[row];
    pieces.inference.values[row] = y[row] - noise[row] / tau;
  }
  return pieces;
}

}  // namespace fission
