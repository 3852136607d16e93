#include <fmt/core.h>

#include <memory>

#include "cli/command.hpp"
#include "cli/input_options.hpp"
#include "cli/thin_job.hpp"
#include "commands/ignored_options.hpp"
#include "fission/text.hpp"
#include "io/folders/split_folder.hpp"

namespace fission::cli {
namespace {

void validate(const ThinCall& call) {
  if (call.source.empty()) throw InvalidArgument("MATRIX", "is missing. Name a file or a folder");
  if (call.out.empty()) throw InvalidArgument("out", "is missing. Name a new folder");
  if (call.block_entries == 0) throw InvalidArgument("block_size", "is 0, but must be positive");
  // A stand-in for each file lets every other flag be checked before a long read.
  ThinOptions trial = call.thinning;
  visit_fields(trial.parameters, [&]<class Value>([[maybe_unused]] const char* name, Value& field) {
    if constexpr (std::is_same_v<Value, PerRow>) {
      if (!call.known.contains(name)) return;
      const auto& [value, file] = call.known.at(name);
      if (value && !file.empty())
        throw InvalidArgument(name,
                              fmt::format("and --{}-file are both given. Give one of them", name));
      if (value || !file.empty()) field = value.value_or(1);
    }
  });
  if (call.estimates_sizes()) trial.parameters.size = 1.0;
  if (!describe_rule(trial.rule).reads("trials")) Thinner(1, 1, trial).seed();
  std::vector<std::string> inputs = {call.source};
  for (const auto& entry : call.known) inputs.push_back(entry.second.file);
  inputs.insert(inputs.end(), {call.groups, call.feature_types});
  call.output.check_against(inputs);
  io::check_folder_is_new(call.out);
}

void report(const ThinCall& call, const ThinnedFiles& files) {
  using text::paragraph;
  commands::Outcome outcome = files.outcome;
  outcome.fields.add("format", files.format)
      .add(files.single_cell ? "genes" : "matrix_rows", files.rows)
      .add(files.single_cell ? "cells" : "matrix_columns", files.columns);
  const auto* folds = &files.folds;
  outcome.rows.add("fold", folds, &ThinnedFiles::Fold::number)
      .add("file", folds, &ThinnedFiles::Fold::path)
      .add("share", folds, &ThinnedFiles::Fold::share)
      .add("nonzeros", folds, &ThinnedFiles::Fold::nonzeros)
      .add("total", folds, &ThinnedFiles::Fold::total);
  const bool layered = files.outcome.layers.size() > 1;
  if (layered) outcome.rows.add("layer", folds, &ThinnedFiles::Fold::layer);
  std::vector<std::vector<std::string>> grid = {{"File", "Share", "Nonzeros", "Total"}};
  for (const ThinnedFiles::Fold& fold : files.folds) {
    grid.push_back({fold.path, fmt::format("{:.4g}", fold.share), std::to_string(fold.nonzeros),
                    fmt::format("{:.15g}", fold.total)});
    if (layered) grid.back().insert(grid.back().begin() + 1, fold.layer);
  }
  if (layered) grid[0].insert(grid[0].begin() + 1, "Layer");
  if (!files.thinned_columns.empty()) {
    outcome.fields.add("thinned_columns", files.thinned_columns)
        .add("copied_columns", files.copied_columns);
    std::string columns = paragraph("Thinned:   ", commands::brief_list(files.thinned_columns, 12));
    if (!files.copied_columns.empty())
      columns += paragraph("Copied:    ", commands::brief_list(files.copied_columns));
    outcome.summary.insert(0, columns);
    outcome.caption +=
        " The columns thinned are " + commands::brief_list(files.thinned_columns, 12) + ".";
  }
  outcome.summary =
      paragraph("", fmt::format("Thinned {} into {}", call.source, call.out)) + '\n' +
      paragraph("Data:      ", fmt::format("{}; {} {} by {} {}", files.format, files.rows,
                                           files.single_cell ? "genes" : "rows", files.columns,
                                           files.single_cell ? "cells" : "columns")) +
      outcome.summary + '\n' + text::grid(grid, layered ? 2 : 1) + '\n' + files.outcome.promise;
  write_result(call.output, outcome);
}

void run(ThinCall call, const Given& given) {
  call.reading.exclude = items(call.reading.exclude);
  call.reading.columns = items(call.reading.columns);
  validate(call);
  const std::string& rule = call.thinning.rule;
  call.reading.counts =
      rule == "poisson" || rule == "negbin" || rule == "binomial" || rule == "multinomial";
  ThinnedFiles files = thin_files(call);
  commands::IgnoredOptions ignored(given, files.outcome.warnings);
  if (given("family") && given("rule")) ignored.note({"rule"}, "--family replaces it");
  ignored.note({"hdu"}, "counts are not read from FITS files");
  ignored.note({"date_order"}, "thinning reads no dates");
  if (files.thinned_columns.empty())
    ignored.note({"delimiter", "decimal", "encoding", "missing"}, "the counts are not in a table");
  report(call, files);
}

}  // namespace

Command thin_command() {
  const auto call = std::make_shared<ThinCall>();
  Options options = commands::thin_options(call->thinning);
  store(options, "source", &call->source);
  store(options, "out", &call->out);
  store(options, "layer", &call->reading.layer);
  store(options, "columns", &call->reading.columns);
  store(options, "exclude", &call->reading.exclude);
  store<std::optional<bool>, bool>(options, "header", &call->reading.header,
                                   {{"yes", true}, {"no", false}});
  store(options, "block_size", &call->block_entries);
  store(options, "family", &call->thinning.rule);
  store(options, "round_at_random", &call->round_at_random);
  store(options, "groups", &call->groups);
  store(options, "feature_types", &call->feature_types);
  store<std::string>(options, "per", &call->per,
                     {{"gene", "gene"}, {"cell", "cell"}, {"row", "row"}, {"column", "column"}});
  for (Option& option : options.back().options) {
    if (option.kind != Option::Kind::known) continue;
    option.target = &call->known[option.name].value;
    store(options, option.name + "_file", &call->known[option.name].file);
  }
  options.insert(options.end(), {call->output.group(), format_group(call->reading.reading)});
  return {"thin", "Thin a whole matrix of counts into independent folds",
          "fission thin examples/counts.csv --per row --out folds", options,
          [call](const Given& given) { run(*call, given); }};
}

}  // namespace fission::cli
