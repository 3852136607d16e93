#include "cli/output.hpp"

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <nlohmann/json.hpp>

#include "fission/text.hpp"
#include "io/error.hpp"
#include "io/files.hpp"
#include "io/folders/split_folder.hpp"
#include "io/outputs.hpp"
#include "io/rows.hpp"

namespace fission::cli {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const commands::Value& value);

struct JsonMaker {
  template <class Plain>
  Json operator()(const Plain& plain) const {
    if constexpr (std::is_constructible_v<Json, Plain>) return plain;
    return {};
  }
  Json operator()(const commands::Array& array) const {
    const auto line = [&](std::size_t count, std::ptrdiff_t start, std::ptrdiff_t step) {
      Json items = Json::array();
      for (std::ptrdiff_t k = 0; k < static_cast<std::ptrdiff_t>(count); ++k)
        std::visit([&](const auto* data) { items.push_back(data[start + k * step]); }, array.data);
      return items;
    };
    if (!array.columns) return line(array.rows, 0, array.row_stride);
    Json rows = Json::array();
    for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(array.rows); ++i)
      rows.push_back(line(*array.columns, i * array.row_stride, array.column_stride));
    return rows;
  }
  Json operator()(const commands::List& list) const {
    Json items = Json::array();
    for (const commands::Value& item : list) items.push_back(to_json(item));
    return items;
  }
  Json operator()(const commands::Record& record) const {
    Json object = Json::object();
    for (std::size_t k = 0; k < record.names.size(); ++k)
      object[record.names[k]] = to_json(record.values[k]);
    return object;
  }
};

Json to_json(const commands::Value& value) { return std::visit(JsonMaker(), value.content); }

std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace);
}

/// Whether `path` is `input`, or one of the files that make up the split folder `input`.
bool is_part_of(const std::filesystem::path& input, const std::string& path) {
  std::error_code ignored;
  return std::filesystem::equivalent(input, path, ignored) ||
         std::ranges::any_of(io::split_folder_files, [&](const char* name) {
           return std::filesystem::equivalent(input / name, path, ignored);
         });
}

void check_target(const std::string& flag, const std::string& path,
                  std::span<const std::string> inputs) {
  for (const std::string& input : inputs) {
    if (!input.empty() && is_part_of(input, path))
      throw InvalidArgument(flag, "would overwrite the input " + input + ". Name another file");
  }
  io::reserve_output(flag, path);
  // Finding this out after a look has been logged would be too late.
  if (!std::filesystem::is_directory(std::filesystem::absolute(path).parent_path()))
    throw io::FileError("cannot write {}: its folder does not exist", path);
}

}  // namespace

OptionGroup OutputOptions::group(Reports reports) {
  OptionGroup group = {
      "Output",
      {choice("format", &format,
              {{"table", Format::table}, {"csv", Format::csv}, {"json", Format::json}},
              "For reading, or for programs. Default: {}"),
       value("output", "FILE", &path, "Write the result here, not to standard output"),
       flag("quiet", &quiet, "Print only errors to standard error")}};
  if (reports == Reports::offered)
    group.add(value("report", "FILE", &report, "Also draw it, as one HTML page"));
  return group;
}

void OutputOptions::check_against(std::span<const std::string> inputs) const {
  check_target("output", path, inputs);
  if (report.empty()) return;
  check_target("report", report, inputs);
  namespace fs = std::filesystem;
  if (fs::weakly_canonical(fs::absolute(report)) == fs::weakly_canonical(fs::absolute(path)))
    throw InvalidArgument("report", "goes where the result does. Name another file");
}

void OutputOptions::warn(std::span<const Warning> warnings) const {
  if (quiet) return;
  for (const Warning& warning : warnings) {
    std::cerr << "note: " << text::printable(warning.message) << '\n';
  }
}

void write_result(const OutputOptions& options, const commands::Outcome& outcome) {
  options.warn(outcome.warnings);
  if (options.format == Format::table) return io::write_file(options.path, outcome.summary);
  if (options.format == Format::json) {
    return io::write_json_rows(options.path, json_text(to_json(outcome.fields_and_warnings())),
                               outcome.rows, [](std::string_view text) { return json_text(text); });
  }
  if (!outcome.caption.empty()) options.warn(std::vector<Warning>{{"caption", outcome.caption}});
  io::write_csv_rows(options.path, outcome.rows);
}

}  // namespace fission::cli
