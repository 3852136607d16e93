#include "fission/bands.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "families/law.hpp"
#include "families/point_likelihood.hpp"
#include "fission/text.hpp"
#include "inference/projection.hpp"
#include "numeric/bisection.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/special.hpp"

namespace fission {
namespace {

using detail::message;

std::string describe_cover(const Bands& bands, std::string_view space, const Law& law) {
  const std::string level = text::percent(bands.level);
  const bool exact = bands.guarantee == Guarantee::exact;
  return message("With ", exact ? "at least " : "about ", level,
                 " probability, the uniform band holds the whole projected mean: the best ",
                 bands.weighted ? "weighted " : "", "fit to the true mean by ", space,
                 detail::is_count(law.family) ? " on the log scale" : "",
                 ". Each pointwise interval covers it at its own point with ",
                 exact ? "" : "about ", level,
                 " probability. Features that the fit cannot follow are not covered.");
}

/// Bands with their multipliers, but no values yet.
Bands widths(std::span<const double> angles, std::size_t dimension, std::size_t rows,
             const Law& law, const BandOptions& options) {
  const double alpha = 1 - options.level;
  const double noise_df = law.series.df.value_or(detail::infinity);
  Bands bands{.quantile = detail::t_upper_quantile(alpha / 2, noise_df),
              .level = options.level,
              .method = options.method,
              .dimension = dimension,
              .weighted = options.weighted && !law.covariance.spherical(),
              .guarantee = detail::is_count(law.family) ? Guarantee::asymptotic : Guarantee::exact};
  if (law.estimated) {
    if (dimension >= rows) {
      throw DataError({"response"},
                      "the fit passes through every point, which leaves no degrees of freedom for "
                      "an estimated sigma. Give sigma, or use fewer knots");
    }
    bands.df = std::min(noise_df, static_cast<double>(rows - dimension));
    bands.method = BandMethod::tube;
    bands.guarantee = Guarantee::approximate;
  }
  bands.multiplier = bands.method == BandMethod::hunter
                         ? detail::hunter_multiplier(angles, alpha)
                         : detail::tube_multiplier(angles, alpha, bands.df.value_or(noise_df));
  return bands;
}

bool runs_along(const Covariance& noise, const detail::Axis& axis) {
  for (std::size_t k = 1; k < axis.rows(); ++k) {
    if (axis.point_of(noise.row_at(k)) < axis.point_of(noise.row_at(k - 1))) return false;
  }
  return true;
}

/// In linear time wherever the projection's equations are local.
detail::Projection project_piece(const detail::SplineSpace& space, const InferencePiece& piece,
                                 bool weighted) {
  const Covariance& noise = piece.law.covariance;
  if (detail::is_count(piece.law.family)) {
    if (!weighted)
      throw InvalidArgument("unweighted", "is not for counts, which their likelihood weights");
    return project_counts(space, piece);
  }
  const bool serial = noise.serial_correlation() != 0;
  const bool dense =
      serial ? !weighted || !runs_along(noise, space.axis)
             : noise.correlated() || (!weighted && !noise.spherical() && space.cycle.terms() > 0);
  if (!dense) return project_on_splines(space, piece, weighted);
  if (piece.values.size() > max_correlated_band_rows && (serial || !noise.correlated())) {
    const std::string most = message(" takes at most ", max_correlated_band_rows, " rows");
    if (!weighted) throw InvalidArgument("unweighted", "with a correlation or a period" + most);
    throw InvalidArgument("x", "in another order than that of the split's correlation" + most);
  }
  detail::check_correlated_rows(piece.values.size());
  const InferencePiece independent{piece.values};
  const detail::Projection digits = project_on_splines(space, independent, true);
  return digits.lost_at ? digits : project_densely(space, piece, weighted);
}

/// Each segment needs a row of its own that is not left out, and whitening needs the knot's.
void check_left_out(const detail::SplineSpace& space) {
  if (space.left_out.empty()) return;
  detail::check_chosen_rows(space.left_out, space.axis.rows());
  std::vector<bool> kept(space.axis.points().size());
  for (std::size_t row = 0; row < space.axis.rows(); ++row) {
    if (!std::ranges::binary_search(space.left_out, row)) kept[space.axis.point_of(row)] = true;
  }
  const auto count = [&](std::size_t from, std::size_t to) {
    return static_cast<std::size_t>(std::count(kept.begin() + static_cast<std::ptrdiff_t>(from),
                                               kept.begin() + static_cast<std::ptrdiff_t>(to),
                                               true));
  };
  const auto starts = space.starts;
  if (count(0, starts.empty() ? kept.size() : starts.front()) <= space.order ||
      count(starts.empty() ? 0 : starts.back(), kept.size()) == 0 ||
      std::ranges::any_of(starts, [&](std::size_t start) { return !kept[start - 1]; })) {
    throw InvalidArgument("knots",
                          "must lie on rows that are not left out, with enough such rows beyond "
                          "the first and the last. Move them");
  }
}

TrendTerm term_at(double x, const detail::Contrasts& terms, std::size_t k, double quantile) {
  const double half = quantile * terms.std_error[k];
  const double estimate = terms.estimate[k];
  return {x, estimate, terms.std_error[k], estimate - half, estimate + half};
}

void fill_in(const detail::SplineSpace& space, detail::Projection projection, Bands& bands) {
  const detail::Axis& axis = space.axis;
  bands.estimate = axis.by_row(projection.fit);
  bands.std_error = axis.by_row(projection.std_error);
  projection.slopes.estimate.resize(axis.points().size(), NAN);
  projection.slopes.std_error.resize(axis.points().size(), NAN);
  bands.slope = axis.by_row(projection.slopes.estimate);
  bands.slope_error = axis.by_row(projection.slopes.std_error);
  for (std::size_t k = 0; k < space.starts.size(); ++k) {
    bands.changes.push_back(
        term_at(axis.points()[space.starts[k] - 1], projection.changes, k, bands.quantile));
  }
  for (std::size_t k = 0; k < space.cycle.terms(); ++k) {
    bands.cycle.push_back(
        term_at(axis.points()[space.cycle.first_point(k)], projection.cycle, k, bands.quantile));
  }
  bands.fitted = bands.estimate;
  for (std::size_t row = 0; row < axis.rows(); ++row)
    bands.fitted[row] += space.cycle.at(projection.cycle.estimate, axis.point_of(row));
  if (projection.converged) return;
  bands.warnings.push_back({"not-converged",
                            "The fit to the counts did not converge, so its bands may be wrong. "
                            "Use fewer knots, or a lower order."});
}

}  // namespace

void detail::check_correlated_rows(std::size_t rows) {
  if (rows <= max_correlated_band_rows) return;
  throw DataError({"covariance"},
                  message("bands under a full covariance take at most ", max_correlated_band_rows,
                          " rows, but there are ", rows, ". Bin the series, or cut it into parts"));
}

std::string_view to_string(BandMethod method) {
  return method == BandMethod::hunter ? "hunter" : "tube";
}

void BandOptions::validate() const {
  InferenceOptions{.level = level}.validate();
  detail::check_period(period);
}

Bands spline_bands(std::span<const double> x, std::span<const double> knots, std::size_t order,
                   const InferencePiece& piece, const BandOptions& options) {
  if (detail::is_count(piece.law.family))
    throw InvalidArgument("family", "must be gaussian here. For counts, use count_bands");
  return detail::series_bands(x, knots, order, piece, options);
}

Bands count_bands(std::span<const double> x, std::span<const double> knots, std::size_t order,
                  const InferencePiece& piece, const BandOptions& options) {
  if (!detail::is_count(piece.law.family))
    throw InvalidArgument("family", "must be poisson or negbin here. Otherwise, use spline_bands");
  return detail::series_bands(x, knots, order, piece, options);
}

Bands detail::series_bands(std::span<const double> x, std::span<const double> knots,
                           std::size_t order, const InferencePiece& piece,
                           const BandOptions& options) {
  const detail::Axis axis(x);
  axis.check(order, piece.values);
  options.validate();
  detail::check_series_law(piece.law, piece.values);
  const std::vector<std::size_t> starts = axis.segment_starts(knots, order);
  const detail::Cycle cycle(axis, options.period);
  std::vector<std::size_t> left_out = options.left_out;
  std::ranges::sort(left_out);
  const detail::SplineSpace space{axis, starts, order, cycle, left_out};
  check_left_out(space);
  detail::Projection projection = project_piece(space, piece, options.weighted);
  if (projection.lost_at) {
    throw DataError(
        {"x", axis.row_of(*projection.lost_at)},
        message("the gaps near here differ so much in size that a spline of order ", order,
                " loses its digits across them. Lower the order, or fit each cluster by itself"));
  }
  Bands bands =
      widths(projection.angles, starts.size() + order + std::max<std::size_t>(1, cycle.terms()),
             x.size() - left_out.size(), piece.law, options);
  bands.covers = describe_cover(
      bands,
      starts.empty() ? message("a polynomial of degree ", order) : "splines with these knots",
      piece.law);
  if (cycle.terms() > 0) bands.covers += " The cycle is fitted beside the trend, and averaged out.";
  fill_in(space, std::move(projection), bands);
  if (detail::is_count(piece.law.family)) show_as_counts(space, piece, bands);
  return bands;
}

Bands basis_bands(MatrixView basis, const InferencePiece& piece, const BandOptions& options) {
  detail::check_response(basis, piece.values);
  options.validate();
  if (options.period > 0 || !options.left_out.empty())
    throw InvalidArgument("period", "and left_out are for splines. Add columns to the basis");
  detail::check_plain_gaussian(piece.law, piece.values);
  if (piece.law.covariance.correlated()) detail::check_correlated_rows(piece.values.size());
  const Matrix all(basis);
  for (std::size_t j = 0; j < all.columns(); ++j) {
    for (std::size_t i = 0; i < all.rows(); ++i) {
      if (detail::squarable.contains(all(i, j))) continue;
      throw DataError({"basis", i, j}, message("the value is ", all(i, j), ", but must be ",
                                               detail::squarable.description));
    }
  }
  const std::vector<std::size_t> columns = detail::independent_columns(all);
  if (columns.empty()) throw DataError({"basis"}, "it needs a column that is not all zero");
  const Matrix kept = detail::take_columns(all, columns);
  detail::Projection projection = detail::project_on_basis(kept, kept, piece, options.weighted);
  Bands bands = widths(projection.angles, columns.size(), all.rows(), piece.law, options);
  bands.covers = describe_cover(bands, "this basis", piece.law);
  bands.fitted = bands.estimate = std::move(projection.fit);
  bands.std_error = std::move(projection.std_error);
  bands.slope = bands.slope_error = std::vector<double>(all.rows(), NAN);
  if (columns.size() < all.columns()) {
    bands.warnings.push_back(
        {"rank-deficient", message("Left out ", all.columns() - columns.size(),
                                   " of the basis's columns, which the others determine.")});
  }
  return bands;
}

}  // namespace fission
