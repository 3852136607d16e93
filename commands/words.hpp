#pragma once

#include <sstream>
#include <string>
#include <string_view>

namespace fission::commands {

/// Whose user reads the messages. Python counts rows from 0, and the others from 1.
enum class FrontEnd { program, python, r };

inline std::size_t first_index(FrontEnd front_end) { return front_end == FrontEnd::python ? 0 : 1; }

/// How to get a result's whole table.
inline std::string_view table_remedy(FrontEnd front_end) {
  if (front_end == FrontEnd::program) return "--format csv";
  return front_end == FrontEnd::python ? "to_frame()" : "as.data.frame()";
}

/// Only the letters A to Z change.
std::string lower_case(std::string_view text);

template <class... Parts>
std::string message(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

template <class Items>
std::string joined(const Items& items, std::string_view separator) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  std::string_view before;
  for (const auto& item : items) {
    text << before << item;
    before = separator;
  }
  return text.str();
}

/// As printf's %f writes it.
std::string fixed(double value, int decimals);

}  // namespace fission::commands
