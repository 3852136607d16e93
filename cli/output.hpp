#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "fission/error.hpp"
#include "fission/inference.hpp"
#include "fission/nuisance.hpp"
#include "fission/rules.hpp"
#include "fission/summary.hpp"
#include "io/rows.hpp"

namespace fission::cli {

using Json = nlohmann::ordered_json;

enum class Format { table, csv, json };

enum class Reports { none, offered };

struct OutputOptions {
  Format format = Format::table;
  std::string path = "-";
  std::string report{};
  bool quiet = false;

  OptionGroup group(Reports reports = Reports::none);
  /// Refuses to write over an input.
  void check_against(std::span<const std::string> inputs) const;
  void warn(std::span<const Warning> warnings) const;
};

Json or_null(const std::optional<double>& value);
// These add to a result's fields.
void add_nuisance(Json& fields, const Nuisance& nuisance);
void add_rule(Json& fields, const Rule& rule);

std::string caption(const std::string& covers, Guarantee guarantee, std::uint64_t seed);

/// Writes a result in the chosen format. `fields` holds `rows`, and gains the warnings. CSV has
/// only the rows, so `caption`, which says what they cover, then goes to standard error.
void write_result(const OutputOptions& options, const std::string& table, Json fields,
                  std::span<const Warning> warnings, const std::string& caption);
/// The same, for rows that may be too many to hold as text.
void write_result(const OutputOptions& options, const std::string& table, Json fields,
                  const io::Rows& rows, std::span<const Warning> warnings,
                  const std::string& caption);

}  // namespace fission::cli
