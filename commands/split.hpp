#pragma once

#include <variant>

#include "commands/outcome.hpp"
#include "commands/response.hpp"
#include "fission/trend.hpp"

namespace fission::commands {

struct SplitRequest {
  MatrixView response{};  ///< A column for each response.
  /// The law of a single response of a regression family. What it lacks is estimated.
  std::optional<ResponseLaw> law{};
  std::string rule_name{};  ///< Default: the law's own.
  /// How to divide the information, and whatever is known that the law does not hold.
  RuleParameters parameters{};
  std::optional<Rule> rule{};  ///< Ready made, in place of the three above.
  PerRow offset = 0.0;         ///< With a ready-made rule.
  /// Absent if they are not known yet, as opposed to there being none.
  std::optional<MatrixView> predictors{};
  std::optional<std::span<const double>> x{};  ///< For a series, in place of the predictors.
  using Estimator = std::variant<SigmaEstimator, TrendSigma>;
  std::optional<Estimator> sigma_estimator{};  ///< The second kind goes with `x`.
  DrawOptions draw{};
  Source source{};
  Noise noise = Noise::automatic;
  std::vector<std::size_t> clusters{};  ///< A label for each row.
  PerRow weights{};
  std::vector<std::size_t> keep{};   ///< Predictors that the estimate of the noise always fits.
  std::vector<std::string> names{};  ///< Of the predictors.
  TrendOptions series{};             ///< With `x`. Only its correlation and its period are read.
};

/// Its fields never hold the seed.
struct SplitOutcome : Outcome {
  OpenSplit open{};
  SealedPart sealed{};
  SeedMarks seed_marks{};  ///< For the pieces to carry.
};

SplitOutcome split(const SplitRequest& request);

}  // namespace fission::commands
