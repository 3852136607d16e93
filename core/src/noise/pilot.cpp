#include "noise/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "design/model_matrix.hpp"
#include "design/term_list.hpp"
#include "design/units.hpp"
#include "families/glm_fit.hpp"
#include "families/law.hpp"
#include "lasso/lasso_driver.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/panel.hpp"

namespace fission::detail {
namespace {

/// Replaces a by a r^-1, for an upper triangle r, a block of rows at a time.
void divide_in_blocks(Matrix& a, const Matrix& r, const Team& team) {
  constexpr std::size_t block_rows = 256;
  constexpr std::size_t group = 12;
  const std::size_t k = a.columns();
  Matrix identity(k, k);
  for (std::size_t j = 0; j < k; ++j) identity(j, j) = 1;
  const Matrix inverse = divide_by_triangle(std::move(identity), r);
  team.run_ranges(a.rows(), 16 * block_rows, a.rows() * k * k / 8, [&](auto first, auto last) {
    Panel block(block_rows, k);
    std::vector<double*> to(k);
    for (std::size_t begin = first; begin < last; begin += block_rows) {
      const std::size_t length = std::min(block_rows, last - begin);
      for (std::size_t j = 0; j < k; ++j) {
        to[j] = a.column(j).data() + begin;
        std::copy_n(to[j], length, block[j]);
        std::fill_n(to[j], length, 0.0);
      }
      for (std::size_t j = 0; j < k; j += group) {
        const std::size_t end = std::min(k, j + group);
        team.kernels().combine(block.all().first(end), inverse.column(j).data(), k,
                               std::span(to).subspan(j, end - j), 0, length);
      }
    }
  });
}

/// An orthonormal basis of the columns of `a`, which may be dependent.
Matrix orthonormal_basis(Matrix a, const Team& team) {
  Matrix r = triangular_factor(a);
  bool doubtful = false;
  for (std::size_t j = 0; j < r.columns(); ++j)
    doubtful = doubtful || !(std::abs(r(j, j)) > 1e-6 * norm(r.column(j)));
  if (doubtful) {
    const std::vector<std::size_t> kept = independent_columns(r);
    a = take_columns(a, kept);
    r = Qr(take_columns(r, kept)).r();
  }
  divide_in_blocks(a, r, team);
  return a;
}

/// Its residuals are Pearson's, not yet corrected for leverage.
Pilot fit_full_linear(Matrix model, std::span<const double> y, const Law& law, const Team& team) {
  std::vector<double> roots = row_weights(law, y.size(), true);
  for (double& root : roots) root = std::sqrt(root);
  Pilot pilot{.residuals = std::vector<double>(y.size()),
              .scales = std::vector<double>(y.size()),
              .basis = orthonormal_basis(scale_rows(std::move(model), roots), team)};
  const double origin = y[0] - law.total_offset(0);
  for (std::size_t i = 0; i < y.size(); ++i) {
    pilot.scales[i] = 1 / roots[i];
    pilot.residuals[i] = roots[i] * (y[i] - law.total_offset(i) - origin);
  }
  // Twice, since the basis is orthonormal only to about nine digits.
  for (int pass = 0; pass < 2; ++pass) {
    const auto fitted = times(pilot.basis, transposed_times(pilot.basis, pilot.residuals));
    for (std::size_t i = 0; i < y.size(); ++i) pilot.residuals[i] -= fitted[i];
  }
  return pilot;
}

/// Likewise. Absent if separation leaves more than a few rows without a residual.
std::optional<Pilot> fit_full_generalised(const Matrix& model, std::span<const double> y,
                                          const Law& law, const Team& team) {
  const LimitingFit limit = fit_to_the_limit(model, y, law);
  if (limit.rows.empty() || !limit.fit.converged || 10 * limit.separated.size() > y.size())
    return {};
  const std::vector<double> eta = times(limit.a, limit.fit.beta);
  std::vector<double> roots(y.size());
  Pilot pilot{.residuals = roots, .scales = roots};
  for (std::size_t k = 0; k < limit.rows.size(); ++k) {
    const std::size_t i = limit.rows[k];
    roots[i] = limit.fit.roots[k];
    pilot.residuals[i] = limit.fit.pearson[k];
    if (roots[i] > 0)
      pilot.scales[i] = row_moments(law, i, eta[k] + law.total_offset(i)).slope / roots[i];
  }
  pilot.basis = orthonormal_basis(scale_rows(take_columns(model, limit.kept), roots), team);
  return pilot;
}

std::optional<Pilot> fit_full(MatrixView x, std::span<const double> y, const Law& law,
                              const Units& units, const Team& team) {
  std::vector<std::size_t> columns(x.columns());
  std::iota(columns.begin(), columns.end(), 0);
  Matrix model = model_matrix(x, columns).values;
  if (model.columns() > model.rows()) model = take_columns(model, independent_columns(model));
  auto pilot = traits(law.family).least_squares ? fit_full_linear(std::move(model), y, law, team)
                                                : fit_full_generalised(model, y, law, team);
  if (!pilot) return {};
  team.check_stop();
  Matrix corrected(MatrixView::column_major(pilot->residuals.data(), y.size(), 1));
  correct_for_leverage(units, pilot->basis, corrected);
  for (std::size_t i = 0; i < y.size(); ++i)
    pilot->residuals[i] = pilot->scales[i] * corrected(i, 0);
  return pilot;
}

Pilot fit_held_out(const Standardised& x, std::span<const double> y, const Law& law,
                   const StandIn& lasso, const Team& team) {
  const std::vector<double> eta = fit_best_lasso(x, y, law, lasso, team).eta;
  Pilot pilot{.residuals = eta, .scales = eta};
  for (std::size_t i = 0; i < y.size(); ++i) {
    const RowMoments at = row_moments(law, i, eta[i]);
    pilot.residuals[i] = y[i] - at.mean;
    pilot.scales[i] =
        std::sqrt((traits(law.family).least_squares ? 1 : at.variance) / x.weights()[i]);
  }
  return pilot;
}

/// Whether predictors that describe whole clusters would use up nearly all the clusters' degrees
/// of freedom. A cluster's own indicator does not count: those are fitted on purpose.
bool crowds_the_clusters(MatrixView x, const Units& units) {
  if (!units.clustered()) return false;
  std::size_t describing = 0;
  std::vector<double> column(x.rows());
  std::vector<double> levels(units.count());
  for (std::size_t j = 0; j < x.columns(); ++j) {
    x.copy_column(j, column);
    std::size_t i = 0;
    while (i < x.rows() && column[i] == column[units.rows(units.of(i))[0]]) ++i;
    if (i < x.rows()) continue;
    for (std::size_t unit = 0; unit < levels.size(); ++unit)
      levels[unit] = column[units.rows(unit)[0]];
    const auto alike = std::max(std::ranges::count(levels, levels.front()),
                                std::ranges::count(levels, levels.back()));
    if (std::cmp_less(alike + 1, levels.size())) ++describing;
  }
  const std::size_t spare = std::min<std::size_t>(5, (units.count() + 3) / 4);
  return describing > 0 && describing + 1 + spare > units.count();
}

}  // namespace

PilotFit fit_pilot(PreparedDesign& prepared, std::span<const double> y, const Law& law,
                   StandIn lasso) {
  const MatrixView x = prepared.x();
  const Team& team = prepared.team();
  const Standardised& design = checked_design(prepared, y, law, lasso.keep, true);
  const Units units(law.clusters, y.size());
  const bool roomy =
      !is_large_and_sparse(x) && full_model_is_roomy(design) && !crowds_the_clusters(x, units);
  std::optional<Pilot> full = roomy ? fit_full(x, y, law, units, team) : std::nullopt;
  const bool separable = roomy && !full;
  if (!separable) lasso.terms = {};
  std::vector<std::size_t> kept_whole;
  if (!lasso.terms.empty()) {
    kept_whole = TermList(lasso.terms, x.columns()).whole(lasso.keep);
    lasso.keep = kept_whole;
  }
  if (const auto shifted = full ? std::nullopt : beside_kept_columns(design, y, law, lasso, team))
    full = fit_full(model_matrix(x, lasso.keep).values, y, *shifted, units, team);
  Pilot pilot = full ? std::move(*full) : fit_held_out(design, y, law, lasso, team);
  pilot.response.assign(y.begin(), y.end());
  return {std::move(pilot), separable};
}

}  // namespace fission::detail
