#include "commands/dates.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>

namespace fission::commands {
namespace {

bool looks_like_packed_date(double value) {
  const double month = std::fmod(std::floor(value / 100), 100);
  const double day = std::fmod(value, 100);
  return value > 1.8e7 && value < 2.2e7 && value == std::floor(value) && month >= 1 &&
         month <= 12 && day >= 1 && day <= 31;
}

const char* unpacking(FrontEnd front_end) {
  if (front_end == FrontEnd::program) return "Write dates as in 2020-04-03.";
  return front_end == FrontEnd::python
             ? "Convert it with pandas.to_datetime(x.astype(int).astype(str))."
             : R"(Convert it with as.Date(as.character(x), "%Y%m%d").)";
}

}  // namespace

void note_packed_dates(const std::string& name, std::span<const double> x, FrontEnd front_end,
                       std::vector<Warning>& notes) {
  if (x.empty() || !std::ranges::all_of(x, looks_like_packed_date)) return;
  notes.push_back({"packed-dates", message("'", name,
                                           "' looks like dates, but was read as plain numbers, "
                                           "which jump at each month's end. ",
                                           unpacking(front_end))});
}

std::string date_text(double days, double utc_offset) {
  namespace chrono = std::chrono;
  const chrono::sys_seconds time(chrono::seconds(std::llround(days * 86400 + utc_offset)));
  const auto midnight = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(midnight);
  const auto seconds = static_cast<int>((time - midnight).count());
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "%04d-%02u-%02u %02d:%02d:%02d",
                static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                static_cast<unsigned>(date.day()), seconds / 3600, seconds / 60 % 60, seconds % 60);
  const std::string whole = text.data();
  return seconds == 0 ? whole.substr(0, whole.find(' ')) : whole;
}

}  // namespace fission::commands
