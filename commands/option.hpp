#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "commands/value.hpp"
#include "commands/words.hpp"
#include "fission/error.hpp"

namespace fission::commands {

/// The one declaration of an option. The program's flag and help, the bindings' reading, and the
/// packages' defaults and help all come from it.
struct Option {
  enum class Kind {
    flag,
    number,
    whole,
    word,
    numbers,
    list,    ///< Of names. The program's flag may be repeated.
    known,   ///< One number, or in the packages one for each row.
    column,  ///< The program takes a column's name, and the packages its values.
    other,
  };
  using Target = std::variant<std::monostate, bool*, double*, unsigned long*, unsigned long long*,
                              std::optional<double>*, std::optional<unsigned long>*,
                              std::optional<unsigned long long>*, std::string*,
                              std::vector<double>*, std::vector<std::string>*>;
  /// Each is needed only where it is not the name, which the program writes as --the-name.
  struct Spelling {
    std::string program{};
    std::string python{};
    std::string r{};
    std::vector<std::string> library{};  ///< What the library or the bindings also call it.
  };

  std::string name{};  ///< Its key in the bindings.
  Kind kind = Kind::other;
  std::string placeholder{};  ///< For its value in the program's help.
  std::string brief{};        ///< The program's help. {} stands for the default.
  /// The packages' help, in which {word} is one of its values, and --flag another option. Empty if
  /// they lack it, or describe it themselves.
  std::string help{};
  Target target{};                                  ///< Where its value goes.
  std::function<void(const std::string&)> parse{};  ///< Takes text, in place of `target`.
  std::vector<std::string> words{};                 ///< If it takes only these.
  Value fallback{};                                 ///< Its default, if that is one value.
  Spelling spelling{};

  Option spelled(Spelling spellings) const;
  Option defaulting_to(Value value) const;

  /// False for data, which each front end reads in its own way.
  bool is_bound() const { return parse || !std::holds_alternative<std::monostate>(target); }
  /// A flag that is on by default. The program spells it as its opposite.
  bool is_on() const { return fallback.as<bool>() != nullptr && *fallback.as<bool>(); }
  std::string name_in(FrontEnd front_end) const;
};

struct OptionGroup {
  std::string title{};
  std::vector<Option> options{};

  OptionGroup& add(Option option);
  OptionGroup& add(const std::vector<Option>& more);
};
using Options = std::vector<OptionGroup>;

/// Each part is an option, or several.
template <class... Parts>
OptionGroup group(std::string title, const Parts&... parts) {
  OptionGroup made{std::move(title)};
  (made.add(parts), ...);
  return made;
}

/// The kind comes from the target's type, and the default from its value, unless that is 0.
Option value(std::string name, std::string placeholder, Option::Target target, std::string brief,
             std::string help = "");
Option flag(std::string name, bool* target, std::string brief, std::string help = "");
Option parsed(std::string name, std::string placeholder,
              std::function<void(const std::string&)> parse, std::string brief,
              std::string help = "");

// These name or hold data, and so have no target here.
Option column(std::string name, std::string brief, std::string help = "");
Option list(std::string name, std::string brief, std::string help = "");
Option data(std::string name, std::string placeholder, std::string brief, std::string help = "",
            Option::Kind kind = Option::Kind::other);

/// The words for an option's values.
template <class Kind>
using Choices = std::vector<std::pair<std::string, Kind>>;

template <class Kind>
std::vector<std::string> words_of(const Choices<Kind>& choices) {
  return column_of(choices, &std::pair<std::string, Kind>::first);
}

template <class Kind>
Kind meaning_of(std::string_view option, const std::string& word, const Choices<Kind>& choices) {
  for (const auto& [choice, meaning] : choices) {
    if (choice == word) return meaning;
  }
  throw InvalidArgument(std::string(option), message("is '", word, "', but must be one of ",
                                                     joined(words_of(choices), ", ")));
}

/// An option that takes one of a few words.
template <class Target, class Kind = Target>
Option choice(const std::string& name, Target* target, const Choices<Kind>& choices,
              std::string brief, std::string help = "") {
  Option made = parsed(
      name, joined(words_of(choices), "|"),
      [=](const std::string& word) { *target = meaning_of(name, word, choices); }, std::move(brief),
      std::move(help));
  made.words = words_of(choices);
  for (const auto& [word, meaning] : choices) {
    if (*target == meaning) made.fallback = word;
  }
  return made;
}

/// The names of the options that the user gave.
struct Given {
  std::set<std::string, std::less<>> names{};

  /// In any form: "sigma" for --sigma-column too.
  bool operator()(std::string_view name) const;
};

}  // namespace fission::commands
