#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "fission/error.hpp"
#include "fission/matrix.hpp"
#include "io/design.hpp"
#include "io/tables/table.hpp"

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

/// Drops, and counts, the rows that lack a predictor or a value in a `required` column.
Design make_design(const Table& table, const PredictorChoice& choice,
                   std::span<const std::size_t> required, std::vector<Warning>& warnings);

}  // namespace fission::io
