#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "fission/nuisance.hpp"
#include "fission/pieces.hpp"
#include "fission/split.hpp"

namespace fission::commands {

/// How a split by the residual rule was made. It is no `Rule`, since its noise comes from a fit.
struct ResidualRule {
  Family family = Family::gaussian;
  RuleParameters parameters{};  ///< The fraction, and what the family's loss needs.
  std::vector<std::size_t> clusters{};
  PerRow weights{};
};

/// For a law that was settled by the residuals.
ResidualRule residual_rule(const SettledLaw& settled, double fraction);

/// All that a split holds in the open, but for the values of f. A folder stores it, and so do the
/// pieces of Python and R.
struct SplitRecord {
  std::variant<ResidualRule, Rule> rule{};
  RegressionSetting setting{};
  Nuisance nuisance{};
  std::uint64_t tuning_seed = 0;

  // One of these two is null.
  const Rule* by_law() const { return std::get_if<Rule>(&rule); }
  const ResidualRule* by_residuals() const { return std::get_if<ResidualRule>(&rule); }

  std::string rule_name() const;
  const RuleParameters& parameters() const;
  std::optional<double> fraction() const;
  /// The regression family whose data it splits, if any.
  std::optional<Family> family() const;
  bool serves_regression() const;
  /// The number of values in an observation, in its f, and in its g.
  std::size_t dimension() const { return by_law() ? by_law()->dimension() : 1; }
  std::size_t selection_width() const { return by_law() ? by_law()->selection_width() : 1; }
  std::size_t inference_width() const { return by_law() ? by_law()->inference_width() : 1; }
};

/// The rule of this name, as stored. A residual rule still lacks its family, clusters and weights.
std::variant<ResidualRule, Rule> stored_rule(const std::string& name,
                                             const RuleParameters& parameters);

/// What of a split must not be seen until the model is fixed.
struct SealedPart {
  Matrix inference{};  ///< g.
  std::uint64_t seed = 0;
  std::shared_ptr<const Pilot> pilot{};  ///< Under the residual rule.
};

/// A record with its f, which has a row for each observation.
struct OpenSplit : SplitRecord {
  Matrix selection{};

  // These two throw unless it serves regression.
  SelectionPiece selection_piece() const;
  Pieces pieces(const SealedPart& sealed) const;
  /// The data that the two pieces give back.
  Matrix rebuilt(const SealedPart& sealed) const;
};

/// The pilot as one matrix: the response, the residuals, the scales, and then the basis.
Matrix pilot_table(const Pilot& pilot);
std::shared_ptr<const Pilot> pilot_from_table(MatrixView table);

}  // namespace fission::commands
