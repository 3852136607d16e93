#include "io/csv.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/cells.hpp"

namespace fission::io {

std::string csv_number(double value) {
  if (std::isnan(value)) return "NA";
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  return fmt::format("{}", value);
}

std::string csv_text(std::string_view text) {
  const bool formula =
      text.size() > 1 && text.find_first_of("=+-@\t\r") == 0 && !parse_plain_number(text);
  std::string cell = formula ? "'" : "";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return text.find_first_of(",;\"\t\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
}

}  // namespace fission::io
