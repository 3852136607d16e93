#include "bindings/calls.hpp"
#include "fission/random.hpp"
#include "numeric/special.hpp"

namespace fission::bindings {
namespace {

RegressOptions regress_options(const Arguments& call, MatrixView x) {
  RegressOptions options;
  call.read("fraction", options.fraction);
  call.read("level", options.level);
  call.read("seed", options.seed);
  if (call.has("select")) options.selector = Selector::parse(call.get<std::string>("select"));
  if (call.has("model") && call.has("select"))
    throw InvalidArgument("model", "replaces selection. Leave out select");
  if (call.has("model")) options.model = call.indices("model", x.columns());
  options.keep = call.indices("keep", x.columns());
  call.read("folds", options.folds);
  call.read("weighted", options.weighted);
  call.choose<StandardErrors>("se", options.se,
                              {{"model", StandardErrors::model},
                               {"hc0", StandardErrors::hc0},
                               {"cr2", StandardErrors::cr2}});
  call.read("rule_offset", options.rule_offset);
  options.sigma_estimator = read_sigma_estimator(call);
  call.read("names", options.names);
  options.execution = call.execution();
  return options;
}

Record path_table(const LassoPath& path) {
  const auto& steps = path.solutions;
  return Record()
      .add("lambda", column_of(steps, &LassoSolution::lambda))
      .add("nonzero",
           column_of(steps, [](const LassoSolution& step) { return std::ssize(step.columns); }))
      .add("deviance_explained", column_of(steps, &LassoSolution::deviance_explained))
      .add("cv_error", column_of(steps, &LassoSolution::cv_error))
      .add("cv_std_error", column_of(steps, &LassoSolution::cv_std_error));
}

/// Two looks are the same if they fit the same numbers in the same way, whatever their level.
std::string regression_look(const Regression& result, MatrixView x, const PerRow& offset,
                            bool rule_offset) {
  Digest look("regress");
  for (const std::size_t j : result.inference.columns) {
    for (std::size_t i = 0; i < x.rows(); ++i) look.add(x(i, j));
  }
  for (const double value : offset.values()) look.add(value);
  look.add(static_cast<double>(result.inference.se)).add(result.inference.weighted ? 1 : 0);
  return look.add(rule_offset ? 1 : 0).text();
}

Record run_regress(const Arguments& call) {
  const auto x = call.get<MatrixView>("predictors");
  const RegressOptions options = regress_options(call, x);
  std::optional<Stored> stored;
  Regression result;
  if (call.has("pieces")) {
    stored.emplace(call);
    result = stored->preview() ? preview(x, stored->selection_piece(), options)
                               : regress(x, stored->pieces(), options);
    stored->complete(result);
  } else {
    result = regress(x, call.get<std::span<const double>>("y"), read_law(call), options);
  }
  const Inference& inference = result.inference;
  const Model& model = result.model;
  Record fields = heading_fields({"regress", result.seed, result.family, result.rule,
                                  result.fraction, inference.level, result.n, result.nuisance,
                                  result.preview, inference.guarantee, inference.covers});
  if (stored)
    stored->note_look(regression_look(result, x, stored->setting.offset, options.rule_offset),
                      fields, result.warnings);
  Record rows;
  rows.add("term", column_of(inference.rows, &Coefficient::term));
  for (const auto& [name, part] :
       std::initializer_list<std::pair<const char*, double Coefficient::*>>{
           {"estimate", &Coefficient::estimate},
           {"std_error", &Coefficient::std_error},
           {"statistic", &Coefficient::statistic},
           {"df", &Coefficient::df},
           {"p_value", &Coefficient::p_value},
           {"conf_low", &Coefficient::conf_low},
           {"conf_high", &Coefficient::conf_high}})
    rows.add(name, column_of(inference.rows, part));
  fields.add("se", result.preview ? Value() : to_string(inference.se))
      .add("weighted", inference.weighted)
      .add("selector", model.selector ? Value(model.selector->name()) : Value())
      .add("selected",
           column_of(model.columns, [&](std::size_t j) { return result.candidates[j]; }))
      .add("columns", call.as_indices(model.columns))
      .add("lambda", model.lambda)
      .add("path",
           model.cross_validation ? Value(path_table(model.cross_validation->path)) : Value())
      .add("rows", rows);
  add_warnings(fields, result.warnings, call);
  return fields.add("summary", summary(result, read_labels(call, result.warnings)));
}

/// For the same fit's intervals at another level.
Record quantiles_at(const Arguments& call) {
  const auto level = call.get<double>("level");
  InferenceOptions{.level = level}.validate();
  const auto quantiles = column_of(call.get<std::vector<double>>("df"), [&](double df) {
    return df > 0 ? detail::t_upper_quantile((1 - level) / 2, df) : df;
  });
  return Record().add("quantiles", quantiles);
}

Law lasso_law(const Arguments& call) {
  const RuleChoice choice = choose_rule(read_law(call));
  const RuleParameters& known = choice.parameters;
  Law law{.family = describe_rule(choice.name).family.value_or(Family::gaussian),
          .offset = choice.setting.offset};
  if (!known.sigma.empty()) law.covariance = Covariance::independent(known.sigma);
  call.read("trials", law.trials);
  call.read("shape", law.shape);
  if (law.family == Family::negbin) law.size = call.get<PerRow>("size");
  return law;
}

Record run_lasso(const Arguments& call) {
  const auto x = call.get<MatrixView>("predictors");
  const auto y = call.get<std::span<const double>>("y");
  LassoOptions options{.keep = call.indices("keep", x.columns()),
                       .fold_of_row = call.indices("fold_of_row", x.rows()),
                       .execution = call.execution()};
  call.read("lambdas", options.lambdas);
  call.read("path_length", options.path_length);
  call.read("min_ratio", options.min_ratio);
  call.read("folds", options.folds);
  call.read("tolerance", options.tolerance);
  std::optional<std::uint64_t> seed;
  call.read("seed", seed);
  const bool validated = call.has("folds") || call.has("fold_of_row");
  if (validated) seed = resolve_seed(seed);
  const CrossValidatedLasso fit =
      validated ? cross_validate_lasso(x, y, lasso_law(call), *seed, options)
                : CrossValidatedLasso{lasso_path(x, y, lasso_law(call), options)};
  const auto& steps = fit.path.solutions;
  Matrix coefficients(steps.size(), x.columns());
  for (std::size_t k = 0; k < steps.size(); ++k) {
    for (std::size_t j = 0; j < steps[k].columns.size(); ++j)
      coefficients(k, steps[k].columns[j]) = steps[k].coefficients[j];
  }
  Record fields;
  fields.add("seed", seed)
      .add("converged", fit.path.converged)
      .add("steps", validated ? call.as_indices(std::vector{fit.best, fit.one_se}) : Value())
      .add("intercept", column_of(steps, &LassoSolution::intercept))
      .add("coefficients", std::move(coefficients))
      .add("rows", path_table(fit.path));
  std::vector<Warning> warnings;
  if (!fit.path.converged)
    warnings.push_back({"not-converged", "The lasso did not converge at every penalty."});
  add_warnings(fields, warnings, call);
  return fields;
}

}  // namespace

Calls regress_calls() {
  return {{"regress", run_regress}, {"quantiles", quantiles_at}, {"lasso", run_lasso}};
}

}  // namespace fission::bindings
