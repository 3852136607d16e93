#include "commands/split.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <type_traits>

#include "cli/command.hpp"
#include "cli/folder_input.hpp"
#include "cli/input.hpp"
#include "cli/output.hpp"
#include "fission/text.hpp"
#include "io/files.hpp"
#include "io/seed_marks_file.hpp"

namespace fission::cli {
namespace {

struct SplitCall {
  InputOptions input{};
  OutputOptions output{};
  std::string out{};
  std::string rule{};
  std::string noise_covariance{};
  commands::SplitRequest request{};  ///< Without its data.
};

/// The regression family of the data that the rule splits, if there is one.
std::optional<Family> family_of(const SplitCall& arguments) {
  const std::optional<Family> given = arguments.input.family;
  if (arguments.rule.empty()) return given.value_or(Family::gaussian);
  const std::optional<Family> implied = describe_rule(arguments.rule).family;
  if (given && given != implied) {
    throw InvalidArgument("rule",
                          fmt::format("is {}, which does not split {} data. See fission rules",
                                      arguments.rule, to_string(*given)));
  }
  return implied;
}

void validate(const SplitCall& arguments) {
  arguments.input.validate();

  if (arguments.out.empty()) throw InvalidArgument("out", "is missing. Name a new folder");
  if (arguments.request.parameters.folds &&
      (arguments.rule.empty() || describe_rule(arguments.rule).reads("shares"))) {
    throw InvalidArgument("folds", "is only for the rules with equal folds. Use --fraction");
  }
  const std::optional<Family> family = family_of(arguments);
  if (family) {
    arguments.input.check_family(*family);
  } else if (!arguments.input.success.empty() || arguments.request.sigma_estimator ||
             !arguments.input.offset.empty()) {
    throw InvalidArgument("rule", "is " + arguments.rule +
                                      ", which takes no --success, --sigma-estimator or --offset");
  }
  arguments.output.check_against(
      std::vector{arguments.input.source, arguments.input.covariance, arguments.noise_covariance});
  io::check_folder_is_new(arguments.out);
}

ResponseKind response_kind(const SplitCall& arguments) {
  if (arguments.rule == "categorical") return ResponseKind::categories;
  const bool binary =
      arguments.rule.empty() ? arguments.input.is_binary() : arguments.rule == "bernoulli";
  return binary ? ResponseKind::binary : ResponseKind::numbers;
}

commands::SplitOutcome split_input(const SplitCall& arguments, const Input& input, const Matrix& y,
                                   const std::vector<std::string>& levels,
                                   std::vector<Warning>& notes) {
  commands::SplitRequest request = arguments.request;
  request.response = y;
  request.rule_name = arguments.rule;
  request.predictors = input.design().values();
  request.clusters = input.clusters();
  request.weights = input.known("weights");
  request.keep = input.terms("keep", arguments.input.keep);
  request.names = input.design().names;
  RuleParameters& parameters = request.parameters;
  visit_fields(parameters, [&]<class Value>([[maybe_unused]] const char* name, Value& field) {
    if constexpr (std::is_same_v<Value, PerRow>) field = input.known(name);
  });
  parameters.noise_covariance = input.covariance(arguments.noise_covariance, notes);
  if (arguments.rule == "categorical") parameters.categories = levels.size();
  const std::optional<Family> family = family_of(arguments);
  if (family && y.columns() == 1) {
    request.law = input.law(*family, notes);
  } else {
    parameters.covariance = input.covariance(arguments.input.covariance, notes);
    if (arguments.rule.empty()) request.rule_name = to_string(family.value_or(Family::gaussian));
  }
  std::optional<io::AxisColumn> axis;
  if (input.x_column()) request.x = axis.emplace(input.axis(notes)).values();
  request.source =
      input.source(notes, response_kind(arguments) == ResponseKind::binary ? levels[1] : "");
  // A kept column that --predictors lacks goes into the folder, which is an effect.
  const std::vector<std::string> listed = items(arguments.input.predictors);
  for (const std::string& kept : items(arguments.input.keep)) {
    if (!listed.empty() && std::ranges::count(listed, kept) == 0)
      request.source.given.names.erase("keep");
  }
  return input.run(arguments.output, notes, [&] { return commands::split(request); });
}

std::vector<std::string> names_of(const io::Table& table, const std::vector<std::size_t>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::size_t column : columns) names.push_back(table.columns()[column].name);
  return names;
}

void report(const SplitCall& arguments, const io::FolderRecord& record,
            commands::SplitOutcome outcome) {
  const commands::SplitRecord& split = record.split;
  const std::optional<double> fraction = split.fraction();
  const std::optional<Family> family = split.family();
  const std::string selection =
      arguments.out + (arguments.out.ends_with('/') ? "" : "/") + io::selection_file;
  outcome.fields.add("folder", arguments.out);
  outcome.rows.count = record.selection_columns.size();
  outcome.rows.add("file", [&](std::size_t /*row*/) { return std::string_view(selection); })
      .add("column", [&](std::size_t k) { return std::string_view(record.selection_columns[k]); });
  std::string law = family ? describe_law(*family, split.nuisance)
                           : std::string(describe_rule(split.rule_name()).data);
  if (family && !record.x.empty()) {
    const SeriesLaw& series = split.setting.series;
    law = describe_series_law({.nuisance = split.nuisance,
                               .family = *family,
                               .correlation = series.correlation,
                               .correlation_estimated = series.correlation_estimated,
                               .period = series.period});
  }
  if (const std::string success = success_label(record); !success.empty())
    law += fmt::format("; '{}' counts as 1", success);

  using text::paragraph;
  const bool regression = split.serves_regression() && record.response.size() == 1;
  std::string& table = outcome.summary;
  table = paragraph("", fmt::format("Split {} of {} into {}", fmt::join(record.response, ", "),
                                    arguments.input.source, arguments.out)) +
          '\n';
  table += paragraph("Data:    ", fmt::format("{} rows", record.rows));
  table += paragraph("Law:     ", law);
  if (const std::string& reason = split.nuisance.noise_reason; !reason.empty())
    table += paragraph("Noise:   ", "One sigma does not fit these data: " + reason + ".");
  table += paragraph(
      "Rule:    ", fraction
                       ? fmt::format("{}, with {} of the information to select", split.rule_name(),
                                     text::percent(std::round(*fraction * 1e4) / 1e4))
                       : split.rule_name());
  table += paragraph(
      "Explore: ",
      fmt::format(
          "{}, in any tool. Leave the original table and sealed/ alone; the seed is in there too.",
          selection));
  if (split.by_residuals()) {
    table += paragraph("Limits:  ", "The guarantee will be " +
                                        describe_residual_guarantee(split.nuisance.clusters));
  }
  if (regression && !record.x.empty()) {
    table += paragraph("Then:    ", fmt::format("fission trend {} --knots X1,X2", arguments.out));
  } else if (regression || split.by_law()->unknown_size() == 1) {
    table += paragraph("Then:    ",
                       fmt::format(fmt::runtime(regression ? "fission regress {} --model A,B"
                                                           : "fission estimate {} --rows 3,17"),
                                   arguments.out));
  }
  write_result(arguments.output, outcome);
}

void run(const SplitCall& arguments) {
  validate(arguments);
  std::vector<Warning> warnings;
  const io::Table table = arguments.input.read_table(arguments.request.draw.execution, warnings);
  InputOptions flags = arguments.input.completed_for(table);
  const bool series = flags.series = !flags.x.empty();
  if (series && !family_of(arguments))
    throw InvalidArgument("x",
                          "is for a trend, which needs the gaussian, poisson or negbin family");
  if (!series && !flags.mask.empty())
    throw InvalidArgument("mask", "is for a series. Give --x too");
  const Input input(table, flags, table.find_all("response", {&flags.response, 1}),
                    {.closed = series, .may_be_sparse = true}, {}, warnings);
  io::FolderRecord record{.response = names_of(table, input.responses()),
                          .law_columns = names_of(table, input.law_columns()),
                          .named_by_user = names_of(table, input.choice().named_by_user),
                          .factors = names_of(table, input.choice().factors)};
  const Matrix y = input.response(response_kind(arguments), record.levels);
  commands::SplitOutcome outcome = split_input(arguments, input, y, record.levels, warnings);

  // Excluded columns stay out of the folder, since they may have been computed from the response.
  std::vector<std::size_t> columns = input.law_columns();
  columns.insert(columns.end(), input.choice().columns.begin(), input.choice().columns.end());
  if (const auto x = input.x_column()) {
    columns.push_back(*x);
    record.x = table.columns()[*x].name;
  }
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  std::erase_if(record.law_columns, [&](const std::string& name) {
    return std::ranges::count(record.named_by_user, name) > 0;
  });
  write_split_folder(arguments.out, record,
                     {table, input.design().rows, columns, input.responses()[0]}, outcome.open,
                     outcome.sealed);
  // split.json holds this split's own mark.
  if (outcome.seed_marks.size() > 1)
    io::write_file(arguments.out + "/" + io::seed_marks_file,
                   io::format_seed_marks(outcome.seed_marks));
  report(arguments, record, std::move(outcome));
}

}  // namespace

Command split_command() {
  const auto call = std::make_shared<SplitCall>();
  Options options = commands::split_options(call->request);
  call->input.store_from(options);
  store(options, "out", &call->out);
  store(options, "rule", &call->rule);
  store(options, "noise_covariance", &call->noise_covariance);
  options.insert(options.end(), {call->output.group(), reading_group(call->input.reading)});
  return {"split", "Split a table's response, to explore in any tool and infer later",
          "fission split examples/diabetes.csv --response progression --out study", options,
          [call](const Given& given) {
            call->input.given = given;
            run(*call);
          }};
}

}  // namespace fission::cli
