#include "io/times.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace fission::io {
namespace {

class TimeScanner {
 public:
  explicit TimeScanner(std::string_view text) : text_(text) {}

  bool done() const { return text_.empty(); }
  bool sound() const { return sound_; }

  bool skip(std::string_view word) {
    if (!text_.starts_with(word)) return false;
    text_.remove_prefix(word.size());
    return true;
  }
  bool skip_any(std::string_view letters) {
    return !done() && letters.find(text_[0]) != std::string_view::npos && skip(text_.substr(0, 1));
  }
  bool at_digit() const { return !done() && text_[0] >= '0' && text_[0] <= '9'; }

  int number(int fewest_digits, int most_digits, int largest) {
    int value = 0;
    int count = 0;
    for (; count < most_digits && at_digit(); ++count, text_.remove_prefix(1))
      value = 10 * value + (text_[0] - '0');
    sound_ = sound_ && count >= fewest_digits && value <= largest;
    return value;
  }

 private:
  std::string_view text_;
  bool sound_ = true;
};

double scan_clock(TimeScanner& scanner) {
  double second = 3600.0 * scanner.number(1, 2, 24);
  if (!scanner.skip(":")) return second;
  second += 60 * scanner.number(2, 2, 59);
  if (!scanner.skip(":")) return second;
  second += scanner.number(2, 2, 60);
  if (!scanner.skip_any(".,")) return second;
  double fraction = 0;
  double place = 1;
  do {
    fraction = 10 * fraction + scanner.number(1, 1, 9);
    place *= 10;
  } while (scanner.at_digit() && place < 1e18);
  return second + fraction / place;
}

void scan_zone(TimeScanner& scanner, Time& time) {
  scanner.skip(" ");
  time.zoned = scanner.skip_any("Zz") || scanner.skip("UTC") || scanner.skip("GMT");
  if (time.zoned) return;
  const bool east = scanner.skip("+");
  if (!east && !scanner.skip("-")) return;
  double offset = 3600.0 * scanner.number(2, 2, 23);
  if (scanner.skip(":") || scanner.at_digit()) offset += 60 * scanner.number(2, 2, 59);
  time.second += east ? -offset : offset;
  time.zoned = true;
}

}  // namespace

std::optional<Time> parse_time(std::string_view text) {
  namespace chrono = std::chrono;
  TimeScanner scanner(text);
  const int year = scanner.number(4, 4, 9999);
  if (!scanner.skip_any("-/")) return {};
  const auto month = static_cast<unsigned>(scanner.number(1, 2, 12));
  const bool has_day = scanner.skip_any("-/");
  const auto day = static_cast<unsigned>(has_day ? scanner.number(1, 2, 31) : 1);
  const chrono::year_month_day date{chrono::year(year), chrono::month(month), chrono::day(day)};
  if (!date.ok()) return {};
  Time time{.day = chrono::sys_days(date).time_since_epoch().count()};
  if (has_day && scanner.skip_any("Tt ")) {
    time.second = scan_clock(scanner);
    if (time.second >= 86401) return {};
    scan_zone(scanner, time);
  }
  return scanner.done() && scanner.sound() ? std::optional(time) : std::nullopt;
}

}  // namespace fission::io
