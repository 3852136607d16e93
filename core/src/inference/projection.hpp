#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "design/cycle.hpp"
#include "design/series.hpp"
#include "fission/bands.hpp"

namespace fission::detail {

/// Linear functions of a fit.
struct Contrasts {
  std::vector<double> estimate{};
  std::vector<double> std_error{};

  void add(double value, double error) {
    estimate.push_back(value);
    std_error.push_back(error);
  }
};

/// A fit to g along a curve.
struct Projection {
  std::vector<double> fit{};
  std::vector<double> std_error{};
  std::vector<double> angles{};  ///< The arccosine of each neighbouring pair's correlation.
  /// The first point whose value is a difference of terms so large that under 5 digits are left.
  std::optional<std::size_t> lost_at{};
  Contrasts slopes{};   ///< At each point. Steps have none.
  Contrasts changes{};  ///< At each knot.
  Contrasts cycle{};    ///< Each term's distance from the cycle's average, which `fit` includes.
  bool converged = true;
};

/// The splines whose segments begin at `starts`, with a cycle's terms beside them.
struct SplineSpace {
  const Axis& axis;
  std::span<const std::size_t> starts;
  std::size_t order;
  const Cycle& cycle;
  std::span<const std::size_t> left_out{};  ///< Rows that have no part in the fit, in order.
};

/// One square of a least-squares problem: weight (fit[point] - lag fit[earlier] - y)^2.
struct Equation {
  std::size_t point = 0;
  double y = 0;
  double weight = 0;
  double spread = 0;  ///< The weight squared, times the variance of y.
  std::size_t earlier = 0;
  double lag = 0;

  template <class Values>
  double apply(Values at) const {
    return lag == 0 ? at(point) : at(point) - lag * at(earlier);
  }
};

void check_correlated_rows(std::size_t rows);

/// `spline_bands` or `count_bands`, as the piece's family asks.
Bands series_bands(std::span<const double> x, std::span<const double> knots, std::size_t order,
                   const InferencePiece& piece, const BandOptions& options);

// These have a value for each of the axis's points. Equations are in the order of their points.

/// The trend and the cycle together.
std::vector<double> fit_equations(const SplineSpace& space, std::span<const Equation> equations);
/// With a cycle, each equation's weight must be its precision.
Projection project_equations(const SplineSpace& space, std::span<const Equation> equations,
                             bool log_scale);
/// In linear time. Under a serial correlation, and with a cycle, it must be weighted.
Projection project_on_splines(const SplineSpace& space, const InferencePiece& piece, bool weighted);
/// For any covariance and either weighting.
Projection project_densely(const SplineSpace& space, const InferencePiece& piece, bool weighted);
/// By maximum likelihood, on the log scale. The values need not be whole.
Projection project_counts(const SplineSpace& space, const InferencePiece& piece);

/// Turns `bands`, which has its multipliers, from the log scale to that of the counts.
void show_as_counts(const SplineSpace& space, const InferencePiece& piece, Bands& bands);

/// An orthonormal basis of the splines, with a row for each row of the data.
Matrix spline_basis(const SplineSpace& space);

/// For linearly independent columns. The result has a value for each row of `along`.
Projection project_on_basis(const Matrix& basis, const Matrix& along, const InferencePiece& piece,
                            bool weighted);

/// The c at which the bound on leaving +-c anywhere is `alpha`.
double hunter_multiplier(std::span<const double> angles, double alpha);
/// Infinite degrees of freedom give the form for a known variance.
double tube_multiplier(std::span<const double> angles, double alpha, double df);

}  // namespace fission::detail
