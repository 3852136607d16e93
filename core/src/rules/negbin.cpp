#include <cmath>

#include "rules/count_division.hpp"
#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {
namespace {

const Domain success_chance{[](double v) { return v > 0 && v <= 1; }, "above 0 and at most 1"};

}  // namespace

RuleParts negbin_rule(const RuleParameters& given) {
  check_parameter("size", given.size, positive);
  const PerRow size = given.size;
  const std::vector<double> shares = fold_shares(given);
  RuleParts parts = thinning_parts(given, shares);
  parts.unknown_domain = &success_chance;
  parts.support = &whole_count;
  parts.draw = [=, odds = fold_odds(shares)](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    divide_count(stream, x[0], size[position.row], shares, odds, out);
  };
  parts.law = [=](std::size_t piece, Values t, Values /*f*/, std::size_t row) {
    return negbin_law(shares[piece] * size[row], t[0]);
  };
  parts.evidence = [=](const Chosen& chosen) {
    return negbin_evidence((1 - shares[0]) * chosen.sum([&](std::size_t row) { return size[row]; }),
                           chosen.total(chosen.g));
  };
  parts.regression_law = [=](std::size_t piece, Values /*f*/) {
    return Law{.family = Family::negbin,
               .size = size.map([&](double r) { return shares[piece] * r; }),
               .rule_offset = std::log(shares[piece])};
  };
  return parts;
}

RuleParts negbin_subsample_rule(const RuleParameters& given) {
  check_parameter("size", given.size, positive);
  const PerRow size = given.size;
  RuleParts parts{.parameters = given,
                  .unknown_domain = &success_chance,
                  .independent = false,
                  .support = &whole_count,
                  .rebuild = rebuild_by_sum};
  const double guess = settle_guess(parts, "prob", {0.5})[0];
  const double p = settle_knob(parts.parameters, &RuleParameters::prob,
                               [=](double a) { return a * guess / (1 - a + a * guess); });
  check_option("prob", p, open_unit);
  const auto v = [=](double t) { return std::lerp(p, 1.0, t); };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    out[0] = sample_binomial(stream, x[0], p);
    out[1] = x[0] - out[0];
  };
  parts.law = [=](std::size_t piece, Values t, Values f, std::size_t row) {
    return piece == 0 ? negbin_law(size[row], t[0] / v(t[0]))
                      : negbin_law(size[row] + f[0], v(t[0]));
  };
  parts.share = [=](Values t, std::size_t /*row*/) { return scalar_matrix(p / v(t[0])); };
  parts.evidence = [=](const Chosen& chosen) {
    const double total = chosen.sum([&](std::size_t row) { return size[row] + chosen.f(row, 0); });
    return restated(negbin_evidence(total, chosen.total(chosen.g)), 0, 1, v,
                    [=](double u) { return (u - p) / (1 - p); });
  };
  return parts;
}

}  // namespace fission::detail
