#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "commands/command_options.hpp"
#include "commands/options.hpp"

namespace fission::cli {

using commands::choice;
using commands::flag;
using commands::Given;
using commands::Option;
using commands::OptionGroup;
using commands::Options;
using commands::parsed;
using commands::value;

/// Commands describe themselves in this form, so that only main.cpp compiles the parser.
struct Command {
  std::string name;
  std::string description;
  std::string example;
  Options options;  ///< Each must be bound.
  std::function<void(const Given&)> run;
};

Command regress_command();
Command trend_command();
Command discover_command();
Command split_command();
Command thin_command();
Command simulate_command();
Command estimate_command();
Command rules_command();

/// Null if the command has no such option.
Option* find(Options& options, std::string_view name);
/// Says where the value goes of an option that names data, if the command has it.
void store(Options& options, std::string_view name, Option::Target target);

template <class Target, class Kind = Target>
void store(Options& options, const std::string& name, Target* target,
           const commands::Choices<Kind>& choices) {
  find(options, name)->parse = choice(name, target, choices, "").parse;
}

/// Puts a flag's text in the option's target. Throws `InvalidArgument` if it is not of that type.
void assign(const Option& option, const std::string& text);
std::size_t whole_number(const std::string& flag, const std::string& text);

/// The items of comma-separated lists.
std::vector<std::string> items(const std::vector<std::string>& lists);
/// A field of the library as a flag: noise_sigma is --noise-sigma.
std::string flag_name(std::string field);

}  // namespace fission::cli
