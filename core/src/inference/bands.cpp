#include "fission/bands.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "fission/text.hpp"
#include "inference/projection.hpp"
#include "numeric/bisection.hpp"
#include "numeric/checks.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/special.hpp"
#include "rules/law.hpp"

namespace fission {
namespace {

using detail::message;

void check_band_input(const InferencePiece& piece, const BandOptions& options) {
  options.validate();
  detail::check_plain_gaussian(piece.law, piece.values);
  if (piece.law.covariance.correlated()) detail::check_correlated_rows(piece.values.size());
}

Bands widen(detail::Projection projection, std::size_t dimension, std::string_view space,
            const InferencePiece& piece, const BandOptions& options) {
  const double alpha = 1 - options.level;
  Bands bands{.estimate = std::move(projection.fit),
              .std_error = std::move(projection.std_error),
              .quantile = detail::t_upper_quantile(alpha / 2, detail::infinity),
              .level = options.level,
              .method = options.method,
              .dimension = dimension,
              .weighted = options.weighted && !piece.law.covariance.spherical()};
  if (piece.law.estimated) {
    if (dimension >= piece.values.size()) {
      throw DataError({"response"},
                      "the fit passes through every point, which leaves no degrees of freedom for "
                      "an estimated sigma. Give sigma, or use fewer knots");
    }
    bands.df = static_cast<double>(piece.values.size() - dimension);
    bands.method = BandMethod::tube;
    bands.guarantee = Guarantee::approximate;
  }
  bands.multiplier =
      bands.method == BandMethod::hunter
          ? detail::hunter_multiplier(projection.angles, alpha)
          : detail::tube_multiplier(projection.angles, alpha, bands.df.value_or(detail::infinity));
  const std::string level = text::percent(options.level);
  bands.covers = message("With ", piece.law.estimated ? "about " : "at least ", level,
                         " probability, the uniform band holds the whole projected mean: the best ",
                         bands.weighted ? "weighted " : "", "fit to the true mean by ", space,
                         ". Each pointwise interval covers it at its own point with ",
                         piece.law.estimated ? "about " : "", level,
                         " probability. Features that the fit cannot follow are not covered.");
  return bands;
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

void BandOptions::validate() const { InferenceOptions{.level = level}.validate(); }

Bands spline_bands(std::span<const double> x, std::span<const double> knots, std::size_t order,
                   const InferencePiece& piece, const BandOptions& options) {
  const detail::Axis axis(x);
  axis.check(order, piece.values);
  check_band_input(piece, options);
  const std::vector<std::size_t> starts = axis.segment_starts(knots, order);
  detail::Projection projection = project_on_splines(axis, starts, order, piece, options.weighted);
  if (projection.lost_at) {
    const auto row = std::ranges::find(x, axis.points()[*projection.lost_at]) - x.begin();
    throw DataError(
        {"x", static_cast<std::size_t>(row)},
        message("the gaps near here differ so much in size that a spline of order ", order,
                " loses its digits across them. Lower the order, or fit each cluster by itself"));
  }
  if (piece.law.covariance.correlated()) {
    std::vector<std::size_t> curve(axis.points().size());
    for (std::size_t row = 0; row < x.size(); ++row) curve[axis.point_of(row)] = row;
    projection =
        detail::project_on_basis(spline_basis(axis, starts, order), curve, piece, options.weighted);
  }
  projection.fit = axis.by_row(projection.fit);
  projection.std_error = axis.by_row(projection.std_error);
  return widen(
      std::move(projection), starts.size() + order + 1,
      starts.empty() ? message("a polynomial of degree ", order) : "splines with these knots",
      piece, options);
}

Bands basis_bands(MatrixView basis, const InferencePiece& piece, const BandOptions& options) {
  detail::check_response(basis, piece.values);
  check_band_input(piece, options);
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
  std::vector<std::size_t> curve(all.rows());
  std::iota(curve.begin(), curve.end(), 0);
  Bands bands = widen(
      detail::project_on_basis(detail::take_columns(all, columns), curve, piece, options.weighted),
      columns.size(), "this basis", piece, options);
  if (columns.size() < all.columns()) {
    bands.warnings.push_back(
        {"rank-deficient", message("Left out ", all.columns() - columns.size(),
                                   " of the basis's columns, which the others determine.")});
  }
  return bands;
}

}  // namespace fission
