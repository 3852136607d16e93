#pragma once

#include <map>

#include "bindings/arguments.hpp"
#include "fission/nuisance.hpp"
#include "fission/summary.hpp"

namespace fission::bindings {

/// By name. A result's fields have the names of the program's JSON.
using Calls = std::map<std::string, Record (*)(const Arguments&), std::less<>>;
Calls rule_calls();
Calls split_calls();
Calls regress_calls();
Calls trend_calls();
Calls discover_calls();
Calls thin_calls();
Calls simulate_calls();

/// From a record of `name` and `parameters`, or of `conjugate` and `draws`.
Rule read_rule(const Arguments& rule);
RuleParameters read_parameters(const Arguments& parameters);
Rule read_conjugate(const Arguments& family, std::size_t draws);
Record rule_fields(const Rule& rule);

/// From `family` and its known parameters.
ResponseLaw read_law(const Arguments& call);
Gaussian read_gaussian(const Arguments& call);
SigmaEstimator read_sigma_estimator(const Arguments& call);
TrendSigma read_trend_estimator(const Arguments& call);

/// What the call "split" returned, given back as `pieces`. A preview is not given g.
struct Stored {
  explicit Stored(const Arguments& call);

  bool preview() const { return !fields.has("inference"); }
  SelectionPiece selection_piece() const { return regression_piece(selection, setting); }
  Samples samples() const;
  Pieces pieces() const { return regression_pieces(samples(), setting); }

  /// Adds what a result cannot learn from the pieces alone.
  template <class Result>
  void complete(Result& result) const {
    result.rule = selection.rule.name();
    result.fraction = selection.rule.nominal_fraction().value_or(0);
    result.nuisance = nuisance;
  }
  /// Warns if g has already answered another question, and adds this one's digest as `look`.
  void note_look(const std::string& digest, Record& result, std::vector<Warning>& warnings) const;

  Arguments fields;
  SelectionSample selection;
  RegressionSetting setting;
  Nuisance nuisance;
};

/// Tells two looks apart.
class Digest {
 public:
  explicit Digest(std::string_view command) : text_(command) {}
  Digest& add(double value);
  std::string text() const { return text_ + " " + std::to_string(state_); }

 private:
  std::string text_;
  std::size_t state_ = 0;
};

/// `command`, `seed`, `family`, `rule`, `fraction`, `level`, `n`, the law's parameter, `preview`,
/// `guarantee` and `covers`.
struct Heading {
  std::string_view command;
  std::uint64_t seed = 0;
  std::optional<Family> family{};
  std::string rule{};
  std::optional<double> fraction{};
  std::optional<double> level{};
  std::size_t n = 0;
  Nuisance nuisance{};
  bool preview = false;
  Guarantee guarantee = Guarantee::exact;
  std::string covers{};
};
Record heading_fields(const Heading& heading);
void add_nuisance(Record& fields, const Nuisance& nuisance);
void add_warnings(Record& fields, std::span<const Warning> warnings, const Arguments& call);
Labels read_labels(const Arguments& call, std::span<const Warning> warnings);

}  // namespace fission::bindings
