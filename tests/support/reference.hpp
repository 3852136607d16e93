#pragma once

#include "support/data.hpp"

namespace fission::test {

struct ReferenceFit {
  Values coefficients;
  Values std_errors;
};

/// Least squares on the intercept and `columns`, by the textbook formulas in long double.
/// An empty `covariance` is the identity.
ReferenceFit least_squares(const Matrix& x, const Indices& columns, const Values& y,
                           const Matrix& covariance = {}, bool weighted = false);

struct Moments {
  double mean;
  double slope;  ///< Of the mean, in the linear predictor.
  double variance;
};
Moments moments(const Law& law, std::size_t row, double eta);

/// Iteratively reweighted least squares. Given the means as y, it finds the projection.
Values scoring_fit(const Matrix& x, const Indices& columns, const Values& y, const Law& law);

/// A draw from the law, at these values of the linear predictor without the offset.
Values draw_response(const Law& law, const Values& eta, std::uint64_t seed);

}  // namespace fission::test
