#include "cli/output.hpp"

#include <filesystem>
#include <iostream>
#include <nlohmann/json.hpp>

#include "fission/text.hpp"
#include "io/csv.hpp"
#include "io/files.hpp"

namespace fission::cli {
namespace {

std::string csv_cell(const Json& value) {
  if (value.is_string()) return io::csv_text(value.get<std::string>());
  if (value.is_number_float()) return io::csv_number(value.get<double>());
  return value.is_null() ? "NA" : value.dump();
}

std::string to_csv(const Json& rows) {
  std::string text;
  if (rows.empty()) return text;
  for (const auto& field : rows.front().items()) text += io::csv_text(field.key()) + ',';
  text.back() = '\n';
  for (const Json& row : rows) {
    for (const Json& value : row) text += csv_cell(value) + ',';
    text.back() = '\n';
  }
  return text;
}

}  // namespace

OptionGroup OutputOptions::group() {
  return {"Output",
          {choice("--format", format,
                  {{"table", Format::table}, {"csv", Format::csv}, {"json", Format::json}},
                  "Default: table"),
           value("--output", "FILE", path, "Write the result here, not to standard output"),
           flag("--quiet", quiet, "Print only errors to standard error")}};
}

void OutputOptions::check_against(std::span<const std::string> inputs) const {
  for (const std::string& input : inputs) {
    std::error_code ignored;
    if (std::filesystem::equivalent(input, path, ignored)) {
      throw InvalidArgument("output", "would overwrite the input " + input + ". Name another file");
    }
  }
}

void OutputOptions::warn(std::span<const Warning> warnings) const {
  if (quiet) return;
  for (const Warning& warning : warnings) {
    std::cerr << "note: " << text::printable(warning.message) << '\n';
  }
}

void write_result(const OutputOptions& options, const std::string& table, Json fields,
                  std::span<const Warning> warnings, const std::string& caption) {
  options.warn(warnings);
  if (options.format == Format::table) return io::write_file(options.path, table);
  if (options.format == Format::csv) {
    options.warn(std::vector<Warning>{{"caption", caption}});
    return io::write_file(options.path, to_csv(fields["rows"]));
  }
  fields["warnings"] = Json::array();
  fields["warning_codes"] = Json::array();
  for (const Warning& warning : warnings) {
    fields["warnings"].push_back(warning.message);
    fields["warning_codes"].push_back(warning.code);
  }
  io::write_file(options.path, fields.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace fission::cli
