#include "commands/discover.hpp"

#include <algorithm>
#include <memory>

#include "cli/chosen_rows.hpp"
#include "cli/command.hpp"
#include "cli/folder_input.hpp"
#include "cli/input.hpp"
#include "cli/report/reports.hpp"
#include "io/tiny_numbers.hpp"

namespace fission::cli {
namespace {

struct DiscoverCall {
  InputOptions input{};
  DiscoverOptions analysis{};
  OutputOptions output{};
  ChosenRows chosen{};
  std::string p_values{};
  std::string log10_p_values{};
  std::vector<std::string> covariates{};
  std::string label{};
  bool preview = false;

  bool supplied() const { return !p_values.empty() || !log10_p_values.empty(); }
  const char* supplied_flag() const { return p_values.empty() ? "log10_p_values" : "p_values"; }
  std::size_t supplied_column(const io::Table& table) const {
    return table.find(supplied_flag(), p_values.empty() ? log10_p_values : p_values);
  }

  io::PredictorChoice covariates_in(const io::Table& table, bool may_drop_rows) const {
    return {.columns = table.find_all("covariates", covariates),
            .closed = true,
            .may_drop_rows = may_drop_rows};
  }
};

/// The named column, or else the first column of text that is not the same in every row.
std::vector<std::string> row_labels(const DiscoverCall& call, const Input& input) {
  const io::Table& table = input.table();
  const auto words = [&](std::size_t column) { return std::move(table.words({&column, 1})[0]); };
  if (!call.label.empty()) return words(table.find("label", call.label));
  for (const std::size_t column : table.all_columns()) {
    if (table.columns()[column].word_count <= table.rows() / 2) continue;
    std::vector<std::string> names = words(column);
    const auto differs = [&](const std::string& name) {
      return !name.empty() && name != table.columns()[column].first_word;
    };
    if (names.size() == 1 || std::ranges::any_of(names, differs)) return names;
  }
  return {};
}

void discover_and_write(const DiscoverCall& call, const Input& input, commands::Response response,
                        const std::vector<Warning>& notes) {
  const std::vector<std::string> names = row_labels(call, input);
  commands::DiscoverRequest request{.response = std::move(response),
                                    .p_values = call.supplied(),
                                    .covariates = input.design().x,
                                    .covariate_names = input.design().names,
                                    .row_labels = names,
                                    .options = call.analysis,
                                    .source = input.source(notes)};
  request.options.hypotheses.null = input.known("null");
  request.logged = !call.log10_p_values.empty();
  if (!call.p_values.empty())
    request.minus_log10_p = io::minus_log10_of_cells(
        input.table(), call.supplied_column(input.table()), input.design().rows);
  if (!call.chosen.flag().empty()) request.options.rows = call.chosen.in(input.table());
  const auto outcome = input.run(call.output, notes, [&] { return commands::discover(request); });
  if (!call.output.report.empty())
    write_discovery_report(call.output.report, *outcome.result, input.design(), outcome.labels,
                           outcome.warnings);
  write_result(call.output, outcome);
}

void check_p_value_call(const DiscoverCall& call) {
  std::string flag = call.input.law_flag();
  for (const char* name : {"response", "family", "fraction", "alternative"}) {
    if (call.input.given(name)) flag = name;
  }
  if (!call.p_values.empty() && !call.log10_p_values.empty()) flag = "log10_p_values";
  if (flag.empty()) return;
  throw InvalidArgument(flag, call.p_values.empty()
                                  ? "has no meaning with --log10-p-values. Leave it out"
                                  : "has no meaning with --p-values. Leave it out");
}

void discover_in_table(const DiscoverCall& call) {
  const InputOptions& flags = call.input;
  const bool supplied = call.supplied();
  check_table_call(call.chosen.flag(), call.preview);
  if (supplied) check_p_value_call(call);
  if (!supplied && flags.response.empty())
    throw InvalidArgument("response", "is missing. Name the column to test, or give --p-values");
  const Family family = flags.family_or_default();
  flags.check_family(family);

  std::vector<Warning> warnings;
  const io::Table table = flags.read_table(call.analysis.execution, warnings);
  const std::size_t column =
      supplied ? call.supplied_column(table) : table.find("response", flags.response);
  const Input input(table, flags, {column}, call.covariates_in(table, true), {}, warnings);
  const std::vector<double> values = input.values(column);
  discover_and_write(call, input, {.values = values, .law = input.law(family, warnings)}, warnings);
}

void discover_in_folder(const DiscoverCall& call) {
  InputOptions fixed = call.input;
  fixed.known.erase("null");
  check_folder_call(fixed);
  if (call.supplied())
    throw InvalidArgument(call.supplied_flag(),
                          "is for a plain table. A split folder supplies the data");
  std::vector<Warning> warnings;
  const io::SplitFolder folder(call.input.source, call.input.reading, warnings);
  check_split_by(folder, &FamilyTraits::tests, "tests need");
  const Input input(folder.table(), call.input, folder_responses(folder, call.input),
                    call.covariates_in(folder.table(), false), {}, warnings);
  discover_and_write(call, input, {.split = saved_split(folder, call.preview)}, warnings);
}

void run(const DiscoverCall& call) {
  call.input.validate();
  call.analysis.validate();
  const Given& given = call.input.given;
  if (!call.chosen.flag().empty() && (given("method") || given("fdr")))
    throw InvalidArgument(call.chosen.flag(), "replaces selection. Leave out --method and --fdr");
  const TestingMethod::Kind kind = call.analysis.method.kind;
  if (given("fdr") && kind == TestingMethod::Kind::top)
    throw InvalidArgument("fdr", "is not controlled by top:K. Leave it out");
  if (given("fraction") && kind == TestingMethod::Kind::by)
    throw InvalidArgument("fraction", "has no meaning for by, which does not split. Leave it out");
  call.output.check_against(std::vector{call.input.source});
  is_folder(call.input.source) ? discover_in_folder(call) : discover_in_table(call);
}

}  // namespace

Command discover_command() {
  const auto call = std::make_shared<DiscoverCall>();
  Options options = commands::discover_options(call->analysis);
  call->input.store_from(options);
  call->chosen.store_from(options);
  store(options, "p_values", &call->p_values);
  store(options, "log10_p_values", &call->log10_p_values);
  store(options, "covariates", &call->covariates);
  store(options, "label", &call->label);
  store(options, "preview", &call->preview);
  options.insert(options.end(),
                 {call->output.group(Reports::offered), reading_group(call->input.reading)});
  return {"discover", "Make discoveries, then give effect sizes free of the winner's curse",
          "fission discover examples/field.csv --response z --sigma 1 --method adapt "
          "--covariates east,north",
          options, [call](const Given& given) {
            call->input.given = given;
            run(*call);
          }};
}

}  // namespace fission::cli
