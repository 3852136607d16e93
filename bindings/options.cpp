#include <array>

#include "bindings/calls.hpp"
#include "commands/command_options.hpp"
#include "commands/option_names.hpp"

namespace fission::bindings {
namespace {

using commands::Option;

const char* kind_name(Option::Kind kind) {
  constexpr std::array names = {"flag", "number", "whole",  "word", "numbers",
                                "list", "known",  "column", "other"};
  return names.at(static_cast<std::size_t>(kind));
}

/// For each command, the options that have help for the packages. Those that are `plain` are
/// passed on just as the user gave them.
Record list_options(const Arguments& call) {
  Record all;
  for (const auto& [command, groups] : commands::declared_options()) {
    const commands::OptionNames names{call.front_end(), command, "`"};
    Record options;
    for (const commands::OptionGroup& group : groups) {
      for (const Option& option : group.options) {
        if (option.help.empty()) continue;
        options.add(option.name_in(call.front_end()), Record()
                                                          .add("key", option.name)
                                                          .add("kind", kind_name(option.kind))
                                                          .add("words", option.words)
                                                          .add("default", option.fallback)
                                                          .add("help", names.in(option.help))
                                                          .add("plain", option.is_bound()));
      }
    }
    all.add(command, std::move(options));
  }
  return all;
}

const char* link_name(Link link) {
  switch (link) {
    case Link::identity:
      return "identity";
    case Link::log:
      return "log";
    case Link::logit:
      return "logit";
  }
  return "";
}

/// What the packages need to know of each family, so that they name none.
Record list_families(const Arguments& /*call*/) {
  Record all;
  for (const auto& [name, family] : commands::families()) {
    const FamilyTraits& own = traits(family);
    all.add(name, Record()
                      .add("link", link_name(own.link))
                      .add("has_trials", own.has_trials())
                      .add("least_squares", own.least_squares));
  }
  return all;
}

/// A message, as this language's user would read it.
Record spell_message(const Arguments& call) {
  const commands::OptionNames names{call.front_end()};
  return Record().add("messages",
                      column_of(call.get<std::vector<std::string>>("messages"),
                                [&](const std::string& text) { return names.in(text); }));
}

}  // namespace

Calls option_calls() {
  return {{"options", list_options}, {"families", list_families}, {"spell", spell_message}};
}

}  // namespace fission::bindings
