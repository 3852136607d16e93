#include "fission/regress.hpp"

#include <algorithm>
#include <cmath>

#include "fission/random.hpp"
#include "numeric/checks.hpp"
#include "numeric/model_matrix.hpp"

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
  Model model;
  model.columns = reduce_to_full_rank(x, columns, detail::ColumnNames(options.names, x.columns()),
                                      model.warnings);
  std::ranges::sort(model.columns);
  return model;
}

/// Everything up to the choice of the model.
Regression choose(MatrixView x, const SelectionPiece& piece, const RegressOptions& options) {
  options.validate();
  detail::check_response(x, piece.values);
  Regression result{
      .family = piece.law.family, .fraction = options.fraction, .n = piece.values.size()};
  const detail::ColumnNames names(options.names, x.columns());
  for (std::size_t j = 0; j < x.columns(); ++j) result.candidates.push_back(names[j]);
  result.model = options.model ? given_model(x, *options.model, options)
                               : select(x, piece,
                                        {options.selector, options.keep, options.weighted,
                                         options.folds, options.names, options.execution});
  result.warnings = result.model.warnings;
  return result;
}

/// Once the model is fixed, the whole data may be read, and they show overdispersion best.
std::optional<Warning> check_whole_dispersion(MatrixView x, const Pieces& pieces,
                                              const Execution& execution) {
  SelectionPiece whole = pieces.selection;
  whole.law.rule_offset = 0.0;
  for (std::size_t i = 0; i < whole.values.size(); ++i)
    whole.values[i] += pieces.inference.values[i];
  return check_dispersion(x, whole, execution);
}

}  // namespace

void RegressOptions::validate() const {
  SplitOptions{.fraction = fraction, .seed = seed}.validate();
  InferenceOptions{.level = level}.validate();
  LassoOptions{.folds = folds}.validate();
}

Regression regress(MatrixView x, const Pieces& pieces, const RegressOptions& options) {
  Regression result = choose(x, pieces.selection, options);
  result.seed = pieces.seed;
  result.rule = pieces.rule;
  result.fraction = pieces.fraction;
  result.inference =
      infer(x, result.model.columns, pieces.inference,
            {options.level, options.se, options.rule_offset, options.weighted, options.names});
  append(result.warnings, result.inference.warnings);
  // Missing predictors inflate g's dispersion too, so it only says when to take the closer look.
  if (result.family == Family::poisson && !(result.inference.dispersion < 1)) {
    if (const auto warning = check_whole_dispersion(x, pieces, options.execution))
      result.warnings.push_back(*warning);
  }
  return result;
}

Regression regress(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                   const RegressOptions& options) {
  options.validate();
  detail::check_response(x, y);
  if (options.model) {
    throw InvalidArgument(
        "model",
        "cannot be given with unsplit data, since it was chosen with all of them in view. "
        "Split first, and choose from the selection piece");
  }
  const std::uint64_t seed = resolve_seed(options.seed);
  const SettledLaw settled =
      settle_law(x, y, law, {options.sigma_estimator, seed, options.execution});
  Regression result =
      regress(x, split(y, settled.law, {options.fraction, seed, options.execution}), options);
  result.nuisance = settled.nuisance;
  result.warnings.insert(result.warnings.begin(), settled.warnings.begin(), settled.warnings.end());
  return result;
}

Regression preview(MatrixView x, const SelectionPiece& piece, const RegressOptions& options) {
  Regression result = choose(x, piece, options);
  result.preview = true;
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
