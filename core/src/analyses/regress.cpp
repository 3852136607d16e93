#include "fission/regress.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "carving/carve.hpp"
#include "design/model_matrix.hpp"
#include "design/term_list.hpp"
#include "design/units.hpp"
#include "fission/random.hpp"
#include "lasso/lasso_driver.hpp"
#include "noise/noise_checks.hpp"
#include "noise/pilot.hpp"
#include "noise/sigma_fit.hpp"
#include "select_predictors/standardised_select.hpp"

namespace fission {
namespace {

void append(std::vector<Warning>& to, const std::vector<Warning>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

Model given_model(MatrixView x, const std::vector<std::size_t>& given,
                  const RegressOptions& options) {
  std::vector<std::size_t> columns = options.keep;
  for (const std::size_t j : given) {
    if (std::ranges::find(columns, j) == columns.end()) columns.push_back(j);
  }
  detail::check_columns("model", columns, x);
  if (options.selector.whole_terms)
    columns = detail::TermList(options.terms, x.columns()).whole(columns);
  Model model;
  model.columns = reduce_to_full_rank(x, columns, detail::ColumnNames(options.names, x.columns()),
                                      model.warnings);
  std::ranges::sort(model.columns);
  return model;
}

/// Those options act at the split, so pieces that were made without them cannot honour them.
void check_pieces_honour(const Law& law, const RegressOptions& options) {
  const char* problem = "must be given when the data are split, not afterwards";
  if (options.noise != Noise::automatic && options.noise != law.noise)
    throw InvalidArgument("noise", problem);
  if (!options.clusters.empty() && law.clusters.empty()) throw InvalidArgument("cluster", problem);
  if (!options.weights.empty() && law.weights.empty()) throw InvalidArgument("weights", problem);
}

bool needs_scatter(const Law& law, const RegressOptions& options) {
  return law.noise == Noise::residual && !options.model && !options.choose &&
         options.selector.method == Selector::Method::lasso_plugin;
}

SelectionOptions selection_options(const RegressOptions& options) {
  return {options.selector,  options.keep, options.weighted, options.folds, options.names,
          options.execution, {},           options.terms};
}

/// The pilot's residuals stand for the law, as an estimated sigma does.
SelectionOptions selection_options(const RegressOptions& options, const Pieces& pieces) {
  SelectionOptions selection = selection_options(options);
  if (pieces.inference.pilot && needs_scatter(pieces.selection.law, options)) {
    selection.scatter = pieces.inference.pilot->residuals;
    for (double& value : selection.scatter) value /= std::sqrt(pieces.fraction);
  }
  return selection;
}

/// Everything up to the choice of the model.
Regression choose(MatrixView x, const SelectionPiece& piece, const RegressOptions& options,
                  const SelectionOptions& selection, const detail::Standardised* shared = nullptr) {
  options.validate();
  detail::check_response(x, piece.values);
  check_pieces_honour(piece.law, options);
  Regression result{
      .family = piece.law.family, .fraction = options.fraction, .n = piece.values.size()};
  result.nuisance.noise = piece.law.noise;
  if (const auto& clusters = piece.law.clusters; !clusters.empty())
    result.nuisance.clusters = detail::Units(clusters, clusters.size()).count();
  const detail::ColumnNames names(options.names, x.columns());
  for (std::size_t j = 0; j < x.columns(); ++j) result.candidates.push_back(names[j]);
  if (options.model || options.choose) {
    result.model = given_model(x, options.model ? *options.model : options.choose(piece), options);
  } else if (shared != nullptr) {
    result.model = select_standardised(*shared, piece, selection, detail::Team(options.execution));
  } else {
    result.model = select(x, piece, selection);
  }
  result.warnings = result.model.warnings;
  return result;
}

/// To ask for the assumed law's standard errors is to ask for that law.
Noise noise_to_settle(const RegressOptions& options) {
  const bool assumed = options.se && options.se != StandardErrors::cr2 &&
                       options.clusters.empty() && options.weights.empty();
  return options.noise == Noise::automatic && assumed ? Noise::model : options.noise;
}

void refuse_carving(const RegressOptions& options) {
  if (!options.carve) return;
  throw InvalidArgument("carve",
                        "cannot be used on data that are already split, since f may have been seen "
                        "and such a choice cannot be replayed. Carve the unsplit table");
}

Carving carve_rows(MatrixView x, const Pieces& pieces, const RegressOptions& options,
                   const SelectionOptions& selection, Regression& result) {
  if (!options.choose) return detail::carve(x, pieces, selection, result.model, result.inference);
  const auto columns_from = [&](const SelectionPiece& piece, const detail::Team&) {
    return given_model(x, options.choose(piece), options).columns;
  };
  return detail::carve_on_lattice(x, pieces, {columns_from, true}, result.model.columns,
                                  detail::Team(options.execution), result.inference);
}

/// Estimating sigma and selecting both start from the standardised predictors, and in a large tall
/// table both spend most of their time on the same Gram matrix.
std::optional<detail::Standardised> design_to_share(MatrixView x, std::span<const double> y,
                                                    const ResponseLaw& law, Noise noise,
                                                    std::uint64_t seed,
                                                    const RegressOptions& options) {
  const auto* gaussian = std::get_if<Gaussian>(&law);
  if (gaussian == nullptr || !gaussian->sigma.empty() || !gaussian->covariance.empty() ||
      noise == Noise::residual || !options.clusters.empty() || !options.weights.empty()) {
    return {};
  }
  const detail::Team team(options.execution);
  auto design = checked_design(x, y, {.offset = gaussian->offset}, options.keep, false, team);
  const Selector& selector = options.selector;
  const bool by_folds =
      selector.method == Selector::Method::lasso || selector.method == Selector::Method::lasso_min;
  const bool large = x.columns() >= 200 || x.rows() * x.columns() >= 5'000'000;
  if (by_folds && large && !selector.whole_terms && !options.choose && !x.sparse() &&
      x.rows() > std::max(x.columns(), 3 * options.folds)) {
    prepare_folds(design, derive_seed(seed, Purpose::selection_seed), options.folds, team);
  }
  return design;
}

Regression select_and_infer(MatrixView x, const Pieces& pieces, const RegressOptions& options,
                            const detail::Standardised* shared = nullptr) {
  const SelectionOptions selection = selection_options(options, pieces);
  Regression result = choose(x, pieces.selection, options, selection, shared);
  result.seed = pieces.seed;
  result.rule = pieces.rule;
  result.fraction = pieces.fraction;
  InferenceOptions inference{options.level, options.se, options.rule_offset, options.weighted,
                             options.names};
  if (options.selector.whole_terms) inference.terms = options.terms;
  result.inference = infer(x, result.model.columns, pieces.inference, inference);
  append(result.warnings, result.inference.warnings);
  if (options.carve) result.carving = carve_rows(x, pieces, options, selection, result);
  // Once the model is fixed, the whole data may be read. Poisson counts need no closer look if even
  // this model leaves them too little dispersion.
  if (result.family != Family::poisson || !(result.inference.dispersion < 1)) {
    if (const auto warning = detail::check_noise_after(x, pieces, result.model.columns,
                                                       options.names, options.execution))
      result.warnings.push_back(*warning);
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
  return select_and_infer(x, pieces, options);
}

Regression regress(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                   const RegressOptions& options) {
  options.validate();
  detail::check_response(x, y);
  Noise noise = noise_to_settle(options);
  if (options.carve) noise = detail::noise_for_carving(law, options, noise);
  if (options.model) {
    throw InvalidArgument(
        "model",
        "cannot be given with unsplit data, since it was chosen with all of them in view. "
        "Split first, and choose from the selection piece");
  }
  const std::uint64_t seed = resolve_seed(options.seed);
  const auto design = design_to_share(x, y, law, noise, seed, options);
  const detail::Standardised* shared = design ? &*design : nullptr;
  const SettledLaw settled =
      detail::settle_sharing(x, y, law,
                             {options.sigma_estimator, seed, options.execution, options.keep, noise,
                              options.clusters, options.weights, options.names},
                             shared);
  Regression result = select_and_infer(
      x, split_settled(y, settled, {options.fraction, seed, options.execution}), options, shared);
  result.nuisance = settled.nuisance;
  result.warnings.insert(result.warnings.begin(), settled.warnings.begin(), settled.warnings.end());
  return result;
}

Regression preview(MatrixView x, const SelectionPiece& piece, const RegressOptions& options) {
  refuse_carving(options);
  SelectionOptions selection = selection_options(options);
  if (needs_scatter(piece.law, options)) {
    selection.scatter = detail::fit_pilot(x, piece.values, piece.law,
                                          {piece.tuning_seed, options.keep}, options.execution)
                            .residuals;
  }
  Regression result = choose(x, piece, options, selection);
  result.preview = true;
  if (!selection.scatter.empty()) {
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
