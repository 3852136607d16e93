#include "io/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/cells.hpp"

namespace fission::io {
namespace {

/// Apostrophes that the text has already are looked past, so that guarding can be undone.
bool needs_guard(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of('\''), text.size()));
  return text.size() > 1 && text.find_first_of("=+-@\t\r") == 0 && !parse_plain_number(text);
}

}  // namespace

void append_quoted(std::string& out, std::string_view cell) {
  if (cell.find_first_of(",;\"\t\r\n") == std::string_view::npos) {
    out += cell.empty() ? "NA" : cell;
    return;
  }
  out += '"';
  for (const char letter : cell) out.append(letter == '"' ? 2 : 1, letter);
  out += '"';
}

std::string csv_number(double value) {
  if (std::isnan(value)) return "NA";
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  return fmt::format("{}", value);
}

std::string guarded(std::string_view text) {
  return fmt::format("{}{}", needs_guard(text) ? "'" : "", text);
}

std::string unguarded(std::string_view text) {
  return std::string(text.starts_with('\'') && needs_guard(text) ? text.substr(1) : text);
}

void CsvColumns::add(const std::string& name, std::vector<std::string> cells) {
  cells.insert(cells.begin(), name);
  columns_.push_back(std::move(cells));
}

std::string CsvColumns::text() const {
  std::string out;
  for (std::size_t i = 0; !columns_.empty() && i < columns_[0].size(); ++i) {
    for (const auto& column : columns_) {
      append_quoted(out, guard_ == Guard::on ? guarded(column[i]) : column[i]);
      out += ',';
    }
    out.back() = '\n';
  }
  return out;
}

}  // namespace fission::io
