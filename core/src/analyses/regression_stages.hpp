#pragma once

// A regression is prepared and settled once. Its split can then be drawn, selected from and
// inferred from any number of times. Those three stages give numbers, and no sentences.

#include <cstdint>
#include <optional>
#include <span>

#include "carving/carve.hpp"
#include "design/prepared_design.hpp"
#include "fission/regress.hpp"
#include "inference/model_fit.hpp"
#include "select_predictors/chooser.hpp"

namespace fission::detail {

class RegressionStages {
 public:
  /// Prepares the predictors. It refers to them, and to the options.
  RegressionStages(MatrixView x, const RegressOptions& options);

  /// Completes the law from the whole data.
  SettledLaw settle(std::span<const double> y, const ResponseLaw& law, Noise noise,
                    std::uint64_t seed);
  Pieces draw(std::span<const double> y, const SettledLaw& settled, std::uint64_t seed) const;

  /// Readies the selector for pieces with the law of this one.
  void ready_selector(const SelectionPiece& piece, ScoreSpread spread);
  Choice select(const SelectionPiece& piece, const Team& team) const;
  ModelFit infer(const Model& model, const InferencePiece& piece) const;
  CarvedRows carve(const Pieces& pieces, const Model& model, const Inference& plain) const;

  // The sentences.
  Model explain(Choice choice, const SelectionPiece& piece) const;
  Inference explain(ModelFit fit, const InferencePiece& piece) const;

  PreparedDesign& design() { return design_; }

 private:
  bool has_built_in_selector() const { return !options_.model && !options_.choose; }
  bool repays_shared_grams(const StatedLaw& law, Noise noise) const;
  InferenceOptions inference_options() const;

  const RegressOptions& options_;
  PreparedDesign design_;
  std::optional<Chooser> chooser_;  ///< Absent for the analyst's own choice.
};

}  // namespace fission::detail
