#pragma once

#include <span>
#include <string>
#include <vector>

#include "commands/words.hpp"
#include "fission/error.hpp"

namespace fission::commands {

/// Warns if every number of a series' x looks like a date, as 20200403 does.
void note_packed_dates(const std::string& name, std::span<const double> x, FrontEnd front_end,
                       std::vector<Warning>& notes);

/// From days since 1970 in UTC, to the second, on a clock that is so many seconds ahead of UTC.
std::string date_text(double days, double utc_offset);

}  // namespace fission::commands
