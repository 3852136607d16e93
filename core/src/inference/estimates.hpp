#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "design/model_matrix.hpp"
#include "fission/inference.hpp"
#include "inference/term_tests.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {

/// A fit's coefficients on the user's scale, the intercept first. NaN where there is none.
struct Estimates {
  explicit Estimates(std::size_t count)
      : values(count, NAN), std_errors(count, NAN), df(count, INFINITY) {}

  std::vector<double> values;
  std::vector<double> std_errors;
  std::vector<double> df;
  double dispersion = NAN;
  double information = NAN;  ///< The sum of a generalised fit's working weights.
  bool converged = true;
  std::vector<std::size_t> separated;
  std::vector<std::size_t> leverage_one;
  Matrix covariance;  ///< Right up to a positive factor for each coefficient. May be empty.
  std::vector<double> joint_df;  ///< Of each tested set's covariance. Empty if all are infinite.
};

/// b'b for b = diag(scales) parts. Empty `scales` are ones.
Matrix covariance_from(const Matrix& parts, std::span<const double> scales = {});

/// A fit, and how it depends on the response: to first order, a coefficient's error is its column
/// of `influence` times the errors of the rows.
struct LinearisedFit {
  Estimates estimates;
  Matrix influence{};  ///< Empty if there is no fit.
};
/// The fit of a model to `y`, for any family, with the law's own weights.
LinearisedFit linearise_fit(const ModelMatrix& model, std::span<const double> y, const Law& law,
                            bool weighted);
/// Estimates under the residual rule. Without a pilot, the plain fit to the piece and no errors.
Estimates fit_by_residuals(const ModelMatrix& model, const InferencePiece& piece, bool weighted,
                           CoefficientSets tested = {});
/// The generalised part of `linearise_fit`.
LinearisedFit linearise_generalised(const ModelMatrix& model, std::span<const double> y,
                                    const Law& law);

Estimates fit_linear(const ModelMatrix& model, std::span<const double> g, const Law& law,
                     bool weighted, StandardErrors kind, CoefficientSets tested = {});
Estimates fit_generalised(const ModelMatrix& model, std::span<const double> g, const Law& law,
                          StandardErrors kind, CoefficientSets tested = {});

/// Sets the standard errors, their degrees of freedom and the rows of leverage 1. To first order,
/// each estimate's error is its column of `fit.of_rows` times the `residuals`, whose variance is 1
/// if the law is right. A residual below `noise` is rounding error.
void set_errors(const Influence& fit, std::span<const double> residuals, double noise,
                StandardErrors kind, CoefficientSets tested, Estimates& estimates);

}  // namespace fission::detail
