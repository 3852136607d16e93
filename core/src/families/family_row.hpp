#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "base/checks.hpp"
#include "families/likelihood.hpp"
#include "families/loss.hpp"
#include "fission/family.hpp"
#include "fission/pieces.hpp"
#include "fission/random.hpp"

namespace fission::detail {

struct RowMoments {
  double mean;
  double slope;  ///< Of the mean, in the linear predictor.
  double variance;
};

/// A tilt can take a value below zero, which rewards a fit for taking the row's mean to zero
/// without limit. The reward therefore fades near zero, so that every fit has a minimum.
struct StrayPoint {
  double value;    ///< Below zero. For more successes than trials, the number of failures.
  double known;    ///< The trials, size or shape.
  double typical;  ///< The mean, or the odds, without predictors.
  double mean;     ///< Or the odds.
  double floored;  ///< The mean, kept away from zero.
  double live;     ///< mean / floored.
  double rise;     ///< log(floored / typical).
  double fading;   ///< The curvature that the fading adds.
};

/// Measured from about its value without predictors.
struct StrayLoss {
  double half_deviance;
  double score;
  double exact_curvature;
  double curvature = exact_curvature;  ///< Where that can be negative, the information stands in.
};

/// One row of the table of families. Each is filled in by the family's own file in this folder.
struct FamilyRow {
  FamilyTraits traits;
  const Domain* support;           ///< Of a value, or of a piece.
  const Domain* parameter_domain;  ///< Null if there is no parameter.
  /// Where a `Law` holds the parameter. Null if there is none, or if the covariance does.
  PerRow Law::*known;
  ResponseLaw (*law)(StatedLaw stated);
  /// At a linear predictor that includes the offset.
  RowMoments (*moments)(const Law& law, std::size_t row, double eta);
  /// See `make_likelihood`.
  std::unique_ptr<Likelihood> (*likelihood)(const Law& law, std::span<const double> y,
                                            std::span<const double> weights,
                                            std::span<const std::size_t> rows,
                                            const Kernels& kernels);
  StrayLoss (*stray_loss)(const StrayPoint& at);  ///< Null if any real value is in range.
  Stall stall;

  // For plans.
  std::optional<double> usual_mean;  ///< Absent if power depends too much on it to suppose one.
  /// A value with this mean, whose noise is `wrong_by` times what the parameter says. Throws
  /// `InvalidArgument` if the family has no such law.
  double (*draw)(RandomStream& stream, double mean, double parameter, double wrong_by);
};

const FamilyRow& family_row(Family family);

const FamilyRow& gaussian_family();
const FamilyRow& poisson_family();
const FamilyRow& binomial_family();
const FamilyRow& negbin_family();
const FamilyRow& gamma_family();

}  // namespace fission::detail
