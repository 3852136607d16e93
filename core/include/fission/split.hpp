#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "fission/execution.hpp"
#include "fission/family.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"
#include "fission/rules.hpp"

namespace fission {

struct SplitOptions {
  double fraction = 0.5;  ///< The share of the Fisher information to spend on selection.
  std::optional<std::uint64_t> seed{};  ///< Drawn from the system when absent.
  Execution execution{};                ///< Threads, progress and cancelling.

  void validate() const;
};

/// Splits a regression's response by its family's rule. rules.hpp has every other rule.
Pieces split(std::span<const double> y, const ResponseLaw& law, const SplitOptions& options = {});

/// What a regression needs to know beyond the rule.
struct RegressionSetting {
  PerRow offset = 0.0;
  bool estimated = false;
  SeriesLaw series{};  ///< Of a series only.
};

/// A family's rule and its known parameters, before the fraction is chosen.
struct RuleChoice {
  std::string name{};
  RuleParameters parameters{};
  RegressionSetting setting{};
};
RuleChoice choose_rule(const ResponseLaw& law);

/// One column of values as the rule's observations: one for each value, or, where a covariance
/// ties the values together, one vector.
MatrixView as_observations(std::span<const double> y, const Rule& rule);

/// Splits one column of values, with noise of the setting's serial correlation if it has one.
Samples split_response(std::span<const double> y, const Rule& rule,
                       const RegressionSetting& setting, const DrawOptions& options = {});

/// Whether the rule is one that `choose_rule` gives, with two pieces.
bool supports_regression(const Rule& rule);

// These throw `InvalidArgument` for any other rule.

SelectionPiece regression_piece(const SelectionSample& sample,
                                const RegressionSetting& setting = {});
Pieces regression_pieces(const Samples& samples, const RegressionSetting& setting = {});

}  // namespace fission
