#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "commands/option.hpp"
#include "commands/rows.hpp"
#include "commands/seed_marks.hpp"
#include "commands/value.hpp"
#include "commands/words.hpp"
#include "fission/summary.hpp"

namespace fission::commands {

/// Where a command's data came from, so that its result can speak in the user's terms.
struct Source {
  FrontEnd front_end = FrontEnd::program;
  Labels labels{};
  /// Each row's place in the user's table, from 0. May be empty if no row was dropped.
  std::vector<std::size_t> rows{};
  std::size_t rows_dropped = 0;
  std::vector<Warning> notes{};  ///< What was noticed while the data were read.
  SeedMarks seed_marks{};
  Given given{};

  std::size_t place(std::size_t row) const { return rows.empty() ? row : rows.at(row); }
  /// Places, as the front end counts them.
  Value as_indices(std::span<const std::size_t> places) const;
  /// The notes, then these, with the user's numbers for rows and the user's names for options.
  std::vector<Warning> restated(std::span<const Warning> warnings) const;
};

/// What a command gives to every front end.
struct Outcome {
  Record fields{};
  Record details{};  ///< Fields that are too long to print, which only Python and R get.
  Rows rows{};
  std::vector<Warning> warnings{};
  std::string summary{};  ///< All of it, as text for a terminal.
  std::string caption{};  ///< What the rows cover, for when they are shown alone.

  /// The fields, with `version`, `warnings` and `warning_codes`.
  Record fields_and_warnings() const;
};

/// An outcome with the library's own result, for drawing.
template <class Result>
struct Analysis : Outcome {
  std::shared_ptr<const Result> result{};
  Labels labels{};
};

/// What every analysis reports.
struct Heading {
  std::string_view command{};
  std::uint64_t seed = 0;
  std::optional<Family> family{};
  std::string rule{};
  std::optional<double> fraction{};
  std::optional<double> level{};
  std::size_t n = 0;
  Nuisance nuisance{};
  bool preview = false;
  Guarantee guarantee = Guarantee::exact;
  std::string covers{};
  bool carved = false;
};

/// Gives the outcome its first fields, its warnings and its caption. Returns its summary's labels.
Labels begin_outcome(Outcome& outcome, const Heading& heading, const Source& source,
                     std::span<const Warning> warnings);

/// Screening advises clusters before it is known whether they are given, or apply at all.
void forget_cluster_advice(std::vector<Warning>& warnings);

void add_nuisance(Record& fields, const Nuisance& nuisance);
std::string caption(const std::string& covers, Guarantee guarantee, std::uint64_t seed);

}  // namespace fission::commands
