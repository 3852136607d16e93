#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/checks.hpp"
#include "families/family_row.hpp"
#include "fission/pieces.hpp"

namespace fission::detail {

inline bool is_count(Family family) { return traits(family).counts(); }

/// Throws unless the law's parameters are valid and the values lie in its support.
void check_law(const Law& law, std::span<const double> values);
/// The same, and the law must be Gaussian with no offset.
void check_plain_gaussian(const Law& law, std::span<const double> values);

/// The same, for independent Gaussian or Poisson rows.
void check_independent_means(const Law& law, std::span<const double> values);
void check_family_has_tests(Family family);

/// One over each row's variance.
PerRow precisions(const Covariance& covariance, std::size_t rows);

/// The rarer outcome of binomial data, or the counts above zero. The residual rule's f has none.
struct RarestClass {
  std::string_view name;
  std::size_t rows;
  bool rare;  ///< Both in few rows and seen few times.
};
std::optional<RarestClass> rarest_class(const Law& law, std::span<const double> values);

/// At a linear predictor that includes the offset.
RowMoments row_moments(const Law& law, std::size_t row, double eta);

/// For counts: the variance is mean + mean^2 over this, which is infinite for Poisson counts.
double count_size(const Law& law, std::size_t row);

/// All the rows, but for those without a trial.
std::vector<std::size_t> informative_rows(const Law& law, std::size_t rows);

}  // namespace fission::detail
