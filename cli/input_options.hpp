#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "io/tables/table.hpp"

namespace fission::cli {

/// The flags that say how a file is written, which count matrices take too.
OptionGroup format_group(io::ReadOptions& options);
/// Those, and the flags for a table's header and totals.
OptionGroup reading_group(io::ReadOptions& options);

/// A known parameter of the law, from --NAME or --NAME-column.
struct Known {
  std::optional<double> value{};
  std::string column{};

  bool given() const { return value || !column.empty(); }
};

/// The flags that say which columns play which part, and what is known of the response's law.
struct InputOptions {
  std::string source{};
  std::string response{};
  std::vector<std::string> predictors{};
  std::vector<std::string> exclude{};
  std::vector<std::string> factors{};
  std::vector<std::string> keep{};
  std::string x{};
  std::string offset{};
  std::optional<Family> family{};
  std::string success{};
  std::map<std::string, Known> known{};  ///< By the library's name for the parameter.
  std::string covariance{};
  std::string ivar_column{};
  io::ReadOptions reading{};
  std::string cluster{};
  std::string weights{};
  bool series = false;  ///< The response is a trend's, so its unmeasured rows are dropped.
  std::string mask{};
  Given given{};  ///< Of all the command's flags.

  /// Takes the values of those of these flags that the command has.
  void store_from(Options& options);

  bool gives(const std::string& name) const {
    return (known.contains(name) && known.at(name).given()) ||
           (name == "sigma" && !ivar_column.empty());
  }
  Family family_or_default() const { return family.value_or(StatedLaw().family); }
  /// The response is two labels.
  bool is_binary() const { return traits(family_or_default()).has_trials() && !gives("trials"); }
  io::Table read_table(const Execution& execution, std::vector<Warning>& warnings) const;
  /// With a FITS spectrum's columns where none are named. Throws if there is then no response.
  InputOptions completed_for(const io::Table& table) const;
  /// The first flag given that describes the law, or nothing.
  std::string law_flag() const;
  void validate() const;
  /// Refuses a flag that the family would ignore.
  void check_family(Family chosen) const;
};

}  // namespace fission::cli
