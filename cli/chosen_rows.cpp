#include "cli/chosen_rows.hpp"

#include <algorithm>

#include "io/error.hpp"
#include "io/tables/cells.hpp"

namespace fission::cli {
namespace {

std::vector<std::size_t> listed_rows(const std::vector<std::string>& lists, std::size_t count) {
  std::vector<std::size_t> rows;
  for (const std::string& item : items(lists)) {
    const std::size_t dash = item.find('-', 1);
    const std::size_t first = whole_number("rows", item.substr(0, dash));
    const std::size_t last =
        whole_number("rows", dash == std::string::npos ? item : item.substr(dash + 1));
    if (first < 1 || last < first || last > count) {
      throw InvalidArgument("rows",
                            fmt::format("holds {}, but the rows run from 1 to {}", item, count));
    }
    for (std::size_t row = first; row <= last; ++row) rows.push_back(row - 1);
  }
  return rows;
}

std::vector<std::size_t> marked_rows(const io::Table& table, const std::string& name) {
  const std::size_t column = table.find("where", name);
  const std::vector<std::string> cells = table.categories({&column, 1})[0];
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const std::string cell = io::lower_case(cells[row]);
    if (cell == "1" || cell == "true" || cell == "yes") {
      rows.push_back(row);
    } else if (cell != "0" && cell != "false" && cell != "no" && !cell.empty()) {
      throw io::FileError("{}: '{:.60}' must be 1 or 0, true or false, or yes or no",
                          table.locate(row, column), cells[row]);
    }
  }
  if (rows.empty())
    throw io::FileError("{}: no row is marked. Mark some with 1", table.locate({}, column));
  return rows;
}

}  // namespace

void ChosenRows::store_from(Options& options) {
  store(options, "rows", &rows);
  store(options, "where", &where);
}

std::string ChosenRows::flag() const {
  if (!rows.empty() && !where.empty())
    throw InvalidArgument("rows", "and --where are both given. Give one of them");
  if (!where.empty()) return "where";
  return rows.empty() ? "" : "rows";
}

std::vector<std::size_t> ChosenRows::in(const io::Table& table) const {
  if (flag() == "where") return marked_rows(table, where);
  std::vector<std::size_t> found = listed_rows(
      rows.empty() ? std::vector{fmt::format("1-{}", table.rows())} : rows, table.rows());
  std::ranges::sort(found);
  return found;
}

}  // namespace fission::cli
