#pragma once

#include "support/data.hpp"

namespace fission::test {

struct DenseBands {
  Values fit{};
  Values std_error{};
  Values angles{};  ///< Between rows that are neighbours in x.
};

/// P g and P C P', with every matrix written out, in 320-bit arithmetic.
DenseBands dense_bands(const Matrix& basis, const Matrix& covariance, const Values& g,
                       bool weighted);
/// The same for polynomials and falling factorials, as the method defines the splines.
DenseBands dense_bands(const Values& x, const Values& knots, std::size_t order,
                       const Matrix& covariance, const Values& g, bool weighted);

}  // namespace fission::test
