#include "fission/regress.hpp"

#include <fmt/core.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/input.hpp"
#include "cli/output.hpp"
#include "fission/summary.hpp"

namespace fission::cli {
namespace {

struct Arguments {
  InputOptions input{};
  RegressOptions analysis{};
  OutputOptions output{};
  bool unweighted = false;
};

Json to_json(const Regression& result, const Input& input) {
  const auto or_null = [](const std::optional<double>& value) {
    return value ? Json(*value) : Json();
  };
  Json fields = {{"command", "regress"},
                 {"seed", result.seed},
                 {"family", to_string(result.family)},
                 {"rule", result.rule},
                 {"fraction", result.fraction},
                 {"level", result.inference.level},
                 {"n", result.n},
                 {"rows_dropped", input.table().rows() - result.n},
                 {"response", input.response_name()}};
  if (result.nuisance.sigma_source) {
    fields["sigma"] = or_null(result.nuisance.sigma);
    fields["sigma_source"] = to_string(*result.nuisance.sigma_source);
  }
  fields["guarantee"] = to_string(result.inference.guarantee);
  fields["covers"] = result.inference.covers;
  fields["weighted"] = result.inference.weighted;
  fields["selector"] = result.model.selector ? Json(result.model.selector->name()) : Json();
  fields["selected"] = Json::array();
  for (const std::size_t j : result.model.columns)
    fields["selected"].push_back(result.candidates[j]);
  fields["lambda"] = or_null(result.model.lambda);
  for (const Coefficient& row : result.inference.rows) {
    fields["rows"].push_back({{"term", row.term},
                              {"estimate", row.estimate},
                              {"std_error", row.std_error},
                              {"statistic", row.statistic},
                              {"df", row.df},
                              {"p_value", row.p_value},
                              {"conf_low", row.conf_low},
                              {"conf_high", row.conf_high}});
  }
  return fields;
}

void run(const Arguments& arguments) {
  arguments.input.validate();
  arguments.analysis.validate();
  arguments.output.check_against(std::vector{arguments.input.source, arguments.input.covariance});
  std::vector<Warning> warnings;
  const Input input(arguments.input, warnings);
  RegressOptions options = arguments.analysis;
  options.weighted = !arguments.unweighted;
  options.names = input.design().names;
  options.keep = input.terms("keep", arguments.input.keep);
  Regression result;
  try {
    result = regress(input.design().x, input.response(), input.gaussian(warnings), options);
  } catch (const DataError& error) {
    arguments.output.warn(warnings);
    input.explain(error);
  }
  warnings.insert(warnings.end(), result.warnings.begin(), result.warnings.end());
  write_result(arguments.output, summary(result, {input.response_name(), input.table().file()}),
               to_json(result, input), warnings,
               fmt::format("{} The guarantee is {}. The seed is {}.", result.inference.covers,
                           to_string(result.inference.guarantee), result.seed));
}

}  // namespace

Command regress_command() {
  const auto arguments = std::make_shared<Arguments>();
  RegressOptions& analysis = arguments->analysis;
  OptionGroup law = arguments->input.law_group();
  law.options.push_back(choice("--sigma-estimator", analysis.sigma_estimator,
                               {{"auto", SigmaEstimator::automatic},
                                {"full-model", SigmaEstimator::full_model},
                                {"lasso", SigmaEstimator::lasso}},
                               "How to estimate an unknown sigma. Default: auto"));
  const OptionGroup method = {
      "Selection and intervals",
      {{"--select", "NAME", "lasso (the default), lasso-min, forward or top:K",
        [&analysis](const std::string& name) { analysis.selector = Selector::parse(name); }},
       list("--keep", arguments->input.keep, "Columns that are always in the model"),
       value("--folds", "K", analysis.folds, "Cross-validation folds. Default: 10"),
       value("--fraction", "A", analysis.fraction, "Share of information to select. Default: 0.5"),
       value("--level", "L", analysis.level, "Confidence level. Default: 0.95"),
       flag("--unweighted", arguments->unweighted, "Give rows equal weight whatever their noise"),
       value("--seed", "N", analysis.seed, "Repeats a run. Default: drawn, and reported"),
       value("--threads", "N", analysis.execution.threads, "Default: one for each core")}};
  return {"regress",
          "Choose predictors, then give intervals that allow for the choice",
          "fission regress examples/diabetes.csv --response progression",
          {arguments->input.columns_group(), law, method, arguments->output.group(),
           reading_group(arguments->input.reading)},
          [arguments] { run(*arguments); }};
}

}  // namespace fission::cli
