#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "fission/covariance.hpp"
#include "fission/matrix.hpp"

namespace fission {

enum class Family { gaussian };
std::string_view to_string(Family family);

/// How a vector of values is distributed, apart from the mean that a model describes.
struct Law {
  Family family = Family::gaussian;
  Covariance covariance{};  ///< Gaussian only.
  PerRow offset = 0.0;      ///< Added to the linear predictor.
  /// A parameter of the law was estimated from the data, so guarantees are approximate.
  bool estimated = false;
};

/// f: the piece to explore, in any way at all.
struct SelectionPiece {
  std::vector<double> values{};
  Law law{};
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
