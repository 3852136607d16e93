#pragma once

#include <functional>
#include <vector>

#include "numeric/bisection.hpp"

namespace fission::detail {

/// What g says about a scalar parameter, through a statistic whose law given f is known.
struct Evidence {
  /// At a value of the parameter: the chance of a statistic that points at least as high as the
  /// observed one, which rises with the parameter, and at least as low, which falls.
  struct Chances {
    double as_high;
    double as_low;
  };

  double estimate = 0;
  double low = 0;  ///< The ends of the parameter's range.
  double high = infinity;
  std::function<Chances(double)> chances{};
  bool discrete = false;
  bool exact = true;
};

/// An estimate with a normal law.
Evidence normal_evidence(double estimate, double std_error);
/// count ~ Poisson(exposure times the parameter).
Evidence poisson_evidence(double count, double exposure);
/// For the probability of a success, from fixed trials or from a fixed number of successes.
Evidence binomial_evidence(double successes, double trials);
Evidence negbin_evidence(double size, double failures);
/// total ~ Gamma(shape, the parameter).
Evidence gamma_evidence(double shape, double total);

/// Restates evidence on `inner` = inward(parameter). `outward` is the inverse, and both are
/// monotone. An estimate beyond [low, high] moves to the end.
Evidence restated(const Evidence& evidence, double low, double high,
                  const std::function<double(double)>& inward,
                  const std::function<double(double)>& outward);

/// `successes` is the sum of two binomial counts, whose logits are the parameter's plus and minus
/// `shift`.
Evidence shifted_logit_evidence(double successes, double raised_trials, double lowered_trials,
                                double shift);

/// Values ~ Beta(parameter + added, other), by the saddle-point approximation.
struct BetaGroup {
  double added;
  double other;
  double count;
};
Evidence beta_shape_evidence(const std::vector<BetaGroup>& groups, double sum_of_logs);

}  // namespace fission::detail
