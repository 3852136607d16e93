#include "fission/estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/input_options.hpp"
#include "cli/output.hpp"
#include "fission/summary.hpp"
#include "io/cells.hpp"
#include "io/error.hpp"
#include "io/looks.hpp"
#include "io/split_folder.hpp"
#include "io/split_record.hpp"

namespace fission::cli {
namespace {

struct EstimateCall {
  std::string source{};
  std::vector<std::string> rows{};
  std::string where{};
  double level = 0.95;
  io::ReadOptions reading{};
  OutputOptions output{};
};

std::vector<std::size_t> listed_rows(const std::vector<std::string>& lists, std::size_t count) {
  std::vector<std::size_t> rows;
  for (const std::string& item : items(lists)) {
    const std::size_t dash = item.find('-', 1);
    std::size_t first = 0;
    std::size_t last = 0;
    assign("rows", item.substr(0, dash), first);
    assign("rows", dash == std::string::npos ? item : item.substr(dash + 1), last);
    if (first < 1 || last < first || last > count) {
      throw InvalidArgument("rows",
                            fmt::format("holds {}, but the rows run from 1 to {}", item, count));
    }
    for (std::size_t row = first; row <= last; ++row) rows.push_back(row - 1);
  }
  return rows;
}

std::vector<std::size_t> marked_rows(const io::Table& table, const std::string& name) {
  const std::size_t column = table.find("where", name);
  const std::vector<std::string> cells = table.categories({&column, 1})[0];
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const std::string cell = io::lower_case(cells[row]);
    if (cell == "1" || cell == "true" || cell == "yes") {
      rows.push_back(row);
    } else if (cell != "0" && cell != "false" && cell != "no" && !cell.empty()) {
      throw io::FileError("{}: '{:.60}' must be 1 or 0, true or false, or yes or no",
                          table.locate(row, column), cells[row]);
    }
  }
  if (rows.empty())
    throw io::FileError("{}: no row is marked. Mark some with 1", table.locate({}, column));
  return rows;
}

void run(const EstimateCall& arguments) {
  if (arguments.source.empty()) throw InvalidArgument("DIR", "is missing. Name a split folder");
  if (!arguments.rows.empty() && !arguments.where.empty()) {
    throw InvalidArgument("rows", "and --where are both given. Give one of them");
  }
  arguments.output.check_against(std::vector{arguments.source});
  std::vector<Warning> warnings;
  const io::SplitFolder folder(arguments.source, arguments.reading, warnings);
  const io::SplitRecord& record = folder.record();
  if (!record.setting.offset.shared()) {
    throw InvalidArgument(
        "DIR",
        "was split with an offset, so its rows share no mean. Use fission regress with --model 1");
  }
  if (record.response.size() > 1)
    throw InvalidArgument("DIR", "holds several responses, but an estimate needs one parameter");
  const std::vector<std::string> all = {fmt::format("1-{}", record.rows)};
  std::vector<std::size_t> rows =
      arguments.where.empty()
          ? listed_rows(arguments.rows.empty() ? all : arguments.rows, record.rows)
          : marked_rows(folder.table(), arguments.where);
  std::ranges::sort(rows);
  const Samples samples = folder.unseal();
  const ParameterEstimate result =
      estimate(samples.inference, {rows, arguments.level, record.setting.estimated});

  warnings.insert(warnings.end(), result.warnings.begin(), result.warnings.end());
  const auto later = io::record_look(
      folder.path(), {"estimate", fmt::format("the {} of {} rows", result.parameter, result.n),
                      io::checksum(fmt::format("{}", fmt::join(rows, ",")))});
  if (later) warnings.push_back(*later);
  Json fields = {{"command", "estimate"},
                 {"seed", samples.seed},
                 {"level", result.level},
                 {"n", result.n},
                 {"response", record.response[0]}};
  add_rule(fields, samples.inference.rule);
  add_nuisance(fields, record.nuisance);
  fields["guarantee"] = to_string(result.guarantee);
  fields["covers"] = result.covers;
  fields["rows"].push_back({{"term", result.parameter},
                            {"estimate", result.estimate},
                            {"conf_low", result.conf_low},
                            {"conf_high", result.conf_high}});
  const Labels labels{.response = record.rule == "bernoulli" && record.levels.size() == 2
                                      ? record.response[0] + "=" + record.levels[1]
                                      : record.response[0],
                      .source = folder.path(),
                      .caution = later ? later->message : ""};
  write_result(arguments.output, summary(result, labels), std::move(fields), warnings,
               fmt::format("{} The guarantee is {}.", result.covers, to_string(result.guarantee)));
}

}  // namespace

Command estimate_command() {
  const auto arguments = std::make_shared<EstimateCall>();
  const OptionGroup rows = {
      "The rows that share the parameter (default: all)",
      {value("source", "DIR", arguments->source, "A split folder"),
       list("--rows", arguments->rows, "Rows of selection.csv, from 1, such as 3,17,20-30"),
       value("--where", "COL", arguments->where,
             "A column of selection.csv that marks them with 1"),
       level_option(arguments->level)}};
  return {"estimate",
          "Give an interval for the parameter that chosen rows of a split share",
          "fission estimate study --rows 3,17,20-30",
          {rows, arguments->output.group(), reading_group(arguments->reading)},
          [arguments] { run(*arguments); }};
}

}  // namespace fission::cli
