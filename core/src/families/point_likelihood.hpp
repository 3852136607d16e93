#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "design/cycle.hpp"
#include "design/series.hpp"
#include "families/law.hpp"
#include "families/likelihood.hpp"

namespace fission::detail {

/// Throws unless the values follow a law that trends take: Gaussian with no offset, or of counts.
void check_series_law(const Law& law, std::span<const double> values);

/// Counts over their exposures, with the exposures as weights.
Series merge_counts(const Axis& axis, std::span<const double> counts, const Law& law);

/// For each point, whether its step of the cycle never has a count, as on days without reports.
/// Such points say nothing of the trend. If there is no count at all, none is.
std::vector<bool> silent_points(const Axis& axis, std::span<const double> counts,
                                const Cycle& cycle);

/// The likelihood of independent rows, as a function of the linear predictor at each point.
class PointLikelihood {
 public:
  struct Value {
    double deviance = 0;
    std::vector<double> score{};  ///< Minus half the deviance's slope, at each point.
  };

  /// The `left_out` rows, in increasing order, have no part in it.
  PointLikelihood(const Axis& axis, std::span<const double> values, const Law& law,
                  std::span<const std::size_t> left_out, const Kernels& kernels);

  Value evaluate(std::span<const double> eta) const;
  /// The weights of a Newton step. `expected` gives the score's variance instead.
  std::vector<double> weights(std::span<const double> eta, bool expected = false) const;
  double start() const { return likelihood_->start(); }

 private:
  std::vector<double> for_rows(std::span<const double> by_point) const;
  std::vector<double> summed(const std::vector<double>& by_row) const;

  const Axis& axis_;
  std::vector<std::size_t> rows_;
  std::unique_ptr<Likelihood> likelihood_;
};

}  // namespace fission::detail
