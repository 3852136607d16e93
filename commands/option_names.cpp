#include "commands/option_names.hpp"

#include <algorithm>

#include "commands/command_options.hpp"

namespace fission::commands {
namespace {

constexpr std::string_view ends_of_a_value = " ,;)\n";

/// By its name, its flag, or the library's name for it.
const Option* find_option(std::string_view command, std::string name) {
  std::ranges::replace(name, '-', '_');
  const Option* found = nullptr;
  for (const auto& [owner, groups] : declared_options()) {
    for (const OptionGroup& some : groups) {
      for (const Option& option : some.options) {
        std::string flag = option.spelling.program;
        std::ranges::replace(flag, '-', '_');
        const bool named = option.name == name || flag == "__" + name ||
                           std::ranges::count(option.spelling.library, name) > 0;
        if (named && (found == nullptr || owner == command)) found = &option;
      }
    }
  }
  return found;
}

/// The value that `text` begins with, after its =.
std::string_view leading_value(std::string_view text) {
  if (!text.starts_with('=')) return {};
  text.remove_prefix(1);
  if (text.starts_with('"')) return text.substr(0, text.find('"', 1) + 1);
  text = text.substr(0, text.find_first_of(ends_of_a_value));
  return text.substr(0, text.find_last_not_of(".:") + 1);
}

std::string spell(const Option& option, std::string_view value, FrontEnd front_end) {
  std::string name = option.name_in(front_end);
  if (front_end == FrontEnd::program) return value.empty() ? name : message(name, " ", value);
  const bool python = front_end == FrontEnd::python;
  const char* equals = python ? "=" : " = ";
  if (option.is_on()) return message(name, equals, python ? "False" : "FALSE");
  if (value.empty()) return name;
  const bool number = option.kind != Option::Kind::column && value[0] >= '0' && value[0] <= '9';
  const char* quote = number || value[0] == '"' ? "" : "\"";
  return message(name, equals, quote, value, quote);
}

}  // namespace

const std::vector<std::pair<std::string, Options>>& declared_options() {
  static struct {
    RegressOptions regress{};
    TrendOptions trend{};
    DiscoverOptions discover{};
    SplitRequest split{};
    ThinOptions thin{};
    SimulateOptions simulate{};
    Plan plan{};
    double level = InferenceOptions().level;
  } defaults;
  static const std::vector<std::pair<std::string, Options>> all = {
      {"regress", regress_options(defaults.regress)},
      {"trend", trend_options(defaults.trend)},
      {"discover", discover_options(defaults.discover)},
      {"split", split_options(defaults.split)},
      {"thin", thin_options(defaults.thin)},
      {"simulate", simulate_options(defaults.simulate, defaults.plan)},
      {"estimate", estimate_options(defaults.level)}};
  return all;
}

std::string OptionNames::in(std::string_view text) const {
  std::string out;
  for (std::size_t at = text.find("--"); at != std::string_view::npos; at = text.find("--")) {
    const bool starts_word = at == 0 || text[at - 1] == ' ' || text[at - 1] == '(';
    out += text.substr(0, at);
    text.remove_prefix(at + 2);
    const std::string_view name =
        text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-"));
    const Option* option = starts_word ? find_option(command, std::string(name)) : nullptr;
    if (option == nullptr) {
      out += "--";
      continue;
    }
    text.remove_prefix(name.size());
    const std::string_view value = leading_value(text);
    if (!value.empty()) text.remove_prefix(1 + value.size());
    out += message(mark, spell(*option, value, front_end), mark);
  }
  return out += text;
}

std::string OptionNames::in(const InvalidArgument& error) const {
  return of(error.field()) + " " + in(error.problem());
}

std::string OptionNames::of(const std::string& field) const {
  const Option* option = find_option(command, field);
  return option != nullptr ? spell(*option, "", front_end) : field;
}

std::string with_value(std::string_view flag, std::string_view value) {
  const std::string joined_on = message("=", value);
  const char* quote = leading_value(joined_on) == value ? "" : "\"";
  return message(flag, "=", quote, value, quote);
}

}  // namespace fission::commands
