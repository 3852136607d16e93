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

}  // namespace fission::test
