#include "fission/regress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <memory>

#include "cli/command.hpp"
#include "cli/input.hpp"
#include "cli/regress_result.hpp"
#include "io/looks.hpp"
#include "io/split_folder.hpp"
#include "io/split_record.hpp"

namespace fission::cli {
namespace {

struct Arguments {
  InputOptions input{};
  RegressOptions analysis{};
  OutputOptions output{};
  std::optional<Selector> selector{};
  std::optional<double> fraction{};
  std::vector<std::string> model{};
  bool preview = false;
  bool unweighted = false;
  bool no_rule_offset = false;

  RegressOptions options() const {
    RegressOptions result = analysis;
    result.selector = selector.value_or(result.selector);
    result.fraction = fraction.value_or(result.fraction);
    result.sigma_estimator = input.sigma_estimator.value_or(result.sigma_estimator);
    result.weighted = !unweighted;
    result.rule_offset = !no_rule_offset;
    return result;
  }

  /// "1" is the intercept alone, as in R.
  std::vector<std::string> model_terms() const {
    return model == std::vector<std::string>{"1"} ? std::vector<std::string>() : model;
  }
};

/// Runs the analysis on the input's design, and restates its faults in terms of the file.
template <class Analysis>
Regression analyse(const Arguments& arguments, const Input& input, std::vector<Warning>& warnings,
                   Analysis analysis) {
  RegressOptions options = arguments.options();
  options.names = input.design().names;
  options.keep = input.terms("keep", arguments.input.keep);
  if (!arguments.model.empty()) options.model = input.terms("model", arguments.model_terms());
  try {
    Regression result = analysis(options);
    input.relay(result.warnings, warnings);
    return result;
  } catch (const DataError& error) {
    arguments.output.warn(warnings);
    input.explain(error);
  }
}

/// The warnings that undo the guarantee belong beside it, not only on standard error.
std::string cautions(std::span<const Warning> warnings) {
  std::string text;
  for (const Warning& warning : warnings) {
    for (const char* code : {"later-look", "overdispersion", "separation", "not-converged",
                             "leverage-one", "no-residuals", "not-estimable", "rare-class"}) {
      if (warning.code == code) text += (text.empty() ? "" : " ") + warning.message;
    }
  }
  return text;
}

void run_on_table(const Arguments& arguments) {
  const InputOptions& flags = arguments.input;
  if (!arguments.model.empty()) {
    throw InvalidArgument(
        "model",
        "is refused on a plain table: that choice was made on the whole data, so no "
        "interval would hold. Run fission split first, and choose from its selection.csv");
  }
  if (arguments.preview)
    throw InvalidArgument("preview", "needs a split folder. Run fission split first");
  if (flags.response.empty())
    throw InvalidArgument("response", "is missing. Name the column to explain");
  const Family family = flags.family.value_or(Family::gaussian);
  flags.check_family(family);

  std::vector<Warning> warnings;
  const io::Table table = io::Table::read(flags.source, flags.reading, warnings);
  const std::size_t response = table.find("response", flags.response);
  const Input input(table, flags, {response}, {}, {}, warnings);
  const bool binary = family == Family::binomial && !flags.gives("trials");
  std::vector<std::string> levels;
  const Matrix y = input.response(binary ? ResponseKind::binary : ResponseKind::numbers, levels);
  const Regression result = analyse(arguments, input, warnings, [&](const RegressOptions& options) {
    return regress(input.design().x, y.values(), input.law(family, warnings), options);
  });
  write_regression(
      arguments.output, result,
      {table.columns()[response].name, table.file(), binary ? levels[1] : "", cautions(warnings)},
      table.rows() - result.n, warnings);
}

void check_folder_call(const Arguments& arguments) {
  std::string flag = arguments.input.law_flag();
  if (arguments.input.family) flag = "family";
  if (arguments.fraction) flag = "fraction";
  if (arguments.analysis.seed) flag = "seed";
  if (!flag.empty())
    throw InvalidArgument(flag, "was fixed when the folder was split. Leave it out");
  const bool selects =
      arguments.selector || !arguments.input.predictors.empty() || !arguments.input.exclude.empty();
  if (!arguments.model.empty() && selects) {
    throw InvalidArgument("model",
                          "replaces selection. Leave out --select, --predictors and --exclude");
  }
}

std::vector<std::size_t> present(const io::Table& table, const std::vector<std::string>& names) {
  std::vector<std::size_t> columns;
  for (const std::string& name : names) {
    if (const auto column = table.try_find(name)) columns.push_back(*column);
  }
  return columns;
}

/// Two looks are the same if they fit the same numbers in the same way, whatever their level.
io::Look look_at(const Regression& result, const Matrix& x, const PerRow& offset,
                 bool rule_offset) {
  // Twelve digits survive a spreadsheet.
  const auto digest = [](std::span<const double> values) {
    return io::checksum(fmt::format("{:.12g}", fmt::join(values, ",")));
  };
  std::vector<std::string> names;
  std::vector<std::string> digests;
  for (const std::size_t j : result.inference.columns) {
    names.push_back(result.candidates[j]);
    digests.push_back(digest(x.column(j)));
  }
  std::ranges::sort(digests);
  return {
      "regress",
      fmt::format("{}", fmt::join(names.empty() ? std::vector<std::string>{"the intercept"} : names,
                                  " + ")),
      io::checksum(fmt::format("{} {} {} {} {}", fmt::join(digests, " "), digest(offset.values()),
                               to_string(result.inference.se), result.inference.weighted,
                               rule_offset))};
}

void run_on_folder(const Arguments& arguments) {
  const InputOptions& flags = arguments.input;
  check_folder_call(arguments);
  std::vector<Warning> warnings;
  const io::SplitFolder folder(flags.source, flags.reading, warnings);
  const io::SplitRecord& record = folder.record();
  const io::Table& table = folder.table();
  const Rule& rule = folder.selection().rule;
  if (!supports_regression(rule) || record.response.size() > 1) {
    throw InvalidArgument(
        "SOURCE",
        fmt::format("was split by the {} rule, but regression needs one response and the default "
                    "rule of its family. See fission estimate",
                    record.rule));
  }
  const auto responses = present(table, record.selection_columns);
  if (!flags.response.empty() && table.find("response", flags.response) != responses[0]) {
    throw InvalidArgument("response",
                          fmt::format("was fixed as '{}' when the folder was split. Leave it out",
                                      record.response[0]));
  }
  const io::PredictorChoice choice{.columns = term_columns(table, "model", arguments.model_terms()),
                                   .insisted = present(table, record.insisted),
                                   .factors = present(table, record.factors),
                                   .closed = !arguments.model.empty(),
                                   .may_drop_rows = false};
  const Input input(table, flags, responses, choice, present(table, record.law_columns), warnings);
  RegressionSetting setting = record.setting;
  if (!flags.offset.empty()) setting.offset = input.offset();

  const Matrix& x = input.design().x;
  Regression result = analyse(arguments, input, warnings, [&](const RegressOptions& options) {
    return arguments.preview ? preview(x, regression_piece(folder.selection(), setting), options)
                             : regress(x, regression_pieces(folder.unseal(), setting), options);
  });
  result.rule = rule.name();
  result.fraction = rule.nominal_fraction().value_or(result.fraction);
  result.nuisance = record.nuisance;
  if (!arguments.preview) {
    const auto later =
        record_look(folder.path(), look_at(result, x, setting.offset, !arguments.no_rule_offset));
    if (later) warnings.push_back(*later);
  }
  write_regression(arguments.output, result,
                   {record.response[0], folder.path(),
                    record.levels.size() == 2 ? record.levels[1] : "", cautions(warnings)},
                   0, warnings);
}

void run(const Arguments& arguments) {
  arguments.input.validate();
  arguments.options().validate();
  arguments.output.check_against(std::vector{arguments.input.source, arguments.input.covariance});
  std::error_code ignored;
  std::filesystem::is_directory(arguments.input.source, ignored) ? run_on_folder(arguments)
                                                                 : run_on_table(arguments);
}

}  // namespace

Command regress_command() {
  const auto arguments = std::make_shared<Arguments>();
  RegressOptions& analysis = arguments->analysis;
  const OptionGroup method = {
      "Selection and intervals",
      {{"--select", "NAME", "lasso (the default), lasso-min, forward or top:K",
        [arguments](const std::string& name) { arguments->selector = Selector::parse(name); }},
       list("--keep", arguments->input.keep, "Columns that are always in the model"),
       value("--folds", "K", analysis.folds, "Cross-validation folds. Default: 10"),
       value("--fraction", "A", arguments->fraction,
             "Share of information to select. Default: 0.5"),
       value("--level", "L", analysis.level, "Confidence level. Default: 0.95"),
       choice<std::optional<StandardErrors>, StandardErrors>(
           "--se", analysis.se,
           {{"model", StandardErrors::model},
            {"hc0", StandardErrors::hc0},
            {"cr2", StandardErrors::cr2}},
           "Default: model if gaussian, otherwise cr2"),
       flag("--unweighted", arguments->unweighted, "Give rows equal weight whatever their noise"),
       flag("--no-rule-offset", arguments->no_rule_offset,
            "Fit a binary response as the paper does"),
       value("--seed", "N", analysis.seed, "Repeats a run. Default: drawn, and reported"),
       value("--threads", "N", analysis.execution.threads, "Default: one for each core")}};
  const OptionGroup folder = {
      "With a split folder",
      {list("--model", arguments->model, "Your own choice of predictors; 1 for none"),
       flag("--preview", arguments->preview,
            "Fit the selection piece only, as often as you like")}};
  return {"regress",
          "Choose predictors, then give intervals that allow for the choice",
          "fission regress examples/diabetes.csv --response progression",
          {arguments->input.columns_group("A table, a split folder, or - for standard input"),
           arguments->input.law_group(), method, folder, arguments->output.group(),
           reading_group(arguments->input.reading)},
          [arguments] { run(*arguments); }};
}

}  // namespace fission::cli
