#include "fission/rules.hpp"

#include <fmt/format.h>

#include <memory>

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
  const auto rules = std::make_shared<const std::vector<RuleDescription>>(
      arguments.name.empty() ? rule_descriptions() : std::vector{describe_rule(arguments.name)});
  std::vector<std::vector<std::string>> grid = {{"rule", "X", "unknown", "pieces"}};
  for (const RuleDescription& rule : *rules) {
    grid.push_back({std::string(rule.name), std::string(rule.data), std::string(rule.unknown),
                    rule.independent ? "independent" : "dependent"});
  }
  commands::Outcome outcome;
  outcome.fields.add("command", "rules");
  outcome.rows.add("rule", rules, &RuleDescription::name)
      .add("data", rules, &RuleDescription::data)
      .add("unknown", rules, &RuleDescription::unknown)
      .add("draw", rules, &RuleDescription::draw)
      .add("selection", rules, &RuleDescription::selection)
      .add("inference",
           [rules](std::size_t k) {
             const RuleDescription& rule = (*rules)[k];
             return rule.inference.empty() ? rule.selection : rule.inference;
           })
      .add("fraction", rules, &RuleDescription::fraction)
      .add("independent", rules, &RuleDescription::independent);
  outcome.summary =
      arguments.name.empty()
          ? text::grid(grid, 4) + "\nFor one rule's laws and flags: fission rules NAME\n"
          : explanation(rules->front());
  write_result(arguments.output, outcome);
}

}  // namespace

Command rules_command() {
  const auto arguments = std::make_shared<RulesCall>();
  return {"rules",
          "List the splitting rules, or explain one",
          "fission rules bernoulli",
          {{"Rule",
            {value("name", "NAME", &arguments->name, "The rule to explain")
                 .spelled({.program = "name"})}},
           arguments->output.group()},
          [arguments](const Given& /*given*/) { run(*arguments); }};
}

}  // namespace fission::cli
