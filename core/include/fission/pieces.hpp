#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "fission/covariance.hpp"
#include "fission/matrix.hpp"

namespace fission {

/// The links are the identity, log, logit, log and log.
enum class Family { gaussian, poisson, binomial, negbin, gamma };
std::string_view to_string(Family family);

/// How a vector of values is distributed, apart from the mean that a model describes.
struct Law {
  Family family = Family::gaussian;
  Covariance covariance{};   ///< Gaussian only.
  PerRow trials = 1.0;       ///< Binomial only.
  PerRow size = 1.0;         ///< Negative binomial only: the variance is mean + mean^2 / size.
  PerRow shape = 1.0;        ///< Gamma only: the variance is mean^2 / shape.
  PerRow offset = 0.0;       ///< The user's addition to the linear predictor.
  PerRow rule_offset = 0.0;  ///< The split's, which makes the coefficients those of the data.
  /// A parameter of the law was estimated from the data, so guarantees are approximate.
  bool estimated = false;

  double total_offset(std::size_t row) const { return offset[row] + rule_offset[row]; }
};

/// f: the piece to explore, in any way at all.
struct SelectionPiece {
  std::vector<double> values{};
  Law law{};  ///< For binomial data a working model: the split bends f's logit link.
  /// Seeds the cross-validation folds. Not the split's seed, which with f gives back the data.
  std::uint64_t tuning_seed = 0;
};

/// g: the piece to infer from, once the model is fixed. Its law is that of g given f.
struct InferencePiece {
  std::vector<double> values{};
  Law law{};
};

struct Pieces {
  SelectionPiece selection{};
  InferencePiece inference{};
  std::string rule{};      ///< The splitting rule's name.
  double fraction = 0.5;   ///< The share of the Fisher information that f holds.
  std::uint64_t seed = 0;  ///< Repeats the split.
};

}  // namespace fission
