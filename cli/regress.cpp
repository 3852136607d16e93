#include "commands/regress.hpp"

#include <fmt/format.h>

#include <memory>

#include "cli/command.hpp"
#include "cli/folder_input.hpp"
#include "cli/input.hpp"
#include "cli/predictions.hpp"
#include "cli/progress.hpp"
#include "cli/report/reports.hpp"
#include "io/error.hpp"

namespace fission::cli {
namespace {

struct RegressCall {
  InputOptions input{};
  RegressOptions analysis{};
  OutputOptions output{};
  std::vector<std::string> model{};
  std::string predict{};
  bool preview = false;

  /// "1" is the intercept alone, as in R.
  std::vector<std::string> model_terms() const {
    return model == std::vector<std::string>{"1"} ? std::vector<std::string>() : model;
  }
};

void regress_and_write(const RegressCall& arguments, const Input& input,
                       commands::Response response, commands::Source source,
                       std::function<MatrixView()> all_predictors = {}) {
  const MatrixView x = input.design().values();
  commands::RegressRequest request{.predictors = x,
                                   .response = std::move(response),
                                   .options = arguments.analysis,
                                   .source = std::move(source),
                                   .all_predictors = std::move(all_predictors)};
  RegressOptions& options = request.options;
  options.names = input.design().names;
  options.terms = input.design().terms;
  options.clusters = input.clusters();
  options.weights = input.known("weights");
  options.keep = input.terms("keep", arguments.input.keep);
  if (!arguments.model.empty()) options.model = input.terms("model", arguments.model_terms());
  const OutputOptions& output = arguments.output;
  std::optional<NewRows> new_rows;
  if (const auto& split = request.response.split; !arguments.predict.empty())
    new_rows.emplace(arguments.predict, arguments.input, split ? split->setting.offset : 0.0);
  auto outcome = input.run(output, request.source.notes, [&] {
    Progress progress(output.quiet);
    options.execution.progress = [&](std::string_view stage, double share) {
      if (stage == "carving") progress.show("carving", share);
    };
    return commands::regress(request);
  });
  if (new_rows) new_rows->predict(outcome, input.design(), output.format);
  if (!output.report.empty())
    write_regression_report(output.report, *outcome.result, x, outcome.labels, outcome.warnings);
  write_result(output, outcome);
}

void run_on_table(const RegressCall& arguments) {
  const InputOptions& flags = arguments.input;
  check_table_call(arguments.model.empty() ? "" : "model", arguments.preview);
  if (flags.response.empty())
    throw InvalidArgument("response", "is missing. Name the column to explain");
  const Family family = flags.family_or_default();
  flags.check_family(family);

  std::vector<Warning> warnings;
  io::Table table = flags.read_table(arguments.analysis.execution, warnings);
  const std::size_t response = table.find("response", flags.response);
  const Input input(table, flags, {response}, {.may_be_sparse = true}, {}, warnings);
  const bool binary = flags.is_binary();
  std::vector<std::string> levels;
  const Matrix y = input.response(binary ? ResponseKind::binary : ResponseKind::numbers, levels);
  const ResponseLaw law = input.law(family, warnings);
  // The design has its own copy, and the lasso will make another.
  table.forget_numbers(input.design().sources);
  regress_and_write(arguments, input, {.values = y.values(), .law = law},
                    input.source(warnings, binary ? levels[1] : ""));
}

void check_folder_call(const RegressCall& arguments) {
  check_folder_call(arguments.input);
  const bool chooses = !arguments.input.predictors.empty() || !arguments.input.exclude.empty();
  if (!arguments.model.empty() && chooses)
    throw InvalidArgument("model", "replaces selection. Leave out --predictors and --exclude");
}

void run_on_folder(const RegressCall& arguments) {
  const InputOptions& flags = arguments.input;
  check_folder_call(arguments);
  std::vector<Warning> warnings;
  const io::SplitFolder folder(flags.source, flags.reading, warnings);
  const io::FolderRecord& record = folder.record();
  const io::Table& table = folder.table();
  if (!record.split.serves_regression() || record.response.size() > 1) {
    throw InvalidArgument(
        "SOURCE",
        fmt::format("was split by the {} rule, but regression needs one response and the default "
                    "rule of its family. See fission estimate",
                    record.split.rule_name()));
  }
  const auto responses = folder_responses(folder, flags);
  io::PredictorChoice choice{.named_by_user = present(table, record.named_by_user),
                             .factors = present(table, record.factors),
                             .closed = !arguments.model.empty(),
                             .may_drop_rows = false,
                             .may_be_sparse = true};
  choose_terms(table, "model", arguments.model_terms(), choice);
  const Input input(table, flags, responses, choice, present(table, record.law_columns), warnings);
  commands::SavedSplit split = saved_split(folder, arguments.preview);
  if (!flags.offset.empty()) split.setting.offset = input.known("offset");
  std::optional<Input> all;
  const auto all_predictors = [&]() -> MatrixView {
    if (!choice.closed) return {};
    io::PredictorChoice open = choice;
    open.closed = false;
    std::vector<Warning> ignored;
    try {
      all.emplace(table, flags, responses, open, present(table, record.law_columns), ignored);
      return all->design().values();
    } catch (const io::FileError&) {
      // A column that the analyst added, and does not use, may be unreadable.
      return {};
    }
  };
  regress_and_write(arguments, input, {.split = split},
                    input.source(warnings, success_label(record)), all_predictors);
}

void run(const RegressCall& arguments) {
  arguments.input.validate();
  arguments.analysis.validate();
  arguments.output.check_against(std::vector{arguments.input.source, arguments.input.covariance});
  is_folder(arguments.input.source) ? run_on_folder(arguments) : run_on_table(arguments);
}

}  // namespace

Command regress_command() {
  const auto call = std::make_shared<RegressCall>();
  Options options = commands::regress_options(call->analysis);
  call->input.store_from(options);
  store(options, "model", &call->model);
  store(options, "predict", &call->predict);
  store(options, "preview", &call->preview);
  options.insert(options.end(),
                 {call->output.group(Reports::offered), reading_group(call->input.reading)});
  return {"regress", "Choose predictors, then give intervals that allow for the choice",
          "fission regress examples/diabetes.csv --response progression --carve", options,
          [call](const Given& given) {
            call->input.given = given;
            run(*call);
          }};
}

}  // namespace fission::cli
