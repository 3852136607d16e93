#include "families/point_likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fission::detail {

void check_series_law(const Law& law, std::span<const double> values) {
  if (traits(law.family).trends) {
    const bool counts = is_count(law.family) && law.noise != Noise::residual;
    return counts ? check_law(law, values) : check_plain_gaussian(law, values);
  }
  throw InvalidArgument("family", message("is ", to_string(law.family),
                                          ", but trends need the gaussian family, or poisson or "
                                          "negbin for counts"));
}

Series merge_counts(const Axis& axis, std::span<const double> counts, const Law& law) {
  std::vector<double> exposures(counts.size());
  std::vector<double> rates(counts.size());
  for (std::size_t row = 0; row < counts.size(); ++row) {
    exposures[row] = std::exp(law.total_offset(row));
    rates[row] = counts[row] / exposures[row];
  }
  return merge_ties(axis, rates, std::move(exposures));
}

std::vector<bool> silent_points(const Axis& axis, std::span<const double> counts,
                                const Cycle& cycle) {
  std::vector<bool> silent(axis.points().size());
  if (cycle.terms() == 0 || std::ranges::max(counts) == 0) return silent;
  std::vector<double> totals(cycle.terms());
  for (std::size_t row = 0; row < counts.size(); ++row)
    totals[cycle.term_of(axis.point_of(row))] += counts[row];
  for (std::size_t i = 0; i < silent.size(); ++i) silent[i] = cycle.at(totals, i) == 0;
  return silent;
}

PointLikelihood::PointLikelihood(const Axis& axis, std::span<const double> values, const Law& law,
                                 std::span<const std::size_t> left_out, const Kernels& kernels)
    : axis_(axis) {
  rows_.reserve(values.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!std::ranges::binary_search(left_out, row)) rows_.push_back(row);
  }
  std::vector<double> weights(is_count(law.family) ? 0 : values.size());
  for (std::size_t row = 0; row < weights.size(); ++row)
    weights[row] = std::pow(law.covariance.sigma(row), -2);
  likelihood_ = make_likelihood(law, values, weights, rows_, kernels);
}

PointLikelihood::Value PointLikelihood::evaluate(std::span<const double> eta) const {
  std::vector<double> deviances(rows_.size());
  std::vector<double> scores(rows_.size());
  likelihood_->evaluate(0, for_rows(eta), deviances.data(), scores.data());
  return {std::accumulate(deviances.begin(), deviances.end(), 0.0), summed(scores)};
}

std::vector<double> PointLikelihood::weights(std::span<const double> eta, bool expected) const {
  std::vector<double> values(rows_.size());
  if (expected) {
    likelihood_->information(for_rows(eta), values.data());
  } else {
    likelihood_->curvature(for_rows(eta), values.data());
  }
  return summed(values);
}

std::vector<double> PointLikelihood::for_rows(std::span<const double> by_point) const {
  std::vector<double> values(rows_.size());
  for (std::size_t k = 0; k < rows_.size(); ++k) values[k] = by_point[axis_.point_of(rows_[k])];
  return values;
}

std::vector<double> PointLikelihood::summed(const std::vector<double>& by_row) const {
  std::vector<double> sums(axis_.points().size());
  for (std::size_t k = 0; k < rows_.size(); ++k) sums[axis_.point_of(rows_[k])] += by_row[k];
  return sums;
}

}  // namespace fission::detail
