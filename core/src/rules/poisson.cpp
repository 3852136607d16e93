#include <cmath>

#include "rules/count_division.hpp"
#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {

RuleParts poisson_rule(const RuleParameters& given) {
  std::vector<double> shares = fold_shares(given);
  if (given.prob) {
    check_option("prob", *given.prob, open_unit);
    shares = {*given.prob, 1 - *given.prob};
  }
  RuleParts parts = thinning_parts(given, shares);
  parts.unknown_domain = &non_negative;
  parts.support = &whole_count;
  parts.draw = [=, odds = fold_odds(shares)](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    divide_count(stream, x[0], infinity, shares, odds, out);
  };
  parts.law = [=](std::size_t piece, Values mean, Values /*f*/, std::size_t /*row*/) {
    return poisson_law(shares[piece] * mean[0]);
  };
  parts.evidence = [=](const Chosen& chosen) {
    return poisson_evidence(chosen.total(chosen.g), chosen.count() * (1 - shares[0]));
  };
  parts.regression_law = [=](std::size_t piece, Values /*f*/) {
    return Law{.family = Family::poisson, .rule_offset = std::log(shares[piece])};
  };
  return parts;
}

RuleParts poisson_additive_rule(const RuleParameters& given) {
  RuleParts parts{.parameters = given,
                  .unknown_domain = &non_negative,
                  .independent = false,
                  .support = &whole_count,
                  .rebuild = rebuild_from_g};
  const double p = settle_knob(parts.parameters, &RuleParameters::prob, [&](double a) {
    return settle_guess(parts, "prob")[0] * (1 - a) / a;
  });
  check_option("prob", p, positive);
  parts.objection = [=](Values x, std::size_t /*row*/) {
    const bool fits = x[0] + p + 40 * std::sqrt(p) + 200 < 0x1p53;
    return fits ? ""
                : message("the value ", x[0],
                          " plus the noise could pass 2^53; use the poisson rule");
  };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    out[0] = x[0] + sample_poisson(stream, p);
    out[1] = x[0];
  };
  const auto own_share = [=](double mean) { return std::isinf(mean) ? 1 : mean / (mean + p); };
  parts.law = [=](std::size_t piece, Values mean, Values f, std::size_t /*row*/) {
    return piece == 0 ? poisson_law(mean[0] + p) : binomial_law(f[0], own_share(mean[0]));
  };
  parts.share = [=](Values mean, std::size_t /*row*/) { return scalar_matrix(own_share(mean[0])); };
  parts.evidence = [=](const Chosen& chosen) {
    return restated(binomial_evidence(chosen.total(chosen.g), chosen.total(chosen.f)), 0, infinity,
                    own_share, [=](double share) { return p * share / (1 - share); });
  };
  return parts;
}

}  // namespace fission::detail
