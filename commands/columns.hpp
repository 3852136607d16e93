#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "commands/words.hpp"
#include "fission/error.hpp"
#include "fission/matrix.hpp"

namespace fission::commands {

inline constexpr std::size_t max_levels = 2000;

/// What a column's numbers measure, if they are times.
struct TimeScale {
  enum class Kind : std::uint8_t { none, dates, durations };
  Kind kind = Kind::none;  ///< Dates count from 1970-01-01, in UTC.
  double per_day = 1;      ///< Only R has other units than the day.
};

/// A column of the user's table, from any front end.
struct TableColumn {
  std::string name{};
  /// Numbers, or a factor's places in `levels`. NaN where missing. A basis has several columns.
  MatrixView values{};
  std::vector<std::string> levels{};
  bool named = false;     ///< The user asked for this very column, so it is no mere identifier.
  bool unheaded = false;  ///< Its name is made up, as for the row numbers that R and pandas write.
  TimeScale time{};

  bool is_factor() const { return !levels.empty(); }
};

struct ScreenRequest {
  std::size_t rows = 0;
  std::span<const TableColumn> candidates{};
  std::span<const TableColumn> required{};      ///< The response and the parts of its law.
  std::span<const std::size_t> skipped_rows{};  ///< Left out whatever they hold, and not counted.
  bool may_drop_rows = true;
  FrontEnd front_end = FrontEnd::program;
};

struct Screening {
  std::vector<std::size_t> columns{};  ///< The candidates that stay.
  std::vector<std::size_t> rows{};     ///< Those that are complete in them, if rows may be dropped.
};

/// Leaves out empty columns, identifiers and constants, and then the rows with gaps in the rest.
/// Each loss gets a note. A column of one number with no gaps stays, for selection to pass over.
/// Throws `DataError` for "table" if no row is left, and for "candidates" if a factor is too large.
Screening screen(const ScreenRequest& request, std::vector<Warning>& notes);

}  // namespace fission::commands
