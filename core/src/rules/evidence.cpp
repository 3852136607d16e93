#include "rules/evidence.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/log_mass.hpp"
#include "numeric/special.hpp"

namespace fission::detail {
namespace {

using Chances = Evidence::Chances;

Chances normal_chances(double z) { return {t_upper_tail(z, infinity), t_upper_tail(-z, infinity)}; }

Chances binomial_chances(double successes, double trials, double p) {
  if (successes < 0 || successes > trials) return successes < 0 ? Chances{1, 0} : Chances{0, 1};
  return {beta_tails(successes, trials - successes + 1, p).lower,
          beta_tails(successes + 1, trials - successes, p).upper};
}

double shifted(double p, double shift) { return p / (p + (1 - p) * std::exp(-shift)); }

}  // namespace

Evidence normal_evidence(double estimate, double std_error) {
  return {estimate, -infinity, infinity,
          [=](double mean) { return normal_chances((estimate - mean) / std_error); }};
}

Evidence poisson_evidence(double count, double exposure) {
  const auto chances = [=](double rate) {
    return Chances{gamma_tails(count, rate * exposure).lower,
                   gamma_tails(count + 1, rate * exposure).upper};
  };
  return {count / exposure, 0, infinity, chances, true};
}

Evidence binomial_evidence(double successes, double trials) {
  return {successes / trials, 0, 1,
          [=](double p) { return binomial_chances(successes, trials, p); }, true};
}

Evidence negbin_evidence(double size, double failures) {
  const auto chances = [=](double p) {
    return Chances{beta_tails(size, failures + 1, p).lower, beta_tails(size, failures, p).upper};
  };
  return {size / (size + failures), 0, 1, chances, true};
}

Evidence gamma_evidence(double shape, double total) {
  return {shape / total, 0, infinity, [=](double rate) {
            const Tails tails = gamma_tails(shape, total == 0 ? 0 : rate * total);
            return Chances{tails.lower, tails.upper};
          }};
}

Evidence restated(const Evidence& evidence, double low, double high,
                  const std::function<double(double)>& inward,
                  const std::function<double(double)>& outward) {
  const bool rising = inward(low) < inward(high);
  Evidence result = evidence;
  result.estimate = std::clamp(outward(evidence.estimate), low, high);
  result.low = low;
  result.high = high;
  result.chances = [rising, inward, inner = evidence.chances](double parameter) {
    const Chances chances = inner(inward(parameter));
    return rising ? chances : Chances{chances.as_low, chances.as_high};
  };
  return result;
}

Evidence shifted_logit_evidence(double successes, double raised_trials, double lowered_trials,
                                double shift) {
  const auto chances = [=](double t) {
    const double p = shifted(t, shift);
    // The counts beyond this reach of the mean have under 1e-30 of the mass.
    const double reach = 12 * std::sqrt(raised_trials * p * (1 - p)) + 50;
    const auto first = static_cast<std::size_t>(std::max(0.0, raised_trials * p - reach));
    const auto last = static_cast<std::size_t>(std::min(raised_trials, raised_trials * p + reach));
    Chances total{0, 0};
    for (std::size_t count = first; count <= last; ++count) {
      const auto k = static_cast<double>(count);
      const double mass = std::exp(log_binomial_mass(k, raised_trials - k, p, 1 - p));
      const Chances rest = binomial_chances(successes - k, lowered_trials, shifted(t, -shift));
      total = {total.as_high + mass * rest.as_high, total.as_low + mass * rest.as_low};
    }
    return total;
  };
  const double estimate = first_where(0, 1, [=](double t) {
    return raised_trials * shifted(t, shift) + lowered_trials * shifted(t, -shift) >= successes;
  });
  return {estimate, 0, 1, chances, true};
}

// The sum of logs is the sufficient statistic of an exponential family, so Barndorff-Nielsen's
// adjusted root of the deviance is normal to third order.
Evidence beta_shape_evidence(const std::vector<BetaGroup>& groups, double sum_of_logs) {
  const auto total = [groups](double s, auto function) {
    double sum = 0;
    for (const BetaGroup& group : groups)
      sum += group.count * function(s + group.added, group.other);
    return sum;
  };
  const auto log_likelihood = [=](double s) {
    return s * sum_of_logs + total(s, [](double a, double b) { return log_rising(a, b); });
  };
  const double pole = -std::ranges::min(groups, {}, &BetaGroup::added).added;
  const double largest = 1e9;
  const double nearest = pole + 1e-12 * std::max(1.0, -pole);
  const double best = first_where(nearest, largest, [=](double s) {
    return total(s, [](double a, double b) { return digamma(a) - digamma(a + b); }) >= sum_of_logs;
  });
  const double precision =
      std::sqrt(total(best, [](double a, double b) { return trigamma(a) - trigamma(a + b); }));
  const auto adjusted_root = [=, peak = log_likelihood(best)](double s) {
    const double wald = (best - s) * precision;
    const double root = std::copysign(std::sqrt(2 * std::max(0.0, peak - log_likelihood(s))), wald);
    return root + std::log(wald / root) / root;
  };
  const auto chances = [=](double s) {
    if (s < nearest || s > largest) return s > largest ? Chances{1, 0} : Chances{0, 1};
    // The adjustment is 0/0 at the estimate, so a straight line bridges it.
    const double gap = 0.05 / precision;
    if (std::abs(s - best) >= gap || best - gap < nearest) return normal_chances(adjusted_root(s));
    return normal_chances(std::lerp(adjusted_root(best - gap), adjusted_root(best + gap),
                                    (s - best + gap) / (2 * gap)));
  };
  return {std::max(best, 0.0), 0, infinity, chances, false, false};
}

}  // namespace fission::detail
