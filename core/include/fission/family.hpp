#pragma once

#include <cstddef>
#include <span>
#include <string_view>
#include <variant>

#include "fission/matrix.hpp"

namespace fission {

/// The links are the identity, log, logit, log and log.
enum class Family { gaussian, poisson, binomial, negbin, gamma };
std::string_view to_string(Family family);

enum class Link { identity, log, logit };

/// The values that a response can take.
enum class Range {
  real,
  count,
  successes,  ///< Out of a known number of trials.
  positive,
};

/// What a family is. Code asks this, and does not test which family it has. No member has a
/// default, so the compiler names any that a new family leaves out.
struct FamilyTraits {
  Family family;
  std::string_view name;
  Link link;
  Range range;
  /// What the law needs beside the mean: "sigma", "trials", "size" or "shape". Empty for nothing.
  std::string_view parameter;
  std::size_t intercepts;
  /// The deviance is a weighted sum of squares, and the law's `Covariance` describes the noise.
  bool least_squares;
  bool trends;              ///< `trend` takes it.
  bool tests;               ///< `discover` takes it.
  std::string_view effect;  ///< What a coefficient is, for an axis.
  std::string_view ratio;   ///< What its exponential is. Empty if that means nothing.
  std::string_view fit;     ///< The sense in which a projection fits the true mean best.

  bool counts() const { return range == Range::count; }
  bool has_trials() const { return range == Range::successes; }
  /// The mean at a linear predictor; with trials, that of one trial.
  double mean(double linear) const;
};

const FamilyTraits& traits(Family family);
std::span<const Family> all_families();

// The laws of a regression's response. `offset` is a known part of the linear predictor, such as
// the log of an exposure. `estimated` says that the law's parameter came from these data.

/// Give `sigma` or `covariance`, not both.
struct Gaussian {
  PerRow sigma{};       ///< The noise's standard deviation: one value, or one for each row.
  Matrix covariance{};  ///< The noise's covariance between rows.
  PerRow offset = 0.0;
  bool estimated = false;
};

struct Poisson {
  PerRow offset = 0.0;
  bool estimated = false;
};

/// Split by the bernoulli rule if every row has one trial, and otherwise by binomial-subsample.
/// The fraction is met at a probability of 1/2.
struct Binomial {
  PerRow trials = 1.0;
  PerRow offset = 0.0;
};

struct NegativeBinomial {
  PerRow size{};  ///< The variance is mean + mean^2 / size.
  PerRow offset = 0.0;
  bool estimated = false;
};

struct Gamma {
  PerRow shape{};  ///< The variance is mean^2 / shape.
  PerRow offset = 0.0;
  bool estimated = false;
};

using ResponseLaw = std::variant<Gaussian, Poisson, Binomial, NegativeBinomial, Gamma>;

/// A `ResponseLaw` in one shape for every family.
struct StatedLaw {
  Family family = Family::gaussian;
  PerRow parameter{};  ///< See `FamilyTraits::parameter`. Empty if it is not known.
  PerRow offset = 0.0;
  bool estimated = false;
  Matrix covariance{};  ///< In place of sigma.
};

Family law_family(const ResponseLaw& law);
StatedLaw stated_law(const ResponseLaw& law);
/// The reverse. Trials that are not given are 1.
ResponseLaw response_law(StatedLaw law);

}  // namespace fission
