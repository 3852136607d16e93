#include "commands/regress.hpp"

#include "bindings/calls.hpp"
#include "commands/command_options.hpp"
#include "commands/option_names.hpp"
#include "fission/quantile.hpp"
#include "fission/random.hpp"

namespace fission::bindings {
namespace {

RegressOptions read_regress_options(const Arguments& call, MatrixView x) {
  RegressOptions options{.execution = call.execution()};
  call.read(commands::regress_options(options));
  if (call.get("own_selector", false)) {
    options.choose = [call, count = x.columns()](const SelectionPiece& piece) {
      const std::string advice =
          commands::OptionNames{call.front_end()}.in(commands::selector_advice(piece.law));
      return call.selected_from(Record().add("selection", piece.values).add("advice", advice),
                                count);
    };
  }
  options.terms = read_terms(call, x.columns());
  if (call.has("model")) options.model = call.indices("model", x.columns());
  options.keep = call.indices("keep", x.columns());
  call.read("names", options.names);
  options.clusters = read_clusters(call);
  call.read("weights", options.weights);
  return options;
}

Record run_regress(const Arguments& call) {
  const auto x = call.get<MatrixView>("predictors");
  Record result;
  return result.extend(outcome_fields(commands::regress(
      {.predictors = x,
       .response = read_response(call, result),
       .options = read_regress_options(call, x),
       .source = read_source(call),
       .all_predictors = [all = call.get<MatrixView>("all_predictors", {})] { return all; }})));
}

Record check_predictors(const Arguments& call) {
  Record result;
  commands::check_predictors(call.get<MatrixView>("predictors"), read_pieces(call, result));
  return result;
}

/// For the same fit's intervals at another level.
Record quantiles_at(const Arguments& call) {
  const auto level = call.get<double>("level");
  return Record().add("quantiles", column_of(call.get<std::vector<double>>("df"), [&](double df) {
                        return interval_quantile(level, df);
                      }));
}

/// An unknown sigma or shape only scales the loss, but the size changes it.
Law lasso_law(const Arguments& call) {
  const StatedLaw law = stated_law(read_law(call));
  if (traits(law.family).parameter == "size") call.at("size");
  return whole_law(law);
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
  call.read("l1_ratio", options.l1_ratio);
  const std::vector<Term> terms = read_terms(call, x.columns());
  if (call.get<bool>("whole_terms", false)) options.terms = terms;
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
      .add("rows",
           commands::lasso_path_rows(std::make_shared<const LassoPath>(fit.path)).columns());
  std::vector<Warning> warnings;
  if (!fit.path.converged)
    warnings.push_back({"not-converged", "The lasso did not converge at every penalty."});
  return fields.extend(warning_fields(call, warnings));
}

}  // namespace

Calls regress_calls() {
  return {{"regress", run_regress},
          {"check_predictors", check_predictors},
          {"quantiles", quantiles_at},
          {"lasso", run_lasso}};
}

}  // namespace fission::bindings
