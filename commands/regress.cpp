#include "commands/regress.hpp"

#include <algorithm>

#include "commands/ignored_options.hpp"
#include "commands/predict.hpp"
#include "commands/terms.hpp"

namespace fission::commands {
namespace {

/// Two looks are the same if they fit the same numbers in the same way, in any order, at any level.
Look regression_look(const Regression& result, const RegressRequest& request,
                     const SavedSplit& split) {
  const Inference& inference = result.inference;
  const MatrixView x = request.predictors;
  std::vector<std::string> names;
  std::vector<std::string> columns;
  std::vector<double> values(x.rows());
  for (const std::size_t j : inference.columns) {
    x.copy_column(j, values);
    names.push_back(result.candidates[j]);
    columns.push_back(fingerprint(values));
  }
  std::ranges::sort(columns);
  return {.command = "regress",
          .model = names.empty() ? "the intercept" : joined(names, " + "),
          .fingerprint = fingerprint(
              message(joined(columns, " "), " ", fingerprint(split.setting.offset.values()), " ",
                      to_string(inference.se), " ", std::boolalpha, inference.weighted, " ",
                      request.options.rule_offset))};
}

/// Predictors that the model leaves out would pass for extra noise.
void check_noise_again(const RegressRequest& request, const Pieces& pieces,
                       std::vector<Warning>& warnings) {
  const auto found = std::ranges::find_if(warnings, [](const Warning& warning) {
    return warning.code == "overdispersion" || warning.code == "sigma-too-low";
  });
  if (found == warnings.end() || !request.all_predictors) return;
  const MatrixView x = request.all_predictors();
  if (x.rows() * x.columns() == 0) return;
  const auto again = check_noise(x, pieces, {}, request.options.execution);
  if (again && again->code == found->code) {
    *found = *again;
  } else {
    warnings.erase(found);
  }
}

Regression regress_saved(const RegressRequest& request, const SavedSplit& split) {
  const MatrixView x = request.predictors;
  const RegressOptions& options = request.options;
  Suspects suspects{.input = "predictors", .columns = x, .only = options.model};
  if (suspects.only)
    suspects.only->insert(suspects.only->end(), options.keep.begin(), options.keep.end());
  suspects.refuse_selection(split.selection);
  Regression result;
  if (split.preview()) {
    result = preview(x, split.selection_piece(), options);
  } else {
    const SealedPart sealed = split.unseal();
    const Pieces pieces = split.pieces(sealed);
    suspects.refuse_sealed(split, sealed);
    result = fission::regress(x, pieces, options);
    check_noise_again(request, pieces, result.warnings);
    split.note_look(regression_look(result, request, split), result.warnings);
  }
  split.complete(result);
  return result;
}

Regression regress_whole(const RegressRequest& request) {
  const Response& response = request.response;
  RegressOptions options = request.options;
  if (!request.source.given("select"))
    options.selector.method = default_selector(options.carve).method;
  options.seed = fresh_seed(options.seed, request.source);
  Suspects{"predictors", request.predictors}.refuse_response(response.values);
  return fission::regress(request.predictors, response.values, response.law, options);
}

Record fit_of(const Regression& result, const RegressRequest& request) {
  const Response& response = request.response;
  const std::optional<SavedSplit>& split = response.split;
  std::vector<double> y(response.values.begin(), response.values.end());
  if (split && !split->preview()) {
    const Matrix whole = split->rebuilt(split->unseal());
    y.assign(whole.values().begin(), whole.values().end());
  }
  const RuleChoice known =
      split ? RuleChoice{.parameters = split->parameters(), .setting = split->setting}
            : choose_rule(response.law);
  // Successes become shares, as in glm. A row with no trials has none.
  if (const PerRow& trials = known.parameters.trials; !trials.empty()) {
    for (std::size_t i = 0; i < y.size(); ++i) y[i] /= trials[i];
  }
  return fit_details(result, request.predictors, known.setting.offset, y, request.source);
}

Rows coefficient_rows(const std::shared_ptr<const std::vector<Coefficient>>& coefficients) {
  Rows rows;
  return rows.add("term", coefficients, &Coefficient::term)
      .add("estimate", coefficients, &Coefficient::estimate)
      .add("std_error", coefficients, &Coefficient::std_error)
      .add("statistic", coefficients, &Coefficient::statistic)
      .add("df", coefficients, &Coefficient::df)
      .add("p_value", coefficients, &Coefficient::p_value)
      .add("conf_low", coefficients, &Coefficient::conf_low)
      .add("conf_high", coefficients, &Coefficient::conf_high);
}

}  // namespace

void check_predictors(MatrixView predictors, const SavedSplit& split) {
  Suspects{"predictors", predictors}.refuse_selection(split.selection);
  if (!split.preview()) Suspects{"predictors", predictors}.refuse_sealed(split, split.unseal());
}

std::string selector_advice(const Law& law) {
  if (law.noise != Noise::residual || traits(law.family).range == Range::real) return "";
  return message("The selection piece holds real numbers of either sign, and not ",
                 to_string(law.family),
                 " data, since the noise is taken from the residuals, as it is with --carve, "
                 "--cluster, --weights and --noise=residual. If the selector needs such data, fit "
                 "the piece by least squares instead, as you would Gaussian data.");
}

Rows lasso_path_rows(const std::shared_ptr<const LassoPath>& path) {
  const auto steps = part_of(path, path->solutions);
  Rows rows;
  return rows.add("lambda", steps, &LassoSolution::lambda)
      .add("nonzero", [steps](std::size_t k) { return (*steps)[k].columns.size(); })
      .add("deviance_explained", steps, &LassoSolution::deviance_explained)
      .add("cv_error", steps, &LassoSolution::cv_error)
      .add("cv_std_error", steps, &LassoSolution::cv_std_error);
}

Analysis<Regression> regress(const RegressRequest& request) {
  const std::optional<SavedSplit>& split = request.response.split;
  Analysis<Regression> outcome;
  Regression found = split ? regress_saved(request, *split) : regress_whole(request);
  note_ignored(request, found);
  outcome.result = std::make_shared<const Regression>(std::move(found));
  const Regression& result = *outcome.result;
  const Inference& inference = result.inference;
  const Model& model = result.model;
  outcome.labels = begin_outcome(outcome,
                                 {.command = "regress",
                                  .seed = result.seed,
                                  .family = result.family,
                                  .rule = result.rule,
                                  .fraction = result.fraction,
                                  .level = inference.level,
                                  .n = result.n,
                                  .nuisance = result.nuisance,
                                  .preview = result.preview,
                                  .guarantee = inference.guarantee,
                                  .covers = inference.covers,
                                  .carved = result.carving.has_value()},
                                 request.source, result.warnings);
  outcome.fields.add("se", result.preview ? Value() : to_string(inference.se))
      .add("weighted", inference.weighted)
      .add("selector", model.selector ? Value(model.selector->name()) : Value())
      .add("selected",
           column_of(model.columns, [&](std::size_t j) { return result.candidates[j]; }))
      .add("lambda", model.lambda)
      .add("carving", result.carving
                          ? Value(result.carving->closed_form ? "closed-form" : "lattice")
                          : Value());
  const Selector& asked = request.options.selector;
  outcome.fields.add("l1_ratio", model.lambda ? Value(asked.l1_ratio) : Value())
      .add("whole_terms", asked.whole_terms)
      .add("term_tests", asked.whole_terms && !result.preview
                             ? Value(term_test_records(inference.term_tests))
                             : Value());
  Value path;
  if (model.cross_validation)
    path = lasso_path_rows(part_of(outcome.result, model.cross_validation->path)).columns();
  outcome.details.add("columns", request.source.as_indices(model.columns)).add("path", path);
  if (request.source.front_end != FrontEnd::program)
    outcome.details.extend(fit_of(result, request));
  outcome.rows = coefficient_rows(part_of(outcome.result, inference.rows));
  outcome.summary = summary(result, outcome.labels);
  return outcome;
}

}  // namespace fission::commands
