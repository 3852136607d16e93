#include <algorithm>
#include <cmath>
#include <numeric>

#include "rules/distributions.hpp"
#include "rules/rule_makers.hpp"

namespace fission::detail {
namespace {

std::vector<double> blend(Values t, Values replacement, double p) {
  std::vector<double> u(t.size());
  for (std::size_t j = 0; j < u.size(); ++j) u[j] = (1 - p) * t[j] + p * replacement[j];
  return u;
}

// (diag(t) - t t') times (1 - p)^2 (diag(1 / u) + 1 1' / u_last), without the last category.
double categorical_share(Values t, Values u, double p, std::size_t i, std::size_t j) {
  return (1 - p) * (1 - p) * t[i] * ((i == j ? 1 / u[j] : 0) - t[j] / u[j] + t.back() / u.back());
}

}  // namespace

std::size_t category_count(const RuleParameters& given) {
  const std::size_t count = given.categories.value_or(0);
  if (count < 2 || count > 1'000'000) {
    throw InvalidArgument("categories", "must be given, from 2 to a million");
  }
  return count;
}

RuleParts categorical_rule(const RuleParameters& given) {
  const std::size_t count = category_count(given);
  RuleParts parts{.parameters = given,
                  .unknown_size = count,
                  .unknown_domain = &closed_unit,
                  .unknown_on_simplex = true,
                  .independent = false,
                  .support = &whole_count,
                  .rebuild = rebuild_from_g};
  const std::vector<double> uniform(count, 1 / static_cast<double>(count));
  const std::vector<double> d = given.replacement.empty() ? uniform : given.replacement;
  check_unknown(parts, "replacement", d);
  for (const double chance : d) check_option("replacement", chance, open_unit);
  const std::vector<double> guess = settle_guess(parts, "prob", uniform);
  const double p = settle_knob(parts.parameters, &RuleParameters::prob, [&](double a) {
    return first_where(1e-300, 1, [&](double trial) {
      const std::vector<double> u = blend(guess, d, trial);
      double trace = 0;
      for (std::size_t j = 0; j + 1 < count; ++j) trace += categorical_share(guess, u, trial, j, j);
      return trace <= a * static_cast<double>(count - 1);
    });
  });
  check_option("prob", p, open_unit);
  parts.objection = [=](Values x, std::size_t /*row*/) {
    return x[0] < static_cast<double>(count)
               ? ""
               : message("the value is ", x[0], ", but must be below ", count);
  };
  std::vector<double> cumulative(count - 1);
  std::partial_sum(d.begin(), d.end() - 1, cumulative.begin());
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    out[0] = out[1] = x[0];
    if (stream.uniform() < p) {
      out[0] = static_cast<double>(std::ranges::lower_bound(cumulative, stream.uniform()) -
                                   cumulative.begin());
    }
  };
  parts.law = [=](std::size_t piece, Values t, Values f, std::size_t /*row*/) {
    const std::vector<double> u = blend(t, d, p);
    if (piece == 0) return categorical_law(u);
    const auto seen = static_cast<std::size_t>(f[0]);
    std::vector<double> posterior(count);
    for (std::size_t s = 0; s < count; ++s) {
      posterior[s] = t[s] * ((s == seen ? 1 - p : 0) + p * d[seen]) / u[seen];
    }
    return categorical_law(posterior);
  };
  parts.share = [=](Values t, std::size_t /*row*/) {
    const std::vector<double> u = blend(t, d, p);
    Matrix share(count - 1, count - 1);
    for (std::size_t j = 0; j + 1 < count; ++j) {
      for (std::size_t i = 0; i + 1 < count; ++i) share(i, j) = categorical_share(t, u, p, i, j);
    }
    return share;
  };
  return parts;
}

RuleParts multinomial_rule(const RuleParameters& given) {
  check_parameter("trials", given.trials, whole_count);
  const PerRow trials = given.trials;
  const std::size_t count = category_count(given);
  const std::vector<double> shares = fold_shares(given);
  RuleParts parts = thinning_parts(given, shares, count);
  parts.unknown_size = count;
  parts.unknown_domain = &closed_unit;
  parts.unknown_on_simplex = true;
  parts.support = &whole_count;
  parts.objection = [=](Values x, std::size_t row) {
    const double total = std::accumulate(x.begin(), x.end(), 0.0);
    if (total == trials[row]) return indivisible_trials(total, shares);
    return message("the counts add up to ", total, ", but must add up to the ", trials[row],
                   " trials");
  };
  parts.draw = [=](Values x, Position position, std::span<double> out) {
    RandomStream stream = position.stream();
    std::vector<double> left(x.begin(), x.end());
    for (std::size_t k = 0; k < shares.size(); ++k) {
      double wanted = std::round(shares[k] * trials[position.row]);
      double later = std::accumulate(left.begin(), left.end(), 0.0);
      for (std::size_t j = 0; j < count; ++j) {
        later -= left[j];
        const double taken = sample_hypergeometric(stream, left[j], later, wanted);
        out[k * count + j] = taken;
        left[j] -= taken;
        wanted -= taken;
      }
    }
  };
  parts.law = [=](std::size_t piece, Values t, Values /*f*/, std::size_t row) {
    return multinomial_law(std::round(shares[piece] * trials[row]), {t.begin(), t.end()});
  };
  return parts;
}

}  // namespace fission::detail
