#include "commands/option.hpp"

#include <algorithm>

namespace fission::commands {
namespace {

/// Takes an option's kind and default from its target.
struct TargetReader {
  Option& option;

  void operator()(std::monostate /*none*/) const {}
  void operator()(const bool* on) const { set(Option::Kind::flag, *on); }
  void operator()(const std::string* text) const {
    set(Option::Kind::word, text->empty() ? Value() : *text);
  }
  void operator()(const std::vector<double>* /*numbers*/) const { set(Option::Kind::numbers, {}); }
  void operator()(const std::vector<std::string>* /*names*/) const { set(Option::Kind::list, {}); }
  template <class Number>
  void operator()(const Number* number) const {
    set(std::is_integral_v<Number> ? Option::Kind::whole : Option::Kind::number,
        *number == 0 ? Value() : *number);
  }
  template <class Number>
  void operator()(const std::optional<Number>* number) const {
    const Number held = number->value_or(0);
    (*this)(&held);
  }

  void set(Option::Kind kind, Value fallback) const {
    option.kind = kind;
    option.fallback = std::move(fallback);
  }
};

}  // namespace

Option Option::spelled(Spelling spellings) const {
  Option made = *this;
  made.spelling = std::move(spellings);
  return made;
}

Option Option::defaulting_to(Value value) const {
  Option made = *this;
  made.fallback = std::move(value);
  return made;
}

std::string Option::name_in(FrontEnd front_end) const {
  if (front_end != FrontEnd::program) {
    const std::string& own = front_end == FrontEnd::python ? spelling.python : spelling.r;
    return own.empty() ? name : own;
  }
  if (!spelling.program.empty()) return spelling.program;
  std::string flag = "--" + name;
  std::ranges::replace(flag, '_', '-');
  return flag;
}

OptionGroup& OptionGroup::add(Option option) {
  options.push_back(std::move(option));
  return *this;
}

OptionGroup& OptionGroup::add(const std::vector<Option>& more) {
  options.insert(options.end(), more.begin(), more.end());
  return *this;
}

Option data(std::string name, std::string placeholder, std::string brief, std::string help,
            Option::Kind kind) {
  return {std::move(name), kind, std::move(placeholder), std::move(brief), std::move(help)};
}

Option column(std::string name, std::string brief, std::string help) {
  return data(std::move(name), "COL", std::move(brief), std::move(help), Option::Kind::column);
}

Option list(std::string name, std::string brief, std::string help) {
  return data(std::move(name), "A,B", std::move(brief), std::move(help), Option::Kind::list);
}

Option value(std::string name, std::string placeholder, Option::Target target, std::string brief,
             std::string help) {
  Option made = data(std::move(name), std::move(placeholder), std::move(brief), std::move(help));
  made.target = target;
  std::visit(TargetReader{made}, target);
  return made;
}

Option flag(std::string name, bool* target, std::string brief, std::string help) {
  return value(std::move(name), "", target, std::move(brief), std::move(help));
}

Option parsed(std::string name, std::string placeholder,
              std::function<void(const std::string&)> parse, std::string brief, std::string help) {
  Option made = data(std::move(name), std::move(placeholder), std::move(brief), std::move(help),
                     Option::Kind::word);
  made.parse = std::move(parse);
  return made;
}

bool Given::operator()(std::string_view name) const {
  return names.contains(name) || names.contains(message(name, "_column")) ||
         (name == "sigma" && names.contains("ivar_column"));
}

}  // namespace fission::commands
