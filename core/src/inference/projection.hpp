#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "fission/bands.hpp"
#include "numeric/series.hpp"

namespace fission::detail {

/// A fit to g along a curve.
struct Projection {
  std::vector<double> fit{};
  std::vector<double> std_error{};
  std::vector<double> angles{};  ///< The arccosine of each neighbouring pair's correlation.
  /// The first point whose value is a difference of terms so large that under 5 digits are left.
  std::optional<std::size_t> lost_at{};
};

void check_correlated_rows(std::size_t rows);

/// For independent rows. The result has a value for each of the axis's points.
Projection project_on_splines(const Axis& axis, std::span<const std::size_t> starts,
                              std::size_t order, const InferencePiece& piece, bool weighted);

/// An orthonormal basis of the same splines, with a row for each row of the data.
Matrix spline_basis(const Axis& axis, std::span<const std::size_t> starts, std::size_t order);

/// For linearly independent columns. The result has a value for each row in `curve`.
Projection project_on_basis(const Matrix& basis, std::span<const std::size_t> curve,
                            const InferencePiece& piece, bool weighted);

/// The c at which the bound on leaving +-c anywhere is `alpha`.
double hunter_multiplier(std::span<const double> angles, double alpha);
/// Infinite degrees of freedom give the form for a known variance.
double tube_multiplier(std::span<const double> angles, double alpha, double df);

}  // namespace fission::detail
