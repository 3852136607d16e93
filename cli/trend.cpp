#include "commands/trend.hpp"

#include <fmt/format.h>

#include <memory>

#include "cli/command.hpp"
#include "cli/folder_input.hpp"
#include "cli/input.hpp"
#include "cli/report/reports.hpp"

namespace fission::cli {
namespace {

struct TrendCall {
  InputOptions input{.series = true};
  TrendOptions analysis{};
  OutputOptions output{};
  std::vector<std::string> knots{};
  bool preview = false;
};

/// The library would refuse a knot too near an end as well, but not in the user's dates.
std::vector<double> parse_knots(const TrendCall& call, const io::AxisColumn& axis) {
  std::vector<double> knots;
  if (call.knots == std::vector<std::string>{"none"}) return knots;
  std::vector<double> points = axis.values();
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  for (const std::string& item : items(call.knots)) {
    const double knot = knots.emplace_back(axis.parse("knots", item));
    if (points.size() < call.analysis.order + 2) continue;
    const double first = points[call.analysis.order];
    const double last = points[points.size() - 2];
    if (knot >= first && (call.analysis.order == 0 ? knot < points.back() : knot <= last)) continue;
    throw InvalidArgument("knots",
                          fmt::format("holds {}, but at order {} they must lie from {} to {}", item,
                                      call.analysis.order, axis.show(first), axis.show(last)));
  }
  return knots;
}

void fit_and_write(const TrendCall& call, const Input& input, commands::Response response,
                   std::vector<Warning>& notes) {
  const io::AxisColumn axis = input.axis(notes);
  commands::TrendRequest request{.x = axis.values(),
                                 .response = std::move(response),
                                 .options = call.analysis,
                                 .dates = axis.dates(),
                                 .source = input.source(notes)};
  if (!call.knots.empty()) request.options.knots = parse_knots(call, axis);
  request.source.labels.x = axis.name();
  if (axis.origin()) request.source.labels.show_x = [&](double x) { return axis.show(x); };
  const auto outcome = input.run(call.output, notes, [&] { return commands::trend(request); });
  if (!call.output.report.empty()) {
    const auto& columns = input.table().columns();
    const std::optional<std::size_t> x = input.x_column();
    write_trend_report(call.output.report, *outcome.result, axis, outcome.labels,
                       {x ? columns[*x].unit : "", columns[input.responses()[0]].unit},
                       outcome.warnings);
  }
  write_result(call.output, outcome);
}

void trend_of_table(const TrendCall& call) {
  check_table_call(call.knots.empty() ? "" : "knots", call.preview);
  const Family family = call.input.family_or_default();
  call.input.check_family(family);
  std::vector<Warning> warnings;
  const io::Table table = call.input.read_table(call.analysis.execution, warnings);
  const InputOptions flags = call.input.completed_for(table);
  const std::size_t response = table.find("response", flags.response);
  const Input input(table, flags, {response}, {.closed = true}, {}, warnings);
  std::vector<std::string> levels;
  const Matrix y = input.response(ResponseKind::numbers, levels);
  fit_and_write(call, input, {.values = y.values(), .law = input.law(family, warnings)}, warnings);
}

void trend_of_folder(const TrendCall& call) {
  check_folder_call(call.input);
  std::vector<Warning> warnings;
  const io::SplitFolder folder(call.input.source, call.input.reading, warnings);
  const io::FolderRecord& record = folder.record();
  check_split_by(folder, &FamilyTraits::trends, "a trend needs");
  InputOptions flags = call.input;
  if (flags.x.empty()) flags.x = record.x;
  const Input input(folder.table(), flags, folder_responses(folder, flags),
                    {.closed = true, .may_drop_rows = false}, {}, warnings);
  fit_and_write(call, input, {.split = saved_split(folder, call.preview)}, warnings);
}

void run(const TrendCall& call) {
  call.input.validate();
  call.analysis.validate();
  if (!call.knots.empty() && call.analysis.lambda)
    throw InvalidArgument("knots", "replaces selection. Leave out --tune and --lambda");
  call.output.check_against(std::vector{call.input.source, call.input.covariance});
  is_folder(call.input.source) ? trend_of_folder(call) : trend_of_table(call);
}

}  // namespace

Command trend_command() {
  const auto call = std::make_shared<TrendCall>();
  Options options = commands::trend_options(call->analysis);
  call->input.store_from(options);
  store(options, "knots", &call->knots);
  store(options, "preview", &call->preview);
  options.insert(options.end(),
                 {call->output.group(Reports::offered), reading_group(call->input.reading)});
  return {"trend", "Choose a trend's knots, then give bands that allow for the choice",
          "fission trend examples/nile.csv --x year --response volume --order 0", options,
          [call](const Given& given) {
            call->input.given = given;
            run(*call);
          }};
}

}  // namespace fission::cli
