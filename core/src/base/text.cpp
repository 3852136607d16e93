#include "fission/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/checks.hpp"

namespace fission::text {
namespace {

std::size_t width(std::string_view text) {
  const auto starts_character = [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; };
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

}  // namespace

std::string rounded(double value, int digits) {
  if (std::isnan(value)) return "NA";
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  if (value == 0) return "0";
  const int exponent = static_cast<int>(std::floor(std::log10(std::abs(value))));
  const bool plain = exponent >= -4 && exponent < std::max(digits, 9);
  std::array<char, 64> buffer{};
  digits = std::clamp(digits, 1, 17);
  const auto written =
      std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                    plain ? std::chars_format::fixed : std::chars_format::scientific,
                    plain ? std::max(0, digits - 1 - exponent) : digits - 1);
  return {buffer.data(), written.ptr};
}

std::string percent(double share) { return detail::message(std::round(share * 1e12) / 1e10, "%"); }

std::string printable(std::string_view text) {
  constexpr std::string_view hex = "0123456789abcdef";
  std::string result;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < 0x20 || byte == 0x7F) {
      result += {'\\', 'x', hex[byte / 16], hex[byte % 16]};
    } else {
      result += letter;
    }
  }
  return result;
}

std::string paragraph(std::string_view label, std::string_view text) {
  std::string result(label);
  std::size_t column = width(label);
  for (bool first = true; !text.empty(); first = false) {
    const std::size_t length = std::min(text.find(' '), text.size());
    const std::string word = printable(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
    if (!first && column + 1 + width(word) > 80) {
      column = width(label);
      result += '\n' + std::string(column, ' ');
    } else if (!first) {
      result += ' ';
      ++column;
    }
    result += word;
    column += width(word);
  }
  return result + '\n';
}

std::string grid(const std::vector<std::vector<std::string>>& rows, std::size_t left_columns) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t j = 0; j < row.size(); ++j) {
      widths[j] = std::max(widths[j], width(printable(row[j])));
    }
  }
  std::string result;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t j = 0; j < row.size(); ++j) {
      const std::string cell = printable(row[j]);
      const std::string padding(widths[j] - width(cell), ' ');
      line += j < left_columns ? cell + padding : padding + cell;
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    result += line + '\n';
  }
  return result;
}

}  // namespace fission::text
