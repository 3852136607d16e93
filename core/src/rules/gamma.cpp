#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/portable_math.hpp"
#include "numeric/special.hpp"
#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {
namespace {

using Transform = std::function<double(double value, std::size_t row)>;

double unchanged(double value, std::size_t /*row*/) { return value; }

/// Thins forward(X), which is Gamma(shape, rate(theta)). `backward` undoes `forward`.
RuleParts thin_as_gamma(const RuleParameters& given, const PerRow& shape, const Transform& forward,
                        const Transform& backward, const Transform& rate) {
  const std::vector<double> shares = fold_shares(given);
  RuleParts parts = thinning_parts(given, shares);
  parts.objection = [=](Values x, std::size_t row) {
    if (std::isfinite(forward(x[0], row))) return std::string();
    return message("the value ", x[0], " overflows under this rule; change its units");
  };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    draw_dirichlet(stream, shape[position.row], shares, out);
    for (double& value : out) value *= forward(x[0], position.row);
  };
  parts.rebuild = [=](Values pieces, std::size_t row, std::span<double> x) {
    x[0] = backward(std::accumulate(pieces.begin(), pieces.end(), 0.0), row);
  };
  parts.law = [=](std::size_t piece, Values theta, Values /*f*/, std::size_t row) {
    return gamma_law(shares[piece] * shape[row], rate(theta[0], row));
  };
  parts.evidence = [=](const Chosen& chosen) {
    return gamma_evidence((1 - shares[0]) * chosen.sum([&](std::size_t row) { return shape[row]; }),
                          chosen.total(chosen.g));
  };
  return parts;
}

/// The sum of g / scale^shape is Gamma(total shape, 1), even if the rows' shapes differ.
Evidence weibull_evidence(const Chosen& chosen, const PerRow& shape, double share) {
  std::vector<std::pair<double, double>> groups;  // A shape, and the sum of g that has it.
  for (const std::size_t row : chosen.rows) {
    if (groups.empty() || groups.back().first != shape[row]) groups.emplace_back(shape[row], 0);
    for (std::size_t k = 0; k < chosen.g.columns(); ++k) groups.back().second += chosen.g(row, k);
  }
  const auto pivot = [groups](double scale, bool weighted) {
    double total = 0;
    for (const auto& [w, sum] : groups) {
      if (sum > 0) total += (weighted ? w : 1) * sum * std::pow(scale, -w);
    }
    return total;
  };
  const double expected = share * chosen.sum([&](std::size_t row) { return shape[row]; });
  const double total_shape = share * chosen.count();
  return {first_where(0, infinity, [&](double scale) { return pivot(scale, true) <= expected; }), 0,
          infinity, [=](double scale) {
            const Tails tails = gamma_tails(total_shape, pivot(scale, false));
            return Evidence::Chances{tails.upper, tails.lower};
          }};
}

}  // namespace

RuleParts gamma_rule(const RuleParameters& given) {
  check_parameter("shape", given.shape, positive);
  RuleParts parts = thin_as_gamma(given, given.shape, unchanged, unchanged, unchanged);
  parts.support = &positive;
  parts.regression_law = [shape = given.shape, shares = fold_shares(given)](std::size_t piece,
                                                                            Values /*f*/) {
    return Law{.family = Family::gamma,
               .shape = shape.map([&](double s) { return shares[piece] * s; }),
               .rule_offset = std::log(shares[piece])};
  };
  return parts;
}

RuleParts gaussian_variance_rule(const RuleParameters& given) {
  check_parameter("mean", given.mean, finite);
  const PerRow mean = given.mean;
  RuleParts parts = thin_as_gamma(
      given, 0.5, [=](double x, std::size_t row) { return (x - mean[row]) * (x - mean[row]); },
      [=](double square, std::size_t row) { return mean[row] + std::sqrt(square); },
      [](double variance, std::size_t /*row*/) { return 0.5 / variance; });
  parts.evidence = [of_rate = parts.evidence](const Chosen& chosen) {
    const auto half_inverse = [](double value) { return 0.5 / value; };
    return restated(of_rate(chosen), 0, infinity, half_inverse, half_inverse);
  };
  return parts;
}

RuleParts weibull_rule(const RuleParameters& given) {
  check_parameter("shape", given.shape, positive);
  const PerRow shape = given.shape;
  RuleParts parts = thin_as_gamma(
      given, 1.0,
      [=](double x, std::size_t row) { return portable_exp(shape[row] * portable_log(x)); },
      [=](double power, std::size_t row) { return std::pow(power, 1 / shape[row]); },
      [=](double scale, std::size_t row) { return std::pow(scale, -shape[row]); });
  parts.support = &positive;
  parts.evidence = [shape, share = 1 - fold_shares(given)[0]](const Chosen& chosen) {
    return weibull_evidence(chosen, shape, share);
  };
  return parts;
}

RuleParts pareto_rule(const RuleParameters& given) {
  check_parameter("minimum", given.minimum, positive);
  const PerRow minimum = given.minimum;
  RuleParts parts = thin_as_gamma(
      given, 1.0, [=](double x, std::size_t row) { return portable_log(x / minimum[row]); },
      [=](double log, std::size_t row) { return minimum[row] * std::exp(log); }, unchanged);
  parts.objection = [=](Values x, std::size_t row) {
    if (x[0] >= minimum[row] && std::isfinite(x[0] / minimum[row])) return std::string();
    return message("the value is ", x[0], ", but must be at least the minimum ", minimum[row]);
  };
  return parts;
}

RuleParts gamma_poisson_rule(const RuleParameters& given) {
  check_parameter("shape", given.shape, positive);
  const PerRow shape = given.shape;
  const std::size_t draws = given.draws.value_or(1);
  RuleParts parts{.parameters = given,
                  .widths = {draws, 1},
                  .independent = false,
                  .support = &positive,
                  .rebuild = rebuild_from_g};
  const double tau = settle_knob(parts.parameters, &RuleParameters::tau, [&](double a) {
    return settle_guess(parts, "tau")[0] * a / (1 - a) / static_cast<double>(draws);
  });
  const double exposure = static_cast<double>(draws) * tau;
  parts.objection = [=](Values x, std::size_t /*row*/) {
    return tau * x[0] <= 0x1p52 ? ""
                                : message("the value ", x[0], " times tau passes 2^52; lower tau");
  };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    for (double& count : out.first(draws)) count = sample_poisson(stream, tau * x[0]);
    out.back() = x[0];
  };
  parts.law = [=](std::size_t piece, Values rate, Values f, std::size_t row) {
    if (piece == 0)
      return negative_multinomial_law(shape[row], rate[0] / (rate[0] + exposure), draws);
    return gamma_law(std::accumulate(f.begin(), f.end(), shape[row]), rate[0] + exposure);
  };
  parts.share = [=](Values rate, std::size_t /*row*/) {
    return scalar_matrix(exposure / (rate[0] + exposure));
  };
  parts.evidence = [=](const Chosen& chosen) {
    const double total_shape =
        chosen.sum([&](std::size_t row) { return shape[row]; }) + chosen.total(chosen.f);
    return restated(
        gamma_evidence(total_shape, chosen.total(chosen.g)), 0, infinity,
        [=](double rate) { return rate + exposure; },
        [=](double total) { return total - exposure; });
  };
  return parts;
}

}  // namespace fission::detail
