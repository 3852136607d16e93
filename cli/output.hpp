#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "fission/error.hpp"

namespace fission::cli {

using Json = nlohmann::ordered_json;

enum class Format { table, csv, json };

struct OutputOptions {
  Format format = Format::table;
  std::string path = "-";
  bool quiet = false;

  OptionGroup group();
  /// Refuses to write over an input.
  void check_against(std::span<const std::string> inputs) const;
  void warn(std::span<const Warning> warnings) const;
};

/// Writes a result in the chosen format. `fields` holds `rows`, and gains the warnings. CSV has
/// only the rows, so `caption`, which says what they cover, then goes to standard error.
void write_result(const OutputOptions& options, const std::string& table, Json fields,
                  std::span<const Warning> warnings, const std::string& caption);

}  // namespace fission::cli
