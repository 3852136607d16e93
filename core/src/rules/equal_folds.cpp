// Rules whose K folds are identically distributed. f is the first fraction times K of them.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/portable_math.hpp"
#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {
namespace {

RuleParts equal_parts(const RuleParameters& given) {
  const std::size_t folds = given.folds.value_or(2);
  const auto count = static_cast<double>(folds);
  const double wanted = given.fraction ? *given.fraction * count : std::floor(count / 2);
  const double whole = std::round(wanted);
  if (std::abs(wanted - whole) > 1e-9 || whole < 1 || whole >= count) {
    throw InvalidArgument("fraction",
                          message("must be a multiple of 1/", folds, ", as the folds are equal"));
  }
  return {.parameters = given,
          .widths = std::vector<std::size_t>(folds, 1),
          .selection_pieces = static_cast<std::size_t>(whole),
          .support = &positive,
          .fixed_fraction = whole / count};
}

/// For these two rules K belongs to the data's law, so it has no default.
void require_folds(const RuleParameters& given, std::string_view meaning) {
  if (!given.folds)
    throw InvalidArgument("folds", message("must be given: it is the data's ", meaning));
}

template <class Term>
void for_each_value(const Chosen& chosen, Term term) {
  for (const std::size_t row : chosen.rows) {
    for (std::size_t k = 0; k < chosen.g.columns(); ++k) term(chosen.g(row, k), row);
  }
}

double value_count(const Chosen& chosen) {
  return chosen.count() * static_cast<double>(chosen.g.columns());
}

/// The estimate is the lowest value, which lies an exponential distance above the parameter.
Evidence lowest_value_evidence(double lowest, double rate) {
  return {lowest, -infinity, lowest, [=](double shift) {
            const double log_chance = -rate * std::max(0.0, lowest - shift);
            return Evidence::Chances{std::exp(log_chance), -std::expm1(log_chance)};
          }};
}

}  // namespace

RuleParts chi_squared_rule(const RuleParameters& given) {
  require_folds(given, "degrees of freedom");
  RuleParts parts = equal_parts(given);
  parts.draw = [](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    for (double& value : out) value = sample_normal(stream);
    const double scale =
        std::sqrt(x[0] / std::inner_product(out.begin(), out.end(), out.begin(), 0.0));
    for (double& value : out) value *= scale;
  };
  parts.rebuild = [](Values pieces, std::size_t /*row*/, std::span<double> x) {
    x[0] = std::inner_product(pieces.begin(), pieces.end(), pieces.begin(), 0.0);
  };
  parts.law = [](std::size_t /*piece*/, Values variance, Values /*f*/, std::size_t /*row*/) {
    return normal_law(0, std::sqrt(variance[0]));
  };
  parts.evidence = [](const Chosen& chosen) {
    double squares = 0;
    for_each_value(chosen, [&](double value, std::size_t /*row*/) { squares += value * value; });
    const auto inverse = [](double value) { return 1 / value; };
    return restated(gamma_evidence(value_count(chosen) / 2, squares / 2), 0, infinity, inverse,
                    inverse);
  };
  return parts;
}

RuleParts gamma_weibull_rule(const RuleParameters& given) {
  require_folds(given, "gamma shape");
  check_parameter("power", given.power, positive);
  const PerRow power = given.power;
  RuleParts parts = equal_parts(given);
  parts.objection = [=](Values x, std::size_t row) {
    if ((std::abs(std::log(x[0])) + 40) / power[row] < 700) return std::string();
    return message("the folds of the value ", x[0], " could overflow or vanish; raise the power");
  };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    for (double& value : out) value = sample_exponential(stream);
    const double scale = x[0] / std::accumulate(out.begin(), out.end(), 0.0);
    for (double& value : out)
      value = portable_exp(portable_log(scale * value) / power[position.row]);
  };
  parts.rebuild = [=](Values pieces, std::size_t row, std::span<double> x) {
    x[0] = 0;
    for (const double value : pieces) x[0] += std::pow(value, power[row]);
  };
  parts.law = [=](std::size_t /*piece*/, Values rate, Values /*f*/, std::size_t row) {
    return weibull_law(power[row], std::pow(rate[0], -1 / power[row]));
  };
  parts.evidence = [=](const Chosen& chosen) {
    double total = 0;
    for_each_value(chosen,
                   [&](double value, std::size_t row) { total += std::pow(value, power[row]); });
    return gamma_evidence(value_count(chosen), total);
  };
  return parts;
}

RuleParts scaled_beta_rule(const RuleParameters& given) {
  check_parameter("shape", given.shape, positive);
  RuleParts parts = equal_parts(given);
  const PerRow shape =
      given.shape.map([&](double s) { return s / static_cast<double>(parts.widths.size()); });
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    for (double& value : out)
      value = x[0] * portable_exp(-sample_exponential(stream) / shape[position.row]);
    out[stream.below(out.size())] = x[0];
  };
  parts.rebuild = [](Values pieces, std::size_t /*row*/, std::span<double> x) {
    x[0] = std::ranges::max(pieces);
  };
  parts.law = [=](std::size_t /*piece*/, Values bound, Values /*f*/, std::size_t row) {
    return scaled_beta_law(shape[row], bound[0]);
  };
  // Minus the log of a fold is a shifted exponential.
  parts.evidence = [=](const Chosen& chosen) {
    double highest = 0;
    double rate = 0;
    for_each_value(chosen, [&](double value, std::size_t row) {
      highest = std::max(highest, value);
      rate += shape[row];
    });
    return restated(
        lowest_value_evidence(-std::log(highest), rate), highest, infinity,
        [](double bound) { return -std::log(bound); }, [=](double /*shift*/) { return highest; });
  };
  return parts;
}

RuleParts shifted_exponential_rule(const RuleParameters& given) {
  check_parameter("rate", given.rate, positive);
  RuleParts parts = equal_parts(given);
  const PerRow rate =
      given.rate.map([&](double b) { return b / static_cast<double>(parts.widths.size()); });
  parts.unknown_domain = &finite;
  parts.support = &finite;
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    for (double& value : out) value = x[0] + sample_exponential(stream) / rate[position.row];
    out[stream.below(out.size())] = x[0];
  };
  parts.rebuild = [](Values pieces, std::size_t /*row*/, std::span<double> x) {
    x[0] = std::ranges::min(pieces);
  };
  parts.law = [=](std::size_t /*piece*/, Values shift, Values /*f*/, std::size_t row) {
    return shifted_exponential_law(shift[0], rate[row]);
  };
  parts.evidence = [=](const Chosen& chosen) {
    double lowest = infinity;
    double total_rate = 0;
    for_each_value(chosen, [&](double value, std::size_t row) {
      lowest = std::min(lowest, value);
      total_rate += rate[row];
    });
    return lowest_value_evidence(lowest, total_rate);
  };
  return parts;
}

}  // namespace fission::detail
