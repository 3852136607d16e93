#include "io/tables/sheet_grid.hpp"

#include <algorithm>

#include "fission/layout.hpp"
#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/csv.hpp"

namespace fission::io {

void SheetGrid::take_room(std::size_t bytes) {
  bytes_ += bytes + sizeof(Cell);
  if (bytes_ > 2 * max_sheet_bytes)
    throw FileError("{} unpacks to over {} GB. Save it as CSV", file_, max_sheet_bytes >> 30U);
}

void SheetGrid::add(SheetPlace place, std::string text) {
  take_room(text.size());
  if (rows_.empty() || rows_.back().number != place.row) rows_.push_back({place.row});
  Row& row = rows_.back();
  row.has_numbers = row.has_numbers || parse_plain_number(text);
  row.cells.emplace_back(place.column, std::move(text));
  columns_.insert(place.column);
}

std::size_t SheetGrid::merge(SheetPlace first, SheetPlace last) {
  auto row = std::ranges::lower_bound(rows_, first.row, {}, &Row::number);
  if (row == rows_.end() || row->number != first.row) return 0;
  const auto source = std::ranges::lower_bound(row->cells, first.column, {}, &Cell::first);
  if (source == row->cells.end() || source->first != first.column) return 0;
  const std::string text = source->second;
  const std::size_t right = row->has_numbers ? last.column : first.column;
  std::size_t filled = 0;
  for (; row != rows_.end() && row->number <= last.row; ++row) {
    for (auto column = columns_.find(first.column); column != columns_.end() && *column <= right;
         ++column) {
      take_room(text.size());
      const auto cell = std::ranges::lower_bound(row->cells, *column, {}, &Cell::first);
      if (cell != row->cells.end() && cell->first == *column) continue;
      row->cells.emplace(cell, *column, text);
      ++filled;
    }
  }
  return filled;
}

std::string SheetGrid::csv() const {
  if (rows_.size() * columns_.size() > most_dense_cells)
    throw FileError("{}: the sheet spans over {} cells. Clear any stray ones", file_,
                    most_dense_cells);
  std::string text;
  std::size_t line = 1;
  for (const Row& row : rows_) {
    text.append(row.number - std::exchange(line, row.number), '\n');
    auto cell = row.cells.begin();
    for (const std::size_t column : columns_) {
      if (cell != row.cells.end() && cell->first == column)
        append_quoted_if_needed(text, (cell++)->second, ',');
      text += ',';
    }
    text.pop_back();
  }
  return text;
}

}  // namespace fission::io
