#include <algorithm>
#include <cmath>
#include <utility>

#include "design/units.hpp"
#include "families/likelihood.hpp"
#include "inference/estimates.hpp"
#include "inference/hat.hpp"

namespace fission::detail {
namespace {

/// A coefficient has no interval if the residuals are blind to more than this share of its error,
constexpr double most_unseen = 0.25;
/// or, with held-out residuals, if one unit carries more than this share.
constexpr double most_on_one_unit = 0.9;

/// Satterthwaite's degrees of freedom for the sum of u_i times the squared residuals of `hat`.
double satterthwaite(const Hat& hat, const std::vector<double>& u, std::size_t columns) {
  double trace = 0;
  double diagonal = 0;
  double fitted = 0;
  double squares = 0;
  double cross_at_most = 0;
  for (std::size_t i = 0; i < u.size(); ++i) {
    const double part = u[i] * hat.leverage(i);
    trace += u[i] * hat.rest(i);
    diagonal += std::pow(u[i] * hat.rest(i), 2);
    fitted += part;
    squares += part * part;
    cross_at_most += part * u[i] * hat.rest(i);
  }
  // The cross terms cost a Gram matrix for each coefficient. In a large table they move the
  // quantile by under 1e-4 of itself, and a close lower bound on them serves.
  const auto k = static_cast<double>(columns);
  if (static_cast<double>(u.size()) * k * k > 1e7 && cross_at_most < 5e-5 * trace * trace)
    return trace * trace / (diagonal + std::max(0.0, fitted * fitted / k - squares));
  return trace * trace / hat.squared_form(u);
}

/// Each unit's sum of squares.
std::vector<double> unit_squares(const Units& units, std::span<const double> values) {
  std::vector<double> squares(units.count());
  for (std::size_t i = 0; i < values.size(); ++i) squares[units.of(i)] += values[i] * values[i];
  return squares;
}

/// `contrasts` has a column of length 1 for each coefficient, on the scale of Pearson residuals.
void allow_for_full_pilot(const Units& units, const Matrix& basis, Matrix contrasts,
                          Estimates& estimates) {
  const std::vector<double> unseen = correct_for_leverage(units, basis, contrasts);
  const Hat of_rows(basis);
  for (std::size_t j = 0; j < contrasts.columns(); ++j) {
    if (unseen[j] > most_unseen) estimates.std_errors[j] = NAN;
    if (!(estimates.std_errors[j] > 0)) continue;
    // A unit that the pilot fits exactly is taken to be as noisy as the others.
    estimates.std_errors[j] /= std::sqrt(1 - unseen[j]);
    const std::vector<double> u = unit_squares(units, contrasts.column(j));
    if (!units.clustered()) {
      estimates.df[j] = satterthwaite(of_rows, u, basis.columns());
      continue;
    }
    // For one contrast, a cluster acts as a single row: its own rows, mixed by the contrast.
    std::vector<double> scales = u;
    for (double& scale : scales) scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
    const Matrix mixed = scale_rows(units.sums(basis, contrasts.column(j)), scales);
    estimates.df[j] = std::pow(1 - unseen[j], 2) / Hat(mixed).squared_form(u);
  }
}

/// Held-out residuals are nearly independent between units.
void allow_for_held_out_pilot(const Units& units, const Matrix& contrasts, Estimates& estimates) {
  for (std::size_t j = 0; j < contrasts.columns(); ++j) {
    const std::vector<double> shares = unit_squares(units, contrasts.column(j));
    if (std::ranges::max(shares) > most_on_one_unit) estimates.std_errors[j] = NAN;
    estimates.df[j] = std::min(std::pow(norm(shares), -2), static_cast<double>(units.count() - 1));
  }
}

void check_pilot(const InferencePiece& piece) {
  const Pilot& pilot = *piece.pilot;
  const std::size_t n = piece.values.size();
  if (pilot.response.size() != n || pilot.residuals.size() != n || pilot.scales.size() != n ||
      (!pilot.basis.empty() && pilot.basis.rows() != n)) {
    throw InvalidArgument("pilot", message("must describe each of the ", n, " rows"));
  }
  check_option("fraction", piece.fraction, open_unit);
}

}  // namespace

LinearisedFit linearise_fit(const ModelMatrix& model, std::span<const double> y, const Law& law,
                            bool weighted) {
  if (!traits(law.family).least_squares) return linearise_generalised(model, y, law);
  std::vector<double> roots = row_weights(law, y.size(), weighted);
  for (double& root : roots) root = std::sqrt(root);
  LinearisedFit fit{
      Estimates(model.values.columns()),
      scale_rows(influence(Qr(scale_rows(model.values, roots)), model.to_original).of_rows, roots)};
  // Measuring from the first value keeps the slopes' digits when the mean is huge.
  const double origin = y[0] - law.total_offset(0);
  std::vector<double> shifted(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) shifted[i] = y[i] - law.total_offset(i) - origin;
  fit.estimates.values = transposed_times(fit.influence, shifted);
  fit.estimates.values[0] += origin;
  return fit;
}

Estimates fit_by_residuals(const ModelMatrix& model, const InferencePiece& piece, bool weighted,
                           CoefficientSets tested) {
  if (!piece.pilot) return linearise_fit(model, piece.values, piece.law, weighted).estimates;
  check_pilot(piece);
  const Pilot& pilot = *piece.pilot;
  auto [estimates, of_rows] = linearise_fit(model, pilot.response, piece.law, weighted);
  if (of_rows.empty()) return estimates;

  const std::size_t n = piece.values.size();
  std::vector<double> added(n);
  for (std::size_t i = 0; i < n; ++i) added[i] = piece.values[i] - pilot.response[i];
  const std::vector<double> shifts = transposed_times(of_rows, added);
  const Units units(piece.law.clusters, n);
  {
    const Matrix scores = units.sums(of_rows, pilot.residuals);
    estimates.covariance = covariance_from(scores);
    for (std::size_t j = 0; j < of_rows.columns(); ++j) {
      if (std::isnan(estimates.values[j] += shifts[j])) continue;
      estimates.std_errors[j] = norm(scores.column(j)) / std::sqrt(1 - piece.fraction);
    }
  }

  Matrix contrasts = scale_rows(std::move(of_rows), pilot.scales);
  for (std::size_t j = 0; j < contrasts.columns(); ++j) {
    const double length = norm(contrasts.column(j));
    for (double& value : contrasts.column(j)) value = length > 0 ? value / length : 0;
  }
  estimates.joint_df = wishart_df(tested, contrasts, pilot.basis, units);
  if (pilot.basis.empty()) {
    allow_for_held_out_pilot(units, contrasts, estimates);
  } else {
    allow_for_full_pilot(units, pilot.basis, std::move(contrasts), estimates);
  }
  return estimates;
}

}  // namespace fission::detail
