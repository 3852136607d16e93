#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fission/matrix.hpp"
#include "numeric/team.hpp"

namespace fission::detail {

/// A variance this many times the assumed one makes a 95% interval miss 7.4% of the time.
inline constexpr double harmful_ratio = 1.2;
/// The share of ideal tables in which `Noise::automatic` may take the residual rule by chance.
inline constexpr double chance_of_switching = 0.07;

/// A predictor whose score varies more than equal variances would have it.
struct UnequalVariance {
  std::size_t column;
  double ratio;  ///< The score's variance, over the assumed one.
};

/// The clearest such predictor, from the residuals of Gaussian data. With equal variances one is
/// found with at most this `chance`. Empty `weights` are equal.
std::optional<UnequalVariance> find_unequal_variance(MatrixView x,
                                                     std::span<const double> residuals,
                                                     std::span<const double> weights, double chance,
                                                     const Team& team);

/// "the noise's size changes with age, ...", to go inside a sentence.
std::string describe(const UnequalVariance& found, const std::vector<std::string>& names,
                     std::size_t columns);

}  // namespace fission::detail
