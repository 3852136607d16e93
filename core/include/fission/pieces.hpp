#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "fission/covariance.hpp"
#include "fission/family.hpp"
#include "fission/matrix.hpp"
#include "fission/series_law.hpp"

namespace fission {

/// Where an analysis learns how the noise is distributed.
enum class Noise {
  automatic,  ///< `model`, unless a check made before the split shows it to be wrong.
  model,      ///< From the law as it is stated.
  residual,   ///< For regression: from each row's or cluster's own residuals.
  local,      ///< For trends: from the scatter of nearby points.
};
/// "auto", "model", "residual" or "local".
std::string_view to_string(Noise noise);
/// The reverse. Throws `InvalidArgument` for any other name.
Noise parse_noise(std::string_view name);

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
  /// Under `residual` the family only gives the loss, and the values may be any real numbers.
  Noise noise = Noise::model;
  /// Residual rule only: a label for each row. Rows that share one may be correlated, and stay in
  /// one fold. Empty for independent rows.
  std::vector<std::size_t> clusters{};
  PerRow weights{};    ///< Residual rule only: positive multipliers of the rows' losses.
  SeriesLaw series{};  ///< Of a series only. `covariance` holds its correlation too.

  double total_offset(std::size_t row) const { return offset[row] + rule_offset[row]; }
};

/// The law of the unsplit data. A parameter that is not stated is 1.
Law whole_law(const StatedLaw& law);

/// f: the piece to explore, in any way at all.
struct SelectionPiece {
  std::vector<double> values{};
  Law law{};  ///< For binomial data a working model: the split bends f's logit link.
  /// Seeds the cross-validation folds. Not the split's seed, which with f gives back the data.
  std::uint64_t tuning_seed = 0;
};

/// The fit to the whole data from which the residual rule draws its noise. It reveals the data,
/// so selection must not see it.
struct Pilot {
  std::vector<double> response{};
  /// On the response's scale, and corrected for leverage. A unit, which is a cluster or else a
  /// row, has r r' as the estimate of its covariance.
  std::vector<double> residuals{};
  /// Each row's standard deviation under the working law, up to a common factor.
  std::vector<double> scales{};
  /// The thin Q of the weighted model with every predictor. Empty for held-out residuals.
  Matrix basis{};
};

/// g: the piece to infer from, once the model is fixed. Its law is that of g given f.
struct InferencePiece {
  std::vector<double> values{};
  Law law{};
  std::shared_ptr<const Pilot> pilot{};  ///< Residual rule only.
  double fraction = 0.5;                 ///< Residual rule only: the share that f took.
};

struct Pieces {
  SelectionPiece selection{};
  InferencePiece inference{};
  std::string rule{};      ///< The splitting rule's name.
  double fraction = 0.5;   ///< The share of the Fisher information that f holds.
  std::uint64_t seed = 0;  ///< Repeats the split.
};

}  // namespace fission
