#pragma once

#include "commands/command_options.hpp"
#include "commands/options.hpp"

/// The options that several commands have.
namespace fission::commands::shared {

Option fraction(Option::Target to);
Option level(double* to);
Option seed(std::optional<std::uint64_t>* to);
Option threads(Execution& to);
Option preview();
Option select(std::function<void(const Selector&)> take, std::string brief, std::string help);

Option source(std::string brief, std::string placeholder = "SOURCE");
Option response(std::string brief);
Option keep();
/// --predictors, --exclude, --factors and --offset.
std::vector<Option> predictors();
/// --rows and --where.
std::vector<Option> chosen_rows();

Option family(const Choices<Family>& choices, std::string brief, std::string help);
Option any_family();
/// --NAME and --NAME-column.
std::vector<Option> known(const std::string& name, std::string brief, std::string help = "");
/// The ways to give sigma. `estimated` says whether it may be left out.
std::vector<Option> sigma(bool estimated);
std::vector<Option> size(bool estimated);
std::vector<Option> shape(bool estimated);
Option covariance();
/// From --family to --shape-column.
OptionGroup law(const Option& sigma_estimator);
/// With --cluster and --weights.
OptionGroup doubt(Noise* noise, const Choices<Noise>& choices, std::string help);
/// --correlation, --period and --mask.
std::vector<Option> series(TrendOptions& to);

template <class Target, class Kind>
Option sigma_estimator(Target* to, const Choices<Kind>& choices, const std::string& help) {
  return choice("sigma_estimator", to, choices,
                "How to estimate an unknown sigma. Default: the first that applies",
                "How to estimate an unknown sigma. " + help);
}

}  // namespace fission::commands::shared
