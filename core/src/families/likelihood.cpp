#include "families/likelihood.hpp"

#include <algorithm>

#include "families/family_row.hpp"
#include "families/working_likelihood.hpp"

namespace fission::detail {

std::unique_ptr<Likelihood> make_likelihood(const Law& law, std::span<const double> y,
                                            std::span<const double> weights,
                                            std::span<const std::size_t> rows,
                                            const Kernels& kernels) {
  const FamilyRow& family = family_row(law.family);
  if (family.traits.intercepts != 1) {
    throw InvalidArgument(
        "family",
        message("is ", family.traits.name,
                ", but this needs a likelihood that is a sum over rows, with one intercept"));
  }
  if (law.noise == Noise::residual && family.traits.range != Range::real)
    return make_working_likelihood(law, y, rows, kernels);
  return family.likelihood(law, y, weights, rows, kernels);
}

std::vector<double> row_weights(const Law& law, std::size_t rows, bool weighted) {
  std::vector<double> weights(rows, 1.0);
  if (!law.weights.empty()) {
    const double largest = std::ranges::max(law.weights.values());
    for (std::size_t i = 0; i < rows; ++i) weights[i] = law.weights[i] / largest;
  }
  if (!traits(law.family).least_squares || !weighted || law.covariance.spherical()) return weights;
  double smallest = law.covariance.sigma(0);
  for (std::size_t i = 0; i < rows; ++i) smallest = std::min(smallest, law.covariance.sigma(i));
  for (std::size_t i = 0; i < rows; ++i) {
    const double ratio = smallest / law.covariance.sigma(i);
    weights[i] *= ratio * ratio;
  }
  return weights;
}

}  // namespace fission::detail
