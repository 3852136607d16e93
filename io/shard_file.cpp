#include "io/shard_file.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "io/error.hpp"
#include "io/files.hpp"
#include "io/folders/folder_record.hpp"
#include "io/shallow_json.hpp"

namespace fission::io {
namespace {

using ShardJson = nlohmann::ordered_json;

constexpr std::size_t shard_version = 1;

/// JSON has no NaN and no infinity.
ShardJson outcome_json(double value) {
  if (std::isinf(value)) return value > 0 ? "inf" : "-inf";
  return std::isnan(value) ? ShardJson() : ShardJson(value);
}

double outcome_from(const ShardJson& value) {
  if (value.is_string() && (value == "inf" || value == "-inf"))
    return value == "inf" ? HUGE_VAL : -HUGE_VAL;
  return value.is_null() ? NAN : value.get<double>();
}

ShardJson study_json(const StudyOutcomes& outcomes) {
  const StudyLayout& layout = outcomes.layout;
  ShardJson study = {{"name", layout.name},
                     {"description", layout.description},
                     {"trials", layout.trials},
                     {"arms", layout.arms}};
  for (const char* list : {"measures", "blocks", "failures", "outcomes"})
    study[list] = ShardJson::array();
  for (const Measure& measure : layout.measures)
    study["measures"].push_back(
        {{"name", measure.name}, {"headline", measure.headline}, {"median", measure.median}});
  for (const auto& block : layout.blocks) {
    ShardJson& settings = study["blocks"].emplace_back();
    for (const Setting& setting : block) {
      ShardJson values;
      for (const SettingValue& value : setting.values)
        std::visit([&](const auto& item) { values.push_back(item); }, value);
      settings.push_back({{"name", setting.name}, {"values", values}});
    }
  }
  for (const TrialFailure& failure : outcomes.failures) {
    study["failures"].push_back({{"trial", failure.trial},
                                 {"cell", failure.cell},
                                 {"arm", failure.arm},
                                 {"message", failure.message}});
  }
  for (const auto& trial : outcomes.trials) {
    ShardJson& values = study["outcomes"].emplace_back();
    for (const double value : trial) values.push_back(outcome_json(value));
  }
  return study;
}

StudyOutcomes study_from(const ShardJson& study) {
  StudyOutcomes outcomes{{.name = study.at("name"),
                          .description = study.at("description"),
                          .trials = whole_number(study.at("trials")),
                          .arms = study.at("arms")}};
  for (const ShardJson& measure : study.at("measures"))
    outcomes.layout.measures.push_back(
        {measure.at("name"), measure.at("headline"), measure.at("median")});
  for (const ShardJson& block : study.at("blocks")) {
    auto& settings = outcomes.layout.blocks.emplace_back();
    for (const ShardJson& setting : block) {
      auto& values = settings.emplace_back(Setting{setting.at("name")}).values;
      for (const ShardJson& value : setting.at("values"))
        values.push_back(value.is_string() ? SettingValue(value.get<std::string>())
                                           : value.get<double>());
    }
  }
  for (const ShardJson& failure : study.at("failures"))
    outcomes.failures.push_back({whole_number(failure.at("trial")),
                                 whole_number(failure.at("cell")), whole_number(failure.at("arm")),
                                 failure.at("message")});
  for (const ShardJson& trial : study.at("outcomes")) {
    auto& values = outcomes.trials.emplace_back();
    for (const ShardJson& value : trial) values.push_back(outcome_from(value));
  }
  return outcomes;
}

}  // namespace

void write_shard(const std::string& path, const SimulationPart& part) {
  ShardJson file = {{"format", "fission-shard"},
                    {"format_version", shard_version},
                    {"version", part.version},
                    {"study", part.study},
                    {"seed", part.seed},
                    {"level", part.level},
                    {"fingerprint", part.fingerprint},
                    {"shard", part.shard.index + 1},
                    {"shards", part.shard.count}};
  for (const StudyOutcomes& outcomes : part.outcomes)
    file["studies"].push_back(study_json(outcomes));
  const std::string sum = checksum(file.dump());
  file["checksum"] = sum;
  write_file(path, file.dump() + '\n');
}

SimulationPart read_shard(const std::string& path) {
  const std::string name = display_name(path);
  try {
    ShardJson file = parse_shallow_json(read_file(path));
    if (!file.is_object() || file.value("format", "") != "fission-shard")
      throw FileError("{} is not a shard. Give the files that fission simulate --shard wrote",
                      name);
    if (file.at("format_version") != shard_version) {
      throw FileError("{} has format version {}, but this fission reads up to {}. Upgrade fission",
                      name, file.at("format_version").dump(), shard_version);
    }
    const std::string sum = file.at("checksum");
    file.erase("checksum");
    if (checksum(file.dump()) != sum)
      throw FileError("{} has changed since it was written. Run its shard again", name);
    SimulationPart part{file.at("version"),
                        file.at("study"),
                        whole_number(file.at("seed")),
                        file.at("level"),
                        file.at("fingerprint"),
                        {whole_number(file.at("shard")) - 1, whole_number(file.at("shards"))}};
    for (const ShardJson& study : file.at("studies")) part.outcomes.push_back(study_from(study));
    return part;
  } catch (const ShardJson::exception&) {
    throw FileError("{} is cut short, damaged or not a shard. Run its shard again", name);
  }
}

}  // namespace fission::io
