#include "analyses/regression_stages.hpp"

#include <algorithm>
#include <utility>

#include "base/checks.hpp"
#include "design/model_matrix.hpp"
#include "design/term_list.hpp"
#include "fission/random.hpp"
#include "lasso/lasso_driver.hpp"
#include "noise/settle.hpp"

namespace fission::detail {
namespace {

std::vector<std::size_t> with_their_terms(const std::vector<std::size_t>& columns, MatrixView x,
                                          const RegressOptions& options) {
  return options.selector.whole_terms ? TermList(options.terms, x.columns()).whole(columns)
                                      : columns;
}

Choice analysts_choice(MatrixView x, const std::vector<std::size_t>& given,
                       const RegressOptions& options) {
  std::vector<std::size_t> columns = options.keep;
  for (const std::size_t j : given) {
    if (std::ranges::find(columns, j) == columns.end()) columns.push_back(j);
  }
  check_columns("model", columns, x);
  auto [kept, dropped] = reduce_to_full_rank(x, with_their_terms(columns, x, options));
  std::ranges::sort(kept);
  return {.model = {.columns = std::move(kept)}, .dropped = std::move(dropped)};
}

}  // namespace

RegressionStages::RegressionStages(MatrixView x, const RegressOptions& options)
    : options_(options), design_(x, options.execution) {
  options.validate();
}

// Cross-validation of a sum of squares spends most of its time on the folds' Gram matrices. They
// are kept if another fit needs them: the lattice's runs, or in a large table the estimate of
// sigma.
bool RegressionStages::repays_shared_grams(const StatedLaw& law, Noise noise) const {
  const MatrixView x = design_.x();
  const bool solved_from_them = has_built_in_selector() && cross_validates(options_.selector) &&
                                !options_.selector.whole_terms &&
                                traits(law.family).least_squares && options_.clusters.empty() &&
                                !x.sparse() && suits_gram(x, options_.folds);
  const bool estimates_sigma = law.parameter.empty() && law.covariance.empty() &&
                               noise != Noise::residual && options_.weights.empty();
  const bool large = x.columns() >= 200 || x.rows() * x.columns() >= 5'000'000;
  return solved_from_them && (options_.carve || (estimates_sigma && large));
}

SettledLaw RegressionStages::settle(std::span<const double> y, const ResponseLaw& law, Noise noise,
                                    std::uint64_t seed) {
  if (repays_shared_grams(stated_law(law), noise)) {
    design_.share_grams(make_folds(y.size(), {}, derive_seed(seed, Purpose::selection_seed),
                                   {.folds = options_.folds}));
  }
  return detail::settle(
      design_, y, law,
      {.sigma_estimator = options_.sigma_estimator,
       .seed = seed,
       .keep = options_.keep,
       .noise = noise,
       .clusters = options_.clusters,
       .weights = options_.weights,
       .names = options_.names,
       .whole_terms = options_.selector.whole_terms ? options_.terms : std::vector<Term>()});
}

Pieces RegressionStages::draw(std::span<const double> y, const SettledLaw& settled,
                              std::uint64_t seed) const {
  return split_settled(y, settled, {options_.fraction, seed, options_.execution});
}

void RegressionStages::ready_selector(const SelectionPiece& piece, ScoreSpread spread) {
  if (!has_built_in_selector()) return;
  const Standardised& x = design_.with_shared_grams(
      checked_weights(design_.x(), piece.values, piece.law, options_.keep, options_.weighted));
  chooser_.emplace(x,
                   SelectionOptions{.selector = options_.selector,
                                    .keep = options_.keep,
                                    .folds = options_.folds,
                                    .names = options_.names,
                                    .terms = options_.terms},
                   std::move(spread), design_.team());
}

Choice RegressionStages::select(const SelectionPiece& piece, const Team& team) const {
  if (chooser_) return chooser_->choose(piece, team);
  return analysts_choice(design_.x(), options_.model ? *options_.model : options_.choose(piece),
                         options_);
}

InferenceOptions RegressionStages::inference_options() const {
  InferenceOptions inference{options_.level, options_.se, options_.rule_offset, options_.weighted,
                             options_.names};
  if (options_.selector.whole_terms) inference.terms = options_.terms;
  return inference;
}

ModelFit RegressionStages::infer(const Model& model, const InferencePiece& piece) const {
  return fit_model(design_.x(), model.columns, piece, inference_options());
}

CarvedRows RegressionStages::carve(const Pieces& pieces, const Model& model,
                                   const Inference& plain) const {
  if (chooser_ && model.plugin)
    return carve_in_closed_form(chooser_->design(), pieces, model, plain, design_.team());
  const auto columns_from = [this](const SelectionPiece& piece, const Team& team) {
    return select(piece, team).model.columns;
  };
  return carve_on_lattice(
      design_.x(), pieces,
      {columns_from, !chooser_, with_their_terms(options_.keep, design_.x(), options_)},
      model.columns, plain, design_.team());
}

Model RegressionStages::explain(Choice choice, const SelectionPiece& piece) const {
  if (chooser_) return chooser_->explain(std::move(choice), piece, design_.team());
  warn_of_dropped_columns(choice.dropped, ColumnNames(options_.names, design_.x().columns()),
                          choice.model.warnings);
  return std::move(choice.model);
}

Inference RegressionStages::explain(ModelFit fit, const InferencePiece& piece) const {
  return detail::explain(std::move(fit), design_.x(), piece, inference_options());
}

}  // namespace fission::detail
