#include "noise/pearson_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "design/model_matrix.hpp"
#include "families/glm_fit.hpp"
#include "families/law.hpp"
#include "families/likelihood.hpp"
#include "noise/flexible_fit.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {
namespace {

PearsonFit sparse_linear_fit(PreparedDesign& prepared, std::span<const double> y, const Law& law) {
  const std::size_t n = y.size();
  PearsonFit fit{std::vector<double>(n), row_weights(law, n, true)};
  const Standardised& design = prepared.standardised(fit.weights);
  double mean = 0;
  for (std::size_t i = 0; i < n; ++i) {
    fit.residuals[i] = (y[i] - law.offset[i]) - (y[0] - law.offset[0]);
    mean += design.weights()[i] * fit.residuals[i] / static_cast<double>(n);
  }
  for (double& value : fit.residuals) value -= mean;
  fit.df = subtract_full_fit(design, fit.residuals, prepared.team());
  law.covariance.whiten(fit.residuals);
  return fit;
}

PearsonFit sparse_glm_fit(PreparedDesign& design, std::span<const double> y, const Law& law) {
  const MatrixView x = design.x();
  const FlexibleFit full = fit_flexibly(design, y, law, {});
  PearsonFit fit{.residuals = std::vector<double>(y.size()), .df = full.df};
  // Rows that the fit separates have no residual, and take their own columns with them.
  std::vector<bool> idle(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    const RowMoments at = row_moments(law, i, full.eta[i]);
    idle[i] = !(at.slope * at.slope / at.variance > 1e-8) && std::abs(y[i] - at.mean) < 1e-4;
    if (!idle[i]) fit.residuals[i] = (y[i] - at.mean) / std::sqrt(at.variance);
    fit.df -= idle[i] ? 1 : 0;
  }
  const auto is_idle = [&](std::int32_t row) { return idle[static_cast<std::size_t>(row)]; };
  for (std::size_t j = 0; j < x.columns(); ++j) {
    const auto rows = x.entries(j).rows;
    if (!rows.empty() && std::ranges::all_of(rows, is_idle)) fit.df += 1;
  }
  return fit;
}

}  // namespace

PearsonFit pearson_fit(MatrixView x, std::span<const std::size_t> columns,
                       std::span<const double> y, const Law& law) {
  const std::size_t n = y.size();
  Matrix model = model_matrix(x, columns).values;
  PearsonFit result{std::vector<double>(n)};
  if (!traits(law.family).least_squares) {
    const LimitingFit limit = fit_to_the_limit(model, y, law);
    if (limit.rows.empty() || !limit.fit.converged) return result;
    for (std::size_t k = 0; k < limit.rows.size(); ++k) {
      result.residuals[limit.rows[k]] = limit.fit.pearson[k];
    }
    result.df = static_cast<double>(limit.rows.size() - limit.kept.size());
    return result;
  }
  result.weights = row_weights(law, n, true);
  std::vector<double> roots(n);
  for (std::size_t i = 0; i < n; ++i) {
    roots[i] = std::sqrt(result.weights[i]);
    result.residuals[i] = (y[i] - law.offset[i]) - (y[0] - law.offset[0]);
  }
  law.covariance.whiten(result.residuals);
  model = scale_rows(std::move(model), roots);
  const auto kept = independent_columns(model);
  if (kept.size() < model.columns()) model = take_columns(model, kept);
  const auto fitted = times(
      model, solve_normal(triangular_factor(model), transposed_times(model, result.residuals)));
  for (std::size_t i = 0; i < n; ++i) result.residuals[i] -= fitted[i];
  result.df = static_cast<double>(n - kept.size());
  return result;
}

PearsonFit full_pearson_fit(PreparedDesign& design, std::span<const double> y, const Law& law) {
  const MatrixView x = design.x();
  if (must_stay_sparse(x)) {
    return traits(law.family).least_squares ? sparse_linear_fit(design, y, law)
                                            : sparse_glm_fit(design, y, law);
  }
  std::vector<std::size_t> columns(x.columns());
  std::iota(columns.begin(), columns.end(), 0);
  return pearson_fit(x, columns, y, law);
}

}  // namespace fission::detail
