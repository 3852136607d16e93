#include "commands/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <set>

#include "cli/input.hpp"
#include "cli/progress.hpp"
#include "cli/report/reports.hpp"
#include "commands/ignored_options.hpp"
#include "fission/text.hpp"
#include "io/error.hpp"
#include "io/files.hpp"
#include "io/shard_file.hpp"
#include "io/tables/cells.hpp"

namespace fission::cli {
namespace {

struct SimulateCall {
  std::string study{};
  std::vector<std::string> files{};
  SimulateOptions options{};
  std::optional<Shard> shard{};
  InputOptions input{};
  Plan plan{};
  std::vector<std::string> effects{};
  OutputOptions output{};
  /// The first flag given of those that only a plan takes, and of those that only a run takes.
  std::string plan_flag{};
  std::string run_flag{};
};

Setting parse_setting(const std::string& name, const std::string& list) {
  Setting setting{name};
  for (const std::string& item : items({list})) {
    const auto number = io::parse_plain_number(item);
    setting.values.push_back(number ? SettingValue(*number) : item);
  }
  return setting;
}

Shard parse_shard(const std::string& text) {
  const std::size_t slash = text.find('/');
  Shard shard{0, 0};
  if (slash != std::string::npos) {
    shard = {whole_number("shard", text.substr(0, slash)),
             whole_number("shard", text.substr(slash + 1))};
  }
  if (shard.index == 0 || shard.index > shard.count)
    throw InvalidArgument("shard",
                          fmt::format("is '{}', but must be I/N with I from 1 to N", text));
  --shard.index;
  return shard;
}

/// Each effect's term and size.
std::vector<std::pair<std::string, double>> parse_effects(const std::vector<std::string>& lists) {
  std::vector<std::pair<std::string, double>> effects;
  for (const std::string& item : items(lists)) {
    const std::size_t sign = item.rfind('=');
    const auto size =
        sign == std::string::npos ? std::nullopt : io::parse_plain_number(item.substr(sign + 1));
    if (!size)
      throw InvalidArgument("effect",
                            fmt::format("has '{}', but takes COLUMN=SIZE, such as age=0.5", item));
    effects.emplace_back(item.substr(0, sign), *size);
  }
  if (effects.empty())
    throw InvalidArgument("effect", "is missing. Suppose some, such as age=0.5,dose=-1");
  return effects;
}

void merge_and_write(const OutputOptions& output, std::span<const SimulationPart> parts,
                     const commands::Source& source) {
  const auto outcome = commands::merge(parts, source);
  if (!output.report.empty())
    write_simulation_report(output.report, *outcome.result, outcome.labels, outcome.warnings);
  write_result(output, outcome);
}

void write_study_list(const OutputOptions& output, const Given& given) {
  const auto all = std::make_shared<const std::vector<StudyLayout>>(studies());
  const auto settings = commands::column_of(
      *all, [](const StudyLayout& study) { return commands::joined(study.setting_names(), ", "); });
  commands::Outcome outcome;
  outcome.fields.add("command", "simulate");
  outcome.rows.add("study", all, &StudyLayout::name)
      .add("description", all, &StudyLayout::description)
      .add("settings", [&](std::size_t k) { return std::string_view(settings[k]); })
      .add("trials", all, &StudyLayout::trials);
  for (std::size_t k = 0; k < all->size(); ++k) {
    outcome.summary +=
        text::paragraph(fmt::format("{:21}", (*all)[k].name),
                        fmt::format("{} Settings: {}.", (*all)[k].description, settings[k]));
  }
  outcome.summary += "\nRun one by name, or all. See --help for plan and merge.\n";
  commands::IgnoredOptions(given, outcome.warnings)
      .note({"trials", "set", "level", "carve", "seed", "shard", "report"},
            "the studies are only listed", "name one");
  write_result(output, outcome);
}

template <class Run>
void run_and_write(const SimulateCall& call, const commands::Source& source, Run run_part) {
  SimulationPart part;
  try {
    Progress progress(call.output.quiet);
    SimulateOptions options = call.options;
    options.execution.progress = [&](std::string_view stage, double share) {
      progress.show(std::string(stage), share);
    };
    part = run_part(call.shard.value_or(Shard()), options);
  } catch (const InvalidArgument& error) {
    if (error.field() == "study")
      throw InvalidArgument("STUDY", error.problem() + "; or plan or merge");
    if (error.field() == "settings" && call.study == "plan")
      throw InvalidArgument("The plan", error.problem());
    if (error.field() == "settings") throw InvalidArgument("set", error.problem());
    throw;
  }
  if (!call.shard) return merge_and_write(call.output, {&part, 1}, source);
  call.output.warn(source.notes);
  io::write_shard(call.output.path, part);
}

void run_plan(const SimulateCall& call) {
  if (call.files.size() != 1)
    throw InvalidArgument("FILES", "must be one table, of your predictors");
  InputOptions flags = call.input;
  flags.source = call.files[0];
  flags.validate();
  const Family family = flags.family_or_default();
  flags.check_family(family);
  const auto effects = parse_effects(call.effects);

  std::vector<Warning> warnings;
  const io::Table table = flags.read_table(call.options.execution, warnings);
  io::PredictorChoice choice;
  for (const auto& effect : effects)
    choice.columns.push_back(term_columns(table, "effect", {effect.first}).at(0));
  const auto unread =
      table.find_all("response", flags.response.empty() ? std::vector<std::string>()
                                                        : std::vector{flags.response});
  const Input input(table, flags, {}, choice, unread, warnings);
  const io::Design& design = input.design();
  if (std::ranges::find_first_of(input.choice().columns, unread) != input.choice().columns.end() ||
      std::ranges::count_if(input.law_columns(),
                            [&](std::size_t j) { return io::contains(unread, j); }) > 0)
    throw InvalidArgument("response", "is also given another part, but a plan never reads it");
  if (flags.response.empty() && flags.predictors.empty() && flags.exclude.empty())
    warnings.push_back({"no-response",
                        "Every column is a predictor. If one is the response, name it in "
                        "--response to leave it out."});

  Plan plan = call.plan;
  plan.law = input.law(family, warnings);
  plan.keep = input.terms("keep", flags.keep);
  plan.clusters = input.clusters();
  plan.effects.resize(design.names.size());
  std::set<std::size_t> given;
  for (const auto& [name, size] : effects) {
    const std::vector<std::size_t> terms = input.terms("effect", {name});
    if (terms.size() != 1) {
      throw InvalidArgument(
          "effect", fmt::format("names '{}', which has {} terms. Name one{}", name, terms.size(),
                                terms.empty() ? "" : ", such as " + design.names[terms[0]]));
    }
    if (!given.insert(terms[0]).second)
      throw InvalidArgument("effect", fmt::format("names '{}' twice", name));
    plan.effects[terms[0]] = size;
  }
  try {
    run_and_write(call, {.labels = {.source = table.file()}, .notes = warnings},
                  [&](Shard shard, const SimulateOptions& options) {
                    return simulate_part(design.x, plan, shard, options);
                  });
  } catch (const DataError& error) {
    input.explain(error);
  }
}

void run_merge(const SimulateCall& call) {
  if (!call.run_flag.empty())
    throw InvalidArgument(call.run_flag, "is fixed by the parts. Leave it out");
  if (call.files.empty()) throw InvalidArgument("FILES", "are missing. Name every shard's file");
  std::vector<SimulationPart> parts;
  parts.reserve(call.files.size());
  for (const std::string& file : call.files) parts.push_back(io::read_shard(file));
  try {
    merge_and_write(call.output, parts, {});
  } catch (const DataError& error) {
    const auto& part = error.place().row;
    throw io::FileError("{}{}", part ? io::display_name(call.files[*part]) + ": " : "",
                        error.problem());
  }
}

void run_simulation(const SimulateCall& call) {
  call.output.check_against(call.files);
  if (call.shard && (!call.output.report.empty() || call.output.format == Format::csv))
    throw InvalidArgument(
        "shard",
        "writes a part, which has no report and no CSV. Ask fission simulate merge for those");
  if (call.study == "plan") return run_plan(call);
  if (!call.plan_flag.empty())
    throw InvalidArgument(call.plan_flag,
                          "belongs to fission simulate plan. For a study's settings, use --set");
  if (call.study == "merge") return run_merge(call);
  if (!call.files.empty())
    throw InvalidArgument("FILES", "belong to plan and merge. A study draws its own data");
  if (call.study.empty()) return write_study_list(call.output, call.input.given);
  run_and_write(call, {}, [&](Shard shard, const SimulateOptions& options) {
    return simulate_part(call.study, shard, options);
  });
}

/// The first of the group's flags that was given, or nothing.
std::string first_given(const OptionGroup& group, const Given& given) {
  for (const Option& option : group.options) {
    if (option.name != "threads" && given.names.contains(option.name))
      return option.name_in(commands::FrontEnd::program);
  }
  return "";
}

}  // namespace

Command simulate_command() {
  const auto call = std::make_shared<SimulateCall>();
  Options options = commands::simulate_options(call->options, call->plan);
  const auto setting = [call](const std::string& name, const std::string& list) {
    call->options.settings.push_back(parse_setting(name, list));
  };
  find(options, "set")->parse = [setting](const std::string& text) {
    const std::size_t sign = text.find('=');
    if (sign == std::string::npos)
      throw InvalidArgument(
          "set", fmt::format("is '{}', but takes NAME=VALUES, such as signal=0.1,0.2", text));
    setting(text.substr(0, sign), text.substr(sign + 1));
  };
  find(options, "fractions")->parse = std::bind_front(setting, "fraction");
  find(options, "wrong_by")->parse = std::bind_front(setting, "wrong_by");
  find(options, "shard")->parse = [call](const std::string& text) {
    call->shard = parse_shard(text);
  };
  store(options, "study", &call->study);
  store(options, "files", &call->files);
  store(options, "effects", &call->effects);
  store(options, "binomial_trials", &call->input.known["trials"].value);
  store(options, "trials_column", &call->input.known["trials"].column);
  call->input.store_from(options);
  const OptionGroup running = options[1];
  const OptionGroup planning =
      OptionGroup(options[2]).add(reading_group(call->input.reading).options);
  options.insert(options.end(),
                 {call->output.group(Reports::offered), reading_group(call->input.reading)});
  return {"simulate", "Run the paper's studies, or plan an analysis of your own predictors",
          "fission simulate linear-leverage --set gamma=4 --trials 100", options,
          [=](const Given& given) {
            call->input.given = given;
            call->run_flag = first_given(running, given);
            call->plan_flag = first_given(planning, given);
            run_simulation(*call);
          }};
}

}  // namespace fission::cli
