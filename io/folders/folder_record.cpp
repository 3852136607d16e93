#include "io/folders/folder_record.hpp"

#include <zlib.h>

#include <nlohmann/json.hpp>
#include <set>
#include <type_traits>

#include "commands/options.hpp"
#include "fission/random.hpp"
#include "fission/version.hpp"
#include "io/error.hpp"
#include "io/shallow_json.hpp"

namespace fission::io {
namespace {

using Json = nlohmann::ordered_json;

constexpr int newest_format = 2;

/// A folder stays at version 1 if it can, so that release 0.1 opens it.
bool needs_version_2(const commands::SplitRecord& split) {
  const SeriesLaw& series = split.setting.series;
  return split.by_residuals() || series.correlation != 0 || series.period > 0 || series.df;
}

// Whatever is not set is null, and is left out of the file.

template <class Value>
Json encode(const Value& value) {
  return value;
}
template <class Value>
Json encode(const std::optional<Value>& value) {
  return value ? encode(*value) : Json();
}
template <class Value>
Json encode(const std::vector<Value>& values) {
  return values.empty() ? Json() : Json(values);
}
Json encode(const PerRow& value) {
  return value.shared() ? Json(value[0])
                        : encode(std::vector(value.values().begin(), value.values().end()));
}
Json encode(const Matrix& matrix) {
  Json columns;
  for (std::size_t j = 0; j < matrix.columns(); ++j) {
    columns.push_back(std::vector(matrix.column(j).begin(), matrix.column(j).end()));
  }
  return columns;
}
Json encode(const std::optional<SigmaSource>& source) {
  return source ? Json(to_string(*source)) : Json();
}

template <class Value>
void decode(const Json& json, Value& value) {
  if constexpr (std::is_unsigned_v<Value> && !std::is_same_v<Value, bool>) {
    value = whole_number(json);
  } else {
    json.get_to(value);
  }
}
template <class Value>
void decode(const Json& json, std::optional<Value>& value) {
  decode(json, value.emplace());
}
void decode(const Json& json, PerRow& value) {
  value = json.is_array() ? PerRow(json.get<std::vector<double>>()) : PerRow(json.get<double>());
}
void decode(const Json& json, Matrix& matrix) {
  std::vector<double> values;
  for (const Json& column : json) {
    for (std::size_t i = 0; i < json.size(); ++i) values.push_back(column.at(i).get<double>());
  }
  matrix = Matrix(MatrixView::column_major(values.data(), json.size(), json.size()));
}
void decode(const Json& json, std::optional<SigmaSource>& source) {
  for (const auto known :
       {SigmaSource::given, SigmaSource::per_row, SigmaSource::covariance, SigmaSource::full_model,
        SigmaSource::lasso, SigmaSource::neighbours, SigmaSource::differences}) {
    if (json.get<std::string>() == to_string(known)) source = known;
  }
}

template <class Record, class Visit>
void visit_record(Record& record, Visit visit) {
  visit("rows", record.rows);
  visit("response", record.response);
  visit("selection_columns", record.selection_columns);
  visit("inference_columns", record.inference_columns);
  visit("levels", record.levels);
  visit("law_columns", record.law_columns);
  visit("named_predictors", record.named_by_user);
  visit("factors", record.factors);
  visit("x", record.x);
  visit("tuning_seed", record.split.tuning_seed);
  visit("estimated", record.split.setting.estimated);
  visit("sigma_source", record.split.nuisance.sigma_source);
  visit("offset", record.split.setting.offset);
}

template <class Series, class Visit>
void visit_series(Series& series, Visit visit) {
  visit("correlation", series.correlation);
  visit("correlation_estimated", series.correlation_estimated);
  visit("sequence", series.sequence);
  visit("period", series.period);
  visit("noise_df", series.df);
}

}  // namespace

std::string checksum(std::string_view bytes) {
  const auto crc = crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  return fmt::format("{} bytes, crc32 {:08x}", bytes.size(), crc);
}

std::string format_record(const FolderRecord& record,
                          const std::map<std::string, std::string>& checksums) {
  const commands::SplitRecord& split = record.split;
  Json json = {{"format_version", needs_version_2(split) ? 2 : 1},
               {"written_by", fmt::format("fission {}", version)},
               {"checksums", checksums},
               {"rule", split.rule_name()}};
  const auto writer = [](Json& object) {
    return [&object](const char* name, const auto& value) {
      if (Json encoded = encode(value); !encoded.is_null()) object[name] = std::move(encoded);
    };
  };
  visit_record(record, writer(json));
  visit_fields(split.parameters(), writer(json["parameters"] = Json::object()));
  if (split.nuisance.noise != Noise::model) json["noise"] = to_string(split.nuisance.noise);
  if (!split.nuisance.noise_reason.empty()) json["noise_reason"] = split.nuisance.noise_reason;
  if (needs_version_2(split) && split.by_law()) visit_series(split.setting.series, writer(json));
  if (const commands::ResidualRule* residual = split.by_residuals()) {
    json["family"] = to_string(residual->family);
    writer(json)("clusters", residual->clusters);
    writer(json)("weights", residual->weights);
  }
  // One field a line keeps the file readable when some hold a value for each row.
  std::string text;
  for (const auto& field : json.items()) {
    text += fmt::format("{}\n  \"{}\": {}", text.empty() ? "{" : ",", field.key(),
                        field.value().dump());
  }
  return text + "\n}\n";
}

FolderRecord parse_record(const std::string& text, const std::string& file) {
  FolderRecord record;
  commands::SplitRecord& split = record.split;
  try {
    const Json json = parse_shallow_json(text);
    if (json.at("format_version") != 1 && json.at("format_version") != newest_format) {
      throw FileError(
          "{} has format version {}, but this program reads up to version {}. Use a newer fission",
          file, json.at("format_version").dump(), newest_format);
    }
    const auto reader = [](const Json& object) {
      return [&object](const char* name, auto& value) {
        if (object.contains(name)) decode(object.at(name), value);
      };
    };
    visit_record(record, reader(json));
    RuleParameters parameters;
    visit_fields(parameters, reader(json.at("parameters")));
    split.rule = commands::stored_rule(json.value("rule", ""), parameters);
    split.nuisance.noise = parse_noise(json.value("noise", "model"));
    SeriesLaw& series = split.setting.series;
    visit_series(series, reader(json));
    series.local = split.nuisance.noise == Noise::local;
    if (series.df && !(*series.df >= 1)) throw InvalidArgument("noise_df", "must be at least 1");
    reader(json)("noise_reason", split.nuisance.noise_reason);
    if (split.by_residuals()) {
      auto& residual = std::get<commands::ResidualRule>(split.rule);
      residual.family = commands::meaning_of("family", json.at("family"), commands::families());
      reader(json)("clusters", residual.clusters);
      reader(json)("weights", residual.weights);
      split.nuisance.clusters = std::set(residual.clusters.begin(), residual.clusters.end()).size();
    }
    if (json.at("format_version") == 2 && !needs_version_2(split)) {
      throw FileError(
          "{} has format version 2, for a reason that this program does not know. Use a newer "
          "fission",
          file);
    }
    json.at("checksums").get<std::map<std::string, std::string>>();
  } catch (const Json::exception& error) {
    throw FileError("{} is damaged ({}). Restore it from a copy", file, error.what());
  } catch (const InvalidArgument& error) {
    throw FileError("{} is damaged ({}). Restore it from a copy", file, error.what());
  } catch (const DataError& error) {
    throw FileError("{} is damaged ({}). Restore it from a copy", file, error.what());
  }
  if (record.response.empty() || record.selection_columns.empty() ||
      record.inference_columns.empty()) {
    throw FileError("{} is damaged (it names no response). Restore it from a copy", file);
  }
  split.nuisance.sigma = split.parameters().sigma.common();
  split.nuisance.size = split.parameters().size.common();
  split.nuisance.shape = split.parameters().shape.common();
  split.nuisance.estimated = split.setting.estimated;
  return record;
}

std::string recorded_checksum(const std::string& text, const std::string& name) {
  return parse_shallow_json(text).at("checksums").value(name, "");
}

std::string format_seal(std::uint64_t seed, std::string_view description) {
  return fmt::format("{{\"seed\": {}, \"split.json\": \"{}\"}}\n", seed, checksum(description));
}

std::optional<std::uint64_t> parse_seal(const std::string& text) {
  const Json json = Json::parse(text, nullptr, false);
  if (!json.contains("seed") || !json["seed"].is_number_unsigned() || json["seed"] >= seed_limit)
    return {};
  return json["seed"].get<std::uint64_t>();
}

}  // namespace fission::io
