#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "commands/design.hpp"
#include "io/tables/table.hpp"
#include "io/tables/times.hpp"

namespace fission::io {

inline bool contains(std::span<const std::size_t> columns, std::size_t column) {
  return std::ranges::find(columns, column) != columns.end();
}

/// Which columns of a table are candidates.
struct PredictorChoice {
  std::vector<std::size_t> columns{};
  std::vector<std::size_t>
      named_by_user{};                 ///< Named by the user, so never left out as identifiers.
  std::vector<std::size_t> factors{};  ///< Categories, even if they hold numbers.
  bool closed = false;                 ///< No column beyond `columns` is a candidate by default.
  bool may_drop_rows = true;
  std::vector<std::size_t> skipped_rows{};  ///< Left out whatever they hold, and not counted.
  std::optional<DateOrder> date_order{};
  std::vector<std::vector<std::size_t>> interactions{};  ///< Products of some of `columns`.
  std::vector<std::size_t> only_in_interactions{};
  bool may_be_sparse = false;  ///< If the design suits that layout.
};

/// A design, and where it came from in the table.
struct Design : commands::Design {
  std::vector<std::size_t> rows{};     ///< Those that were kept.
  std::vector<std::size_t> places{};   ///< Each variable's column.
  std::vector<std::size_t> sources{};  ///< For each of the design's columns, its first variable's.
};

/// Drops, and counts, the rows that lack a predictor or a value in a `required` column.
Design make_design(const Table& table, const PredictorChoice& choice,
                   std::span<const std::size_t> required, std::vector<Warning>& warnings);

/// These columns of the design in every row of another table.
Matrix read_new_rows(const Design& design, std::span<const std::size_t> columns, const Table& table,
                     std::optional<DateOrder> date_order);

}  // namespace fission::io
