#include <algorithm>
#include <cmath>

#include "inference/estimates.hpp"
#include "rules/glm_fit.hpp"
#include "rules/law.hpp"

namespace fission::detail {
namespace {

/// Blanks each coefficient that can change while the fit of the rows `a` does not.
void blank_undetermined(const Matrix& a, const std::vector<std::size_t>& kept,
                        const Matrix& to_original, Estimates& estimates) {
  if (kept.size() == a.columns()) return;
  const Qr qr(take_columns(a, kept));
  for (std::size_t column = 0; column < a.columns(); ++column) {
    if (std::ranges::binary_search(kept, column)) continue;
    const std::vector<double> mixture = qr.solve(a.column(column));
    std::vector<double> direction(a.columns());
    direction[column] = -1;
    for (std::size_t k = 0; k < kept.size(); ++k)
      direction[kept[k]] = std::abs(mixture[k]) < 1e-8 ? 0 : mixture[k];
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

}  // namespace

Estimates fit_generalised(const ModelMatrix& model, std::span<const double> g, const Law& law,
                          StandardErrors kind) {
  Estimates estimates(model.values.columns());
  std::vector<std::size_t> rows = informative_rows(law, g.size());
  // In the limit, separated rows are fitted exactly and the others as if by themselves.
  while (!rows.empty()) {
    const Matrix all = take_rows(model.values, rows);
    const std::vector<std::size_t> kept = independent_columns(all);
    Matrix a = take_columns(all, kept);
    const GlmFit fit = fit_glm(a, *make_likelihood(law, g, {}, rows, best_kernels()));
    if (!fit.separated.empty()) {
      for (const std::size_t i : fit.separated) estimates.separated.push_back(rows[i]);
      std::ranges::sort(estimates.separated);
      std::erase_if(rows, [&](std::size_t row) {
        return std::ranges::binary_search(estimates.separated, row);
      });
      continue;
    }
    estimates.converged = fit.converged;
    if (!fit.converged) break;

    const Matrix to_original = take_columns(model.to_original, kept);
    estimates.values = times(to_original, fit.beta);
    estimates.information = std::pow(norm(fit.roots), 2);
    const Influence errors = influence(Qr(scale_rows(std::move(a), fit.roots)), to_original);
    set_errors(errors, fit.pearson, 1e-13 * std::ranges::max(fit.roots), kind, estimates);
    for (std::size_t& row : estimates.leverage_one) row = rows[row];
    if (rows.size() > kept.size()) {
      estimates.dispersion =
          std::pow(norm(fit.pearson), 2) / static_cast<double>(rows.size() - kept.size());
    }
    blank_undetermined(all, kept, model.to_original, estimates);
    break;
  }
  return estimates;
}

}  // namespace fission::detail
