#include "fission/rules.hpp"

#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"
#include "cli/output.hpp"
#include "fission/text.hpp"

namespace fission::cli {
namespace {

struct RulesCall {
  std::string name{};
  OutputOptions output{};
};

/// The flags of `fission split` that the rule reads.
std::string flags_of(const RuleDescription& rule) {
  std::string flags = "--fraction";
  for (const std::string_view field : rule.fields) {
    const bool thinning = rule.reads("shares") && (field == "shares" || field == "folds");
    if (!thinning && field != "categories") flags += " " + flag_name(std::string(field));
  }
  return flags;
}

std::string explanation(const RuleDescription& rule) {
  using text::paragraph;
  std::string out = fmt::format("The {} rule\n\n", rule.name);
  out += paragraph("X:         ", fmt::format("{}, with unknown {}", rule.data, rule.unknown));
  out += paragraph("Draw:      ", rule.draw);
  if (rule.inference.empty()) {
    out += paragraph("A fold:    ", rule.selection);
  } else {
    out += paragraph("f:         ", rule.selection) + paragraph("g given f: ", rule.inference);
  }
  out += paragraph("Pieces:    ", rule.independent ? "independent"
                                                   : "dependent, so inference must condition on f");
  return out + paragraph("Fraction:  ", rule.fraction) + paragraph("Flags:     ", flags_of(rule));
}

void run(const RulesCall& arguments) {
  const auto rules =
      arguments.name.empty() ? rule_descriptions() : std::vector{describe_rule(arguments.name)};
  Json fields = {{"command", "rules"}};
  std::vector<std::vector<std::string>> grid = {{"rule", "X", "unknown", "pieces"}};
  for (const RuleDescription& rule : rules) {
    grid.push_back({std::string(rule.name), std::string(rule.data), std::string(rule.unknown),
                    rule.independent ? "independent" : "dependent"});
    fields["rows"].push_back(
        {{"rule", rule.name},
         {"data", rule.data},
         {"unknown", rule.unknown},
         {"draw", rule.draw},
         {"selection", rule.selection},
         {"inference", rule.inference.empty() ? rule.selection : rule.inference},
         {"fraction", rule.fraction},
         {"independent", rule.independent}});
  }
  const std::string table =
      arguments.name.empty()
          ? text::grid(grid, 4) + "\nFor one rule's laws and flags: fission rules NAME\n"
          : explanation(rules[0]);
  write_result(arguments.output, table, std::move(fields), {}, "");
}

}  // namespace

Command rules_command() {
  const auto arguments = std::make_shared<RulesCall>();
  return {"rules",
          "List the splitting rules, or explain one",
          "fission rules bernoulli",
          {{"Rule", {value("name", "NAME", arguments->name, "The rule to explain")}},
           arguments->output.group()},
          [arguments] { run(*arguments); }};
}

}  // namespace fission::cli
