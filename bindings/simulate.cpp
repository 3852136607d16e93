#include <algorithm>
#include <cmath>

#include "bindings/calls.hpp"

namespace fission::bindings {
namespace {

/// A record of each setting's list of values.
std::vector<Setting> read_settings(const Arguments& block) {
  return column_of(block.names(), [&](const std::string& name) {
    const List* values = block.at(name).as<List>();
    if (values == nullptr) throw WrongType(name, "must be a list of values");
    return Setting{name, column_of(*values, [&](const Value& value) {
                     if (const auto* word = value.as<std::string>()) return SettingValue(*word);
                     double number = 0;
                     Arguments::convert(name, value, number);
                     return SettingValue(number);
                   })};
  });
}

Record layout_fields(const StudyLayout& layout) {
  const auto block_fields = [](const std::vector<Setting>& block) {
    Record fields;
    for (const Setting& setting : block) {
      fields.add(setting.name, column_of(setting.values, [](const SettingValue& value) {
                   return std::visit([](const auto& item) { return Value(item); }, value);
                 }));
    }
    return Value(fields);
  };
  const auto measure_fields = [](const Measure& measure) {
    return Value(Record()
                     .add("name", measure.name)
                     .add("headline", measure.headline)
                     .add("median", measure.median));
  };
  return Record()
      .add("name", layout.name)
      .add("description", layout.description)
      .add("trials", layout.trials)
      .add("blocks", column_of(layout.blocks, block_fields))
      .add("arms", layout.arms)
      .add("measures", column_of(layout.measures, measure_fields));
}

StudyOutcomes read_outcomes(const Arguments& study) {
  StudyOutcomes outcomes{{study.get<std::string>("name"), study.get<std::string>("description"),
                          study.get<std::size_t>("trials"),
                          column_of(study.records("blocks"), read_settings),
                          study.get<std::vector<std::string>>("arms")}};
  for (const Arguments& measure : study.records("measures"))
    outcomes.layout.measures.push_back({measure.get<std::string>("name"),
                                        measure.get<bool>("headline"),
                                        measure.get<bool>("median")});
  for (const Arguments& trial : study.records("outcomes"))
    outcomes.trials.push_back(trial.get<std::vector<double>>("values"));
  for (const Arguments& failure : study.records("failures")) {
    outcomes.failures.push_back({failure.get<std::size_t>("trial"),
                                 failure.get<std::size_t>("cell"), failure.get<std::size_t>("arm"),
                                 failure.get<std::string>("message")});
  }
  return outcomes;
}

Record part_fields(const SimulationPart& part) {
  const auto study_fields = [](const StudyOutcomes& outcomes) {
    const auto failure_fields = [](const TrialFailure& failure) {
      return Value(Record()
                       .add("trial", failure.trial)
                       .add("cell", failure.cell)
                       .add("arm", failure.arm)
                       .add("message", failure.message));
    };
    return Value(layout_fields(outcomes.layout)
                     .add("outcomes", column_of(outcomes.trials,
                                                [](const auto& trial) {
                                                  return Value(Record().add("values", trial));
                                                }))
                     .add("failures", column_of(outcomes.failures, failure_fields)));
  };
  return Record()
      .add("version", part.version)
      .add("study", part.study)
      .add("seed", part.seed)
      .add("level", part.level)
      .add("fingerprint", part.fingerprint)
      .add("index", part.shard.index)
      .add("count", part.shard.count)
      .add("studies", column_of(part.outcomes, study_fields));
}

/// NaN or "" in the rows of a study that lacks the setting.
Value setting_column(const Simulation& result, const std::string& name) {
  std::vector<double> numbers;
  std::vector<std::string> words;
  bool textual = false;
  for (const StudyResult& study : result.results) {
    const std::vector<std::string> names = study.layout.setting_names();
    const auto k = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    for (const StudyRow& row : study.rows) {
      const SettingValue value = k < names.size() ? row.cell[k] : SettingValue(double{NAN});
      const auto* word = std::get_if<std::string>(&value);
      textual = textual || word != nullptr;
      words.push_back(word != nullptr ? *word : "");
      numbers.push_back(word != nullptr ? NAN : std::get<double>(value));
    }
  }
  return textual ? Value(words) : Value(numbers);
}

Record simulation_fields(const Simulation& result, const Arguments& call) {
  std::vector<StudyRow> all;
  std::vector<std::string> study_names;
  for (const StudyResult& study : result.results) {
    all.insert(all.end(), study.rows.begin(), study.rows.end());
    study_names.resize(all.size(), study.layout.name);
  }
  Record rows;
  rows.add("study", study_names);
  for (const StudyResult& study : result.results) {
    for (const std::string& name : study.layout.setting_names()) {
      if (rows.find(name) == nullptr) rows.add(name, setting_column(result, name));
    }
  }
  rows.add("arm", column_of(all, &StudyRow::arm))
      .add("measure", column_of(all, &StudyRow::measure))
      .add("value", column_of(all, &StudyRow::value))
      .add("std_error", column_of(all, &StudyRow::std_error))
      .add(
          "trials",
          column_of(all, [](const StudyRow& row) { return static_cast<std::int64_t>(row.trials); }))
      .add("failed", column_of(all, [](const StudyRow& row) {
             return static_cast<std::int64_t>(row.failed);
           }));
  const auto trials =
      column_of(result.results, [](const StudyResult& study) { return study.layout.trials; });
  Record fields;
  fields.add("command", "simulate")
      .add("study", result.study)
      .add("seed", result.seed)
      .add("trials",
           std::ranges::min(trials) == std::ranges::max(trials) ? Value(trials[0]) : Value())
      .add("level", result.level)
      .add("covers", result.covers)
      .add("layouts",
           column_of(result.results,
                     [](const StudyResult& study) { return Value(layout_fields(study.layout)); }))
      .add("rows", std::move(rows));
  if (result.study == "plan") fields.add("advice", describe_plan(result.results[0]));
  add_warnings(fields, result.warnings, call);
  return fields.add("summary", summary(result, read_labels(call, {})));
}

/// A study, or the plan in `plan`. With `shards`, the result is a part to merge.
Record run_simulate(const Arguments& call) {
  SimulateOptions options{.settings = read_settings(call.record("settings")),
                          .execution = call.execution()};
  call.read("trials", options.trials);
  call.read("level", options.level);
  call.read("seed", options.seed);
  const auto count = call.get<std::size_t>("shards", 1);
  const Shard shard{call.index("shard", count), count};
  SimulationPart part;
  if (call.has("plan")) {
    const Arguments given = call.record("plan");
    const auto x = given.get<MatrixView>("predictors");
    Plan plan{.effects = given.get<std::vector<double>>("effects"),
              .law = read_law(given),
              .selector = Selector::parse(given.get<std::string>("select", "lasso")),
              .keep = given.indices("keep", x.columns())};
    given.read("baseline", plan.baseline);
    part = simulate_part(x, plan, shard, options);
  } else {
    part = simulate_part(call.get<std::string>("study"), shard, options);
  }
  return call.has("shards") ? part_fields(part) : simulation_fields(merge({&part, 1}), call);
}

Record run_merge(const Arguments& call) {
  const auto read_part = [](const Arguments& part) {
    return SimulationPart{part.get<std::string>("version"),
                          part.get<std::string>("study"),
                          part.get<std::uint64_t>("seed"),
                          part.get<double>("level"),
                          part.get<std::string>("fingerprint"),
                          {part.get<std::size_t>("index"), part.get<std::size_t>("count")},
                          column_of(part.records("studies"), read_outcomes)};
  };
  return simulation_fields(merge(column_of(call.records("parts"), read_part)), call);
}

Record list_studies(const Arguments& /*call*/) {
  return Record().add("studies", column_of(studies(), [](const StudyLayout& layout) {
                        return Value(layout_fields(layout));
                      }));
}

}  // namespace

Calls simulate_calls() {
  return {{"simulate", run_simulate}, {"merge", run_merge}, {"studies", list_studies}};
}

}  // namespace fission::bindings
