#include "inference/recoding.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "families/law.hpp"
#include "inference/hat.hpp"
#include "numeric/least_squares.hpp"

namespace fission::detail {
namespace {

/// In ranges of the column. A variance loses twice as many digits as this has.
constexpr double far_from_zero = 1e3;

/// Measures far columns from their means, and returns the origins.
std::vector<double> centre_far_columns(Matrix& to_original) {
  std::vector<double> centres(to_original.columns() - 1);
  for (std::size_t j = 1; j < to_original.columns(); ++j) {
    if (std::abs(to_original(0, j)) < far_from_zero) continue;
    centres[j - 1] = -to_original(0, j) / to_original(j, j);
    to_original(0, j) = 0;
  }
  return centres;
}

/// The rows that have both a finite fit and a residual.
Matrix sound_rows(const Matrix& model, const Law& law, const Estimates& estimates) {
  std::vector<std::size_t> rows = informative_rows(law, model.rows());
  std::erase_if(rows,
                [&](std::size_t i) { return std::ranges::binary_search(estimates.separated, i); });
  if (rows.empty()) return {};
  Matrix a = take_rows(model, rows);
  // Rows of leverage 1 matter only if they have cost some estimate its standard error.
  const auto lacks_both_or_neither = [](double value, double error) {
    return std::isnan(value) == std::isnan(error);
  };
  if (std::ranges::equal(estimates.values, estimates.std_errors, lacks_both_or_neither)) return a;
  const Matrix basis = Qr(take_columns(a, independent_columns(a))).q();
  const Hat hat(basis);
  rows.clear();
  for (std::size_t i = 0; i < a.rows(); ++i) {
    if (!hat.full(i)) rows.push_back(i);
  }
  return take_rows(a, rows);
}

/// a - b, or 0 if that is only rounding.
double clean_difference(double a, double b) {
  return std::abs(a - b) > 1e-8 * std::abs(a) ? a - b : 0;
}

/// Confines what the sound rows `a` do not determine to one coefficient for each such direction.
void confine_losses(const Matrix& a, Matrix& to_original, RecodedFit& fit) {
  const std::vector<std::size_t> kept = independent_columns(a);
  for (std::size_t k = 0; k < a.columns(); ++k) {
    if (!std::ranges::binary_search(kept, k)) fit.lost.push_back(k);
  }
  fit.mixtures = null_directions(a, kept);
  for (std::size_t d = 0; d < fit.lost.size(); ++d) {
    const std::span<double> mixture = fit.mixtures.column(d);
    const std::vector<double> direction(mixture.begin(), mixture.end());
    // Only the intercept's row of `to_original` mixes columns.
    double size = std::abs(direction[0]);
    for (std::size_t k = 1; k < mixture.size(); ++k) {
      mixture[0] += to_original(0, k) * direction[k];
      size += std::abs(to_original(0, k) * direction[k]);
      mixture[k] *= to_original(k, k);
    }
    if (std::abs(mixture[0]) < 1e-8 * size) mixture[0] = 0;
    const double own = mixture[fit.lost[d]];
    for (double& weight : mixture) weight /= own;
  }
  for (std::size_t d = 0; d < fit.lost.size(); ++d) {
    const std::size_t lost = fit.lost[d];
    for (const std::size_t k : kept) {
      to_original(k, lost) =
          clean_difference(to_original(k, lost), fit.mixtures(k, d) * to_original(lost, lost));
    }
  }
}

/// The unit triangle that makes these columns orthogonal, but for the lost ones.
Matrix orthogonalising_triangle(const Matrix& columns, std::span<const std::size_t> lost) {
  std::vector<std::size_t> kept;
  Matrix triangle(columns.columns(), columns.columns());
  for (std::size_t k = 0; k < columns.columns(); ++k) {
    triangle(k, k) = 1;
    if (!std::ranges::binary_search(lost, k)) kept.push_back(k);
  }
  const Matrix r = Qr(take_columns(columns, kept)).r();
  for (std::size_t j = 0; j < kept.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) triangle(kept[i], kept[j]) = r(i, j) / r(i, i);
  }
  return triangle;
}

}  // namespace

std::optional<RecodedFit> recode(ModelMatrix& model, const Law& law, const Estimates& estimates) {
  if (!estimates.converged) return {};
  RecodedFit fit{.centres = centre_far_columns(model.to_original)};
  const auto is_nan = [](double error) { return std::isnan(error); };
  const auto blanks = static_cast<std::size_t>(std::ranges::count_if(estimates.std_errors, is_nan));
  const bool centred = std::ranges::any_of(fit.centres, [](double centre) { return centre != 0; });
  // Other levels that lack an interval spoil only their own rows' predictions.
  const bool spoilt =
      blanks > 1 && (is_nan(estimates.std_errors[0]) || !estimates.separated.empty());
  if (!centred && !spoilt) return {};
  const Matrix a = sound_rows(model.values, law, estimates);
  if (a.rows() == 0) return {};
  const Matrix columns = centred ? divide_by_triangle(a, model.to_original) : Matrix();
  if (blanks > 0) confine_losses(a, model.to_original, fit);
  if (!centred)
    return fit.lost.empty() || fit.lost.size() >= blanks ? std::nullopt : std::optional(fit);
  fit.triangle = orthogonalising_triangle(columns, fit.lost);
  for (std::size_t j = 0; j < model.to_original.columns(); ++j)
    std::ranges::copy(times(fit.triangle, model.to_original.column(j)),
                      model.to_original.column(j).begin());
  return fit;
}

}  // namespace fission::detail
