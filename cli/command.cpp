#include "cli/command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "commands/option_names.hpp"
#include "fission/error.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/records.hpp"

namespace fission::cli {
namespace {

/// Each takes a flag's text into a target of its type.
struct Assignment {
  const Option& option;
  const std::string& text;

  [[noreturn]] void refuse(std::string_view wanted) const {
    throw InvalidArgument(option.name, fmt::format("is '{}', but must be {}", text, wanted));
  }

  void operator()(std::monostate /*none*/) const {}
  void operator()(bool* target) const { *target = !option.is_on(); }
  void operator()(std::vector<std::string>* target) const { target->push_back(text); }
  void operator()(std::string* target) const {
    if (text.empty()) throw InvalidArgument(option.name, "is empty, but needs a value");
    *target = text;
  }
  void operator()(double* target) const {
    const auto number = io::parse_plain_number(text);
    if (!number) refuse("a number");
    *target = *number;
  }
  void operator()(std::vector<double>* target) const {
    for (const std::string& item : items({text})) Assignment{option, item}(&target->emplace_back());
  }
  template <class Whole>
  void operator()(Whole* target) const {
    const char* end = text.data() + text.size();
    const auto [stop, status] = std::from_chars(text.data(), end, *target);
    if (stop != end || status != std::errc()) refuse("a whole number from 0 to below 2^53");
  }
  template <class Value>
  void operator()(std::optional<Value>* target) const {
    (*this)(&target->emplace());
  }
};

}  // namespace

Option* find(Options& options, std::string_view name) {
  for (OptionGroup& group : options) {
    const auto found = std::ranges::find(group.options, name, &Option::name);
    if (found != group.options.end()) return &*found;
  }
  return nullptr;
}

void store(Options& options, std::string_view name, Option::Target target) {
  if (Option* option = find(options, name)) option->target = target;
}

void assign(const Option& option, const std::string& text) {
  if (option.parse) return option.parse(text);
  std::visit(Assignment{option, text}, option.target);
}

std::size_t whole_number(const std::string& flag, const std::string& text) {
  std::size_t number = 0;
  Assignment{{flag}, text}(&number);
  return number;
}

std::vector<std::string> items(const std::vector<std::string>& lists) {
  std::vector<std::string> found;
  for (const std::string& text : lists) {
    for (io::RecordReader records(text, ','); records.next();) {
      found.insert(found.end(), records.fields().begin(), records.fields().end());
    }
  }
  return found;
}

std::string flag_name(std::string field) {
  if (field == "pieces") return "SOURCE";
  field = commands::OptionNames().of(field);
  std::ranges::replace(field, '_', '-');
  return field[0] >= 'a' ? "--" + field : field;
}

}  // namespace fission::cli
