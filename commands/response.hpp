#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "commands/looks.hpp"
#include "commands/outcome.hpp"
#include "commands/split_record.hpp"
#include "fission/nuisance.hpp"
#include "fission/split.hpp"

namespace fission::commands {

/// A split that was made earlier: a folder, or the pieces of Python or R.
struct SavedSplit : OpenSplit {
  std::function<SealedPart()> unseal{};  ///< Empty for a preview, which thus cannot read g.
  /// Records a look before its result is shown, and warns if the first was a different one.
  std::function<std::optional<Warning>(const Look&)> log_look{};

  bool preview() const { return !unseal; }
  /// Adds what a result cannot learn from the pieces alone.
  template <class Result>
  void complete(Result& result) const {
    result.rule = rule_name();
    if (const auto share = fraction()) result.fraction = *share;
    result.nuisance = nuisance;
  }
  void note_look(const Look& look, std::vector<Warning>& warnings) const;
};

/// What is analysed: values with their law, or else a saved split.
struct Response {
  std::span<const double> values{};
  ResponseLaw law{};
  std::optional<SavedSplit> split{};
};

/// The given seed or a new one. Refuses one that went into the source's data.
std::uint64_t fresh_seed(std::optional<std::uint64_t> seed, const Source& source);

/// Columns that selection sees or a model holds, and which thus must not hold the response.
struct Suspects {
  std::string input{};  ///< For `Place`.
  MatrixView columns{};
  std::optional<std::vector<std::size_t>> only{};  ///< Default: all.

  // Each throws `DataError` with the first column that is a copy.

  void refuse_response(std::span<const double> response) const;
  /// Refuses g, and the response that the pieces give back.
  void refuse_sealed(const OpenSplit& split, const SealedPart& sealed) const;
  /// f would be chosen as its own best predictor.
  void refuse_selection(const Matrix& selection) const;
};

}  // namespace fission::commands
