#pragma once

#include <string>
#include <string_view>

namespace fission::io {

/// The shortest text that reads back as the same double; NA, Inf and -Inf as R writes them.
std::string csv_number(double value);

/// Quoted if it needs to be. Text that a spreadsheet would run as a formula gets an apostrophe
/// in front.
std::string csv_text(std::string_view text);

}  // namespace fission::io
