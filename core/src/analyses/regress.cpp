#include "fission/regress.hpp"

#include <cmath>
#include <utility>

#include "analyses/regression_stages.hpp"
#include "base/checks.hpp"
#include "design/units.hpp"
#include "fission/random.hpp"
#include "noise/noise_checks.hpp"
#include "noise/pilot.hpp"
#include "noise/tilt.hpp"

namespace fission {
namespace {

using detail::RegressionStages;
using detail::ScoreSpread;

void append(std::vector<Warning>& to, const std::vector<Warning>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

/// Those options act at the split, so pieces that were made without them cannot honour them.
void check_pieces_honour(const Law& law, const RegressOptions& options) {
  const char* problem = "must be given when the data are split, not afterwards";
  if (options.noise != Noise::automatic && options.noise != law.noise)
    throw InvalidArgument("noise", problem);
  if (!options.clusters.empty() && law.clusters.empty()) throw InvalidArgument("cluster", problem);
  if (!options.weights.empty() && law.weights.empty()) throw InvalidArgument("weights", problem);
}

/// To ask for the assumed law's standard errors is to ask for that law.
Noise noise_to_settle(const RegressOptions& options) {
  const bool assumed = options.se && options.se != StandardErrors::cr2 &&
                       options.clusters.empty() && options.weights.empty();
  return options.noise == Noise::automatic && assumed ? Noise::model : options.noise;
}

/// Throws if the options rule carving out.
Noise noise_for_carving(const ResponseLaw& law, const RegressOptions& options, Noise otherwise) {
  if (options.model) {
    throw InvalidArgument("carve",
                          "cannot replay the choice of a model that the analyst made. Let a "
                          "selector choose, or split first and do not carve");
  }
  if (traits(law_family(law)).least_squares) return otherwise;
  if (options.noise == Noise::model) {
    throw InvalidArgument("carve",
                          "moves f by any amount, which the rules of this family do not allow, so "
                          "it takes the noise from the residuals. Leave out --noise=model");
  }
  return options.noise == Noise::automatic ? Noise::residual : options.noise;
}

void refuse_carving(const RegressOptions& options) {
  if (!options.carve) return;
  throw InvalidArgument("carve",
                        "cannot be used on data that are already split, since f may have been seen "
                        "and such a choice cannot be replayed. Carve the unsplit table");
}

/// A result up to the choice of the model.
Regression begin_result(MatrixView x, const SelectionPiece& piece, const RegressOptions& options) {
  detail::check_response(x, piece.values);
  check_pieces_honour(piece.law, options);
  Regression result{
      .family = piece.law.family, .fraction = options.fraction, .n = piece.values.size()};
  result.nuisance.noise = piece.law.noise;
  if (const auto& clusters = piece.law.clusters; !clusters.empty())
    result.nuisance.clusters = detail::Units(clusters, clusters.size()).count();
  const detail::ColumnNames names(options.names, x.columns());
  for (std::size_t j = 0; j < x.columns(); ++j) result.candidates.push_back(names[j]);
  return result;
}

Regression select_and_infer(RegressionStages& stages, const Pieces& pieces,
                            const RegressOptions& options) {
  detail::PreparedDesign& design = stages.design();
  Regression result = begin_result(design.x(), pieces.selection, options);
  result.seed = pieces.seed;
  result.rule = pieces.rule;
  result.fraction = pieces.fraction;

  const auto& pilot = pieces.inference.pilot;
  stages.ready_selector(pieces.selection,
                        pilot ? detail::spread_of_scores(*pilot, pieces.fraction) : ScoreSpread());
  detail::Choice choice = stages.select(pieces.selection, design.team());
  detail::ModelFit fit = stages.infer(choice.model, pieces.inference);
  std::optional<detail::CarvedRows> carved;
  if (options.carve) carved = stages.carve(pieces, choice.model, fit.inference);

  result.model = stages.explain(std::move(choice), pieces.selection);
  result.inference = stages.explain(std::move(fit), pieces.inference);
  result.warnings = result.model.warnings;
  append(result.warnings, result.inference.warnings);
  // Once the model is fixed, the whole data may be read.
  if (const auto warning = check_noise_after(design, pieces, result.inference, options.names))
    result.warnings.push_back(*warning);
  if (carved) {
    result.carving = {carved->closed_form, carved->runs, result.inference};
    result.inference.rows = std::move(carved->rows);
    // Each row is conditioned in its own way, so together they have no covariance.
    result.inference.covariance = {};
  }
  return result;
}

}  // namespace

void RegressOptions::validate() const {
  SplitOptions{.fraction = fraction, .seed = seed}.validate();
  InferenceOptions{.level = level}.validate();
  LassoOptions{.folds = folds}.validate();
  selector.validate();
  if (selector.l1_ratio < 1 && (model || choose))
    throw InvalidArgument("l1_ratio", "applies only to the lassos, and not to your own choice");
}

Selector default_selector(bool carve) {
  return {carve ? Selector::Method::lasso_plugin : Selector::Method::lasso};
}

Regression regress(MatrixView x, const Pieces& pieces, const RegressOptions& options) {
  refuse_carving(options);
  RegressionStages stages(x, options);
  return select_and_infer(stages, pieces, options);
}

Regression regress(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                   const RegressOptions& options) {
  RegressionStages stages(x, options);
  detail::check_response(x, y);
  Noise noise = noise_to_settle(options);
  if (options.carve) noise = noise_for_carving(law, options, noise);
  if (options.model) {
    throw InvalidArgument(
        "model",
        "cannot be given with unsplit data, since it was chosen with all of them in view. "
        "Split first, and choose from the selection piece");
  }
  const std::uint64_t seed = resolve_seed(options.seed);
  const SettledLaw settled = stages.settle(y, law, noise, seed);
  Regression result = select_and_infer(stages, stages.draw(y, settled, seed), options);
  result.nuisance = settled.nuisance;
  result.warnings.insert(result.warnings.begin(), settled.warnings.begin(), settled.warnings.end());
  return result;
}

Regression preview(MatrixView x, const SelectionPiece& piece, const RegressOptions& options) {
  refuse_carving(options);
  RegressionStages stages(x, options);
  Regression result = begin_result(x, piece, options);
  result.preview = true;
  const bool estimates_spread = piece.law.noise == Noise::residual && !options.model &&
                                !options.choose &&
                                options.selector.method == Selector::Method::lasso_plugin;
  ScoreSpread spread;
  if (estimates_spread) {
    spread = ScoreSpread(
        fit_pilot(stages.design(), piece.values, piece.law, {piece.tuning_seed, options.keep})
            .pilot.residuals);
  }
  stages.ready_selector(piece, std::move(spread));
  result.model = stages.explain(stages.select(piece, stages.design().team()), piece);
  result.warnings = result.model.warnings;
  if (estimates_spread) {
    result.warnings.push_back(
        {"preview-may-differ",
         "The plug-in lasso's penalties come from the residuals, which are sealed, so this preview "
         "estimates them from f. The final model may differ in a borderline predictor. To infer on "
         "this very model, give it with --model."});
  }
  result.inference = infer(x, result.model.columns, {piece.values, piece.law},
                           {.level = options.level,
                            .se = StandardErrors::model,
                            .weighted = options.weighted,
                            .names = options.names});
  for (Coefficient& row : result.inference.rows)
    row = {row.term, row.estimate, NAN, NAN, NAN, NAN, NAN, NAN};
  result.inference.covers =
      "This is a fit to the selection piece, which also chose the model. It has no intervals and "
      "no guarantee.";
  std::erase_if(result.inference.warnings,
                [](const Warning& warning) { return warning.code == "rare-class"; });
  append(result.warnings, result.inference.warnings);
  return result;
}

}  // namespace fission
