#include <algorithm>
#include <cmath>
#include <utility>

#include "families/glm_fit.hpp"
#include "families/law.hpp"
#include "inference/estimates.hpp"

namespace fission::detail {
namespace {

/// Blanks each coefficient that can change while the fit of the rows `a` does not.
void blank_undetermined(const Matrix& a, const std::vector<std::size_t>& kept,
                        const Matrix& to_original, Estimates& estimates) {
  const Matrix directions = null_directions(a, kept);
  for (std::size_t d = 0; d < directions.columns(); ++d) {
    const auto direction = directions.column(d);
    for (std::size_t j = 0; j < a.columns(); ++j) {
      double change = 0;
      double size = 0;
      for (std::size_t k = 0; k < a.columns(); ++k) {
        change += to_original(j, k) * direction[k];
        size += std::abs(to_original(j, k) * direction[k]);
      }
      if (std::abs(change) > 1e-8 * size) estimates.values[j] = estimates.std_errors[j] = NAN;
    }
  }
}

/// Fits the model, and calls set_spread(limit, influence, estimates) if there is a fit.
template <class SetSpread>
Estimates estimate_in_the_limit(const ModelMatrix& model, std::span<const double> y, const Law& law,
                                SetSpread set_spread) {
  Estimates estimates(model.values.columns());
  const LimitingFit limit = fit_to_the_limit(model.values, y, law);
  const GlmFit& fit = limit.fit;
  estimates.separated = limit.separated;
  if (limit.rows.empty()) return estimates;
  estimates.converged = fit.converged;
  if (!fit.converged) return estimates;

  const Matrix to_original = take_columns(model.to_original, limit.kept);
  estimates.values = times(to_original, fit.beta);
  estimates.information = std::pow(norm(fit.roots), 2);
  set_spread(limit, influence(Qr(scale_rows(limit.a, fit.roots)), to_original), estimates);
  if (limit.rows.size() > limit.kept.size()) {
    estimates.dispersion =
        std::pow(norm(fit.pearson), 2) / static_cast<double>(limit.rows.size() - limit.kept.size());
  }
  if (limit.kept.size() < model.values.columns()) {
    blank_undetermined(take_rows(model.values, limit.rows), limit.kept, model.to_original,
                       estimates);
  }
  return estimates;
}

}  // namespace

Estimates fit_generalised(const ModelMatrix& model, std::span<const double> g, const Law& law,
                          StandardErrors kind, CoefficientSets tested) {
  return estimate_in_the_limit(
      model, g, law, [&](const LimitingFit& limit, const Influence& errors, Estimates& found) {
        const double noise = 1e-13 * std::ranges::max(limit.fit.roots);
        set_errors(errors, limit.fit.pearson, noise, kind, tested, found);
        for (std::size_t& row : found.leverage_one) row = limit.rows[row];
      });
}

LinearisedFit linearise_generalised(const ModelMatrix& model, std::span<const double> y,
                                    const Law& law) {
  Matrix of_rows;
  const auto set_influence = [&](const LimitingFit& limit, const Influence& errors, Estimates&) {
    // The influence is that of Pearson residuals, so it is divided by the rows' deviations.
    std::vector<double> factors = times(limit.a, limit.fit.beta);
    for (std::size_t k = 0; k < factors.size(); ++k) {
      const std::size_t row = limit.rows[k];
      factors[k] =
          limit.fit.roots[k] / row_moments(law, row, factors[k] + law.total_offset(row)).slope;
    }
    of_rows = Matrix(y.size(), model.values.columns());
    for (std::size_t j = 0; j < of_rows.columns(); ++j) {
      for (std::size_t k = 0; k < factors.size(); ++k)
        of_rows(limit.rows[k], j) = errors.of_rows(k, j) * factors[k];
    }
  };
  Estimates estimates = estimate_in_the_limit(model, y, law, set_influence);
  return {std::move(estimates), std::move(of_rows)};
}

}  // namespace fission::detail
