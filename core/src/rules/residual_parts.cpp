#include "rules/residual_parts.hpp"

namespace fission::detail {

RuleParts residual_parts(const RuleParameters& given) {
  const double fraction = given.fraction.value_or(0.5);
  check_option("fraction", fraction, open_unit);
  const auto refusal = [] {
    return InvalidArgument("rule",
                           "is residual, which has no law of its own. To split by it, give the "
                           "family and the predictors, with --noise=residual");
  };
  RuleParts parts{.name = "residual",
                  .parameters = given,
                  .unknown = "mean",
                  .unknown_domain = &finite,
                  .independent = false,
                  .fixed_fraction = fraction};
  parts.draw = [=](Values, Position, std::span<double>) { throw refusal(); };
  parts.law = [=](std::size_t, Values, Values, std::size_t) -> Distribution { throw refusal(); };
  parts.rebuild = [=](Values pieces, std::size_t /*row*/, std::span<double> x) {
    x[0] = fraction * pieces[0] + (1 - fraction) * pieces[1];
  };
  parts.regression_law = [](std::size_t, Values) { return Law{.noise = Noise::residual}; };
  return parts;
}

}  // namespace fission::detail
