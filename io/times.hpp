#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace fission::io {

struct Time {
  std::int64_t day = 0;  ///< Since 1970-01-01.
  double second = 0;     ///< From that day's midnight, in UTC if there is a zone.
  bool zoned = false;
};

/// ISO 8601: a month, a date, or a date with a time and perhaps a zone. A space may stand for the
/// T, and slashes for the date's hyphens.
std::optional<Time> parse_time(std::string_view text);

}  // namespace fission::io
