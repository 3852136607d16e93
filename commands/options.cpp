#include "commands/options.hpp"

#include <algorithm>

namespace fission::commands {
namespace {

/// The options that describe this family's law.
std::vector<std::string_view> options_of(const FamilyTraits& family) {
  if (family.least_squares) return {family.parameter, "covariance", "sigma_estimator"};
  if (family.has_trials()) return {"success", family.parameter};
  return {family.parameter};
}

}  // namespace

void check_conflicts(std::string_view command, const Given& given) {
  struct Conflict {
    std::string_view command;  ///< Empty for all.
    const char* option;
    const char* other;
    const char* problem;
  };
  constexpr auto noise_given = "has nothing to estimate, since the noise is given";
  constexpr auto not_split = "has no meaning with --p-values, which are not split. Leave it out";
  constexpr auto fixed_at_split = "was fixed when the data were split. Leave it out";
  for (const Conflict& conflict : std::initializer_list<Conflict>{
           {"", "covariance", "sigma", "and a sigma are both given. Give one of them"},
           {"", "sigma_estimator", "sigma", noise_given},
           {"", "sigma_estimator", "covariance", noise_given},
           {"", "fraction", "pieces", fixed_at_split},
           {"", "seed", "pieces", fixed_at_split},
           {"", "sigma_estimator", "pieces", fixed_at_split},
           {"regress", "model", "select", "replaces selection. Leave out --select"},
           {"trend", "tune", "lambda", "and --lambda are both given. Give one of them"},
           {"trend", "knots", "tune", "replaces selection. Leave out --tune and --lambda"},
           {"discover", "rows", "method", "replaces selection. Leave out --method"},
           {"discover", "sigma", "p_values", not_split},
           {"discover", "null", "p_values", not_split}}) {
    if ((conflict.command.empty() || conflict.command == command) && given(conflict.option) &&
        given(conflict.other))
      throw InvalidArgument(conflict.option, conflict.problem);
  }
}

Choices<Family> families(bool FamilyTraits::*trait) {
  Choices<Family> choices;
  for (const Family family : all_families()) {
    if (trait == nullptr || traits(family).*trait) choices.emplace_back(to_string(family), family);
  }
  return choices;
}

void check_family(Family family, const std::function<bool(std::string_view)>& given) {
  const auto own = options_of(traits(family));
  for (const Family owner : all_families()) {
    for (const std::string_view name : options_of(traits(owner))) {
      if (!given(name) || std::ranges::count(own, name) > 0) continue;
      throw InvalidArgument(std::string(name), message("belongs to --family=", to_string(owner),
                                                       ", but the family is ", to_string(family)));
    }
  }
}

ResponseLaw make_law(Family family, const std::function<PerRow(const std::string&)>& known,
                     Matrix covariance) {
  const std::string parameter(traits(family).parameter);
  const PerRow offset = known("offset");
  return response_law({.family = family,
                       .parameter = parameter.empty() ? PerRow() : known(parameter),
                       .offset = offset.empty() ? PerRow(0.0) : offset,
                       .covariance = std::move(covariance)});
}

}  // namespace fission::commands
