#pragma once

#include <cstddef>

#include "fission/inference.hpp"

namespace fission {

/// How the intervals were carved. A carved row's `estimate` is as likely to be too high as too low,
/// its `std_error` is that of an ordinary interval of the same length, and its `statistic` is the z
/// or t value that has its p-value. The rows have no joint covariance.
struct Carving {
  bool closed_form = false;  ///< Otherwise the selector was run on a lattice of values of f.
  std::size_t runs = 0;      ///< Of the selector, on that lattice.
  /// From g alone, as without carving. Joint tests and predictions are valid from this.
  Inference plain{};
};

}  // namespace fission
