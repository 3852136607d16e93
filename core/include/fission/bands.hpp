#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "fission/error.hpp"
#include "fission/inference.hpp"
#include "fission/matrix.hpp"
#include "fission/pieces.hpp"

namespace fission {

/// How the uniform band's multiplier is found. Both bound the chance of leaving the band anywhere.
enum class BandMethod {
  hunter,  ///< Hunter's bound on a union of events. The narrower.
  tube,    ///< The volume of a tube, as in the paper. Its t form is used when sigma is estimated.
};
std::string_view to_string(BandMethod method);

struct BandOptions {
  double level = 0.95;
  BandMethod method = BandMethod::hunter;
  bool weighted = true;  ///< See `InferenceOptions::weighted`.

  void validate() const;
};

/// Bands for the projected mean: the basis's best fit to the true mean.
struct Bands {
  std::vector<double> estimate{};  ///< For each row.
  std::vector<double> std_error{};
  double quantile = 0;    ///< Of the normal, for the pointwise intervals.
  double multiplier = 0;  ///< For the uniform band.
  double level = 0.95;
  BandMethod method = BandMethod::hunter;  ///< The one that was used.
  std::size_t dimension = 0;               ///< Of the space of fits.
  std::optional<double> df{};              ///< Of the tube's t form, if that was used.
  bool weighted = false;                   ///< Rows did get different weights.
  Guarantee guarantee = Guarantee::exact;
  std::string covers{};  ///< What the bands cover, in words.
  std::vector<Warning> warnings{};

  double conf_low(std::size_t row) const { return estimate[row] - quantile * std_error[row]; }
  double conf_high(std::size_t row) const { return estimate[row] + quantile * std_error[row]; }
  double band_low(std::size_t row) const { return estimate[row] - multiplier * std_error[row]; }
  double band_high(std::size_t row) const { return estimate[row] + multiplier * std_error[row]; }
};

/// A full covariance is dense, and so are the bands under one.
inline constexpr std::size_t max_correlated_band_rows = 5000;

/// Projects g on the discrete splines with these knots, which are values of x and may have been
/// chosen in any way from x and f. Time and memory are linear in the rows if they are independent.
Bands spline_bands(std::span<const double> x, std::span<const double> knots, std::size_t order,
                   const InferencePiece& piece, const BandOptions& options = {});

/// The same for any basis, with a column for each function; no intercept is added. The band holds
/// for any order of the rows, and is narrowest when neighbouring rows are alike.
Bands basis_bands(MatrixView basis, const InferencePiece& piece, const BandOptions& options = {});

}  // namespace fission
