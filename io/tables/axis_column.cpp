#include "io/tables/axis_column.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "commands/dates.hpp"
#include "io/error.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/csv.hpp"
#include "io/tables/date_column.hpp"

namespace fission::io {
namespace {

double days_between(const Time& origin, const Time& time) {
  return (static_cast<double>(time.day - origin.day) * 86400 + time.second) / 86400;
}

}  // namespace

AxisColumn::AxisColumn(const Table& table, std::optional<std::size_t> column,
                       std::span<const std::size_t> rows, std::optional<DateOrder> order,
                       std::vector<Warning>& warnings)
    : order_(order) {
  values_.reserve(rows.size());
  if (!column) {
    for (const std::size_t row : rows) values_.push_back(static_cast<double>(row + 1));
    return;
  }
  const Column& source = table.columns()[*column];
  name_ = source.name;
  if (source.word_count > source.number_count &&
      (parse_time(source.first_word) || !is_decorated_number(source.first_word))) {
    read_dates(table, *column, rows);
    return;
  }
  const auto numbers = table.numbers(*column, ". Write dates year first, as in 2020-04-03");
  for (const std::size_t row : rows) values_.push_back(numbers[row]);
  commands::note_packed_dates(name_, values_, commands::FrontEnd::program, warnings);
}

void AxisColumn::read_dates(const Table& table, std::size_t column,
                            std::span<const std::size_t> rows) {
  std::vector<std::string> cells = std::move(table.words({&column, 1})[0]);
  dates_.reserve(rows.size());
  if (!order_) order_ = proven_order(cells);
  for (const std::size_t row : rows) {
    const std::optional<Time> time = parse_time(cells[row], order_);
    if (!time) {
      throw FileError("{}: '{:.60}' {}", table.locate(row, column), cells[row],
                      date_fault(cells[row], order_));
    }
    if (cells[row].find_first_not_of("0123456789") != 4) cells[row] = iso_text(*time);
    if (!origin_) origin_ = Time{.day = time->day, .zoned = time->zoned};
    if (time->zoned != origin_->zoned) {
      throw FileError("{}: only one of '{}' and '{}' has a time zone. Give all times one, or none",
                      table.locate(row, column), cells[row], dates_[0]);
    }
    values_.push_back(days_between(*origin_, *time));
    dates_.push_back(std::move(cells[row]));
  }
  by_date_.resize(rows.size());
  std::iota(by_date_.begin(), by_date_.end(), 0);
  std::ranges::stable_sort(by_date_, {}, [this](std::size_t i) { return values_[i]; });
}

std::string AxisColumn::show(double value) const {
  if (!origin_) return csv_number(value);
  const auto found =
      std::ranges::lower_bound(by_date_, value, {}, [this](std::size_t i) { return values_[i]; });
  return dates_[found == by_date_.end() ? by_date_.back() : *found];
}

double AxisColumn::parse(const std::string& option, const std::string& text) const {
  const std::optional<double> number = parse_plain_number(text);
  const std::optional<Time> time = parse_time(text, order_);
  if (!origin_ && number) return *number;
  if (origin_ && time) return days_between(*origin_, *time);
  throw InvalidArgument(option, fmt::format("holds '{}', but needs {} like those of '{}'", text,
                                            origin_ ? "dates" : "numbers", name_));
}

}  // namespace fission::io
