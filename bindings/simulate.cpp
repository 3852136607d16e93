#include "commands/simulate.hpp"

#include "bindings/calls.hpp"
#include "commands/command_options.hpp"

namespace fission::bindings {
namespace {

using commands::layout_fields;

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

/// A study, or the plan whose data are in `plan`. With `shards`, the result is a part to merge.
Record run_simulate(const Arguments& call) {
  SimulateOptions options{.settings = read_settings(call.record("settings")),
                          .execution = call.execution()};
  Plan plan;
  call.read(commands::simulate_options(options, plan));
  const auto count = call.get<std::size_t>("shards", 1);
  const Shard shard{call.index("shard", count), count};
  SimulationPart part;
  if (call.has("plan")) {
    const Arguments given = call.record("plan");
    const auto x = given.get<MatrixView>("predictors");
    given.read("effects", plan.effects);
    plan.law = read_law(given);
    plan.keep = given.indices("keep", x.columns());
    plan.clusters = read_clusters(given);
    given.refuse_unread();
    part = simulate_part(x, plan, shard, options);
  } else {
    part = simulate_part(call.get<std::string>("study"), shard, options);
  }
  return call.has("shards") ? part_fields(part)
                            : outcome_fields(commands::merge({&part, 1}, read_source(call)));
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
  return outcome_fields(
      commands::merge(column_of(call.records("parts"), read_part), read_source(call)));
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
