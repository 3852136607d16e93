#include "select_predictors/score_spread.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "design/model_matrix.hpp"
#include "design/sparse_projection.hpp"
#include "design/units.hpp"
#include "families/glm_fit.hpp"
#include "families/law.hpp"
#include "numeric/bisection.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/panel.hpp"
#include "numeric/special.hpp"

namespace fission::detail {
namespace {

/// The fit of the kept columns, as a weighted least-squares problem.
struct KeptFit {
  std::vector<double> roots;
  std::vector<double> slopes;     ///< Of each row's mean, in its linear predictor.
  std::vector<double> residuals;  ///< Pearson's, but for a part along the kept columns.
};

KeptFit fit_kept(const Standardised& x, const SelectionPiece& piece, const Matrix& kept,
                 const Team& team) {
  const std::size_t n = x.rows();
  const Law& law = piece.law;
  KeptFit result{std::vector<double>(n), std::vector<double>(n, 1.0), std::vector<double>(n)};
  if (traits(law.family).least_squares) {
    for (std::size_t i = 0; i < n; ++i) {
      result.roots[i] = std::sqrt(x.weights()[i]);
      result.residuals[i] = result.roots[i] * (piece.values[i] - law.total_offset(i));
    }
    return result;
  }
  const std::vector<std::size_t> rows = informative_rows(law, n);
  const Matrix all = take_rows(kept, rows);
  const Matrix model = take_columns(all, independent_columns(all));
  const GlmFit fit =
      fit_glm(model, *make_likelihood(law, piece.values, x.weights(), rows, team.kernels()));
  const std::vector<double> eta = times(model, fit.beta);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::size_t i = rows[k];
    result.roots[i] = fit.roots[k];
    result.slopes[i] = row_moments(law, i, eta[k] + law.total_offset(i)).slope;
    result.residuals[i] = fit.pearson[k];
  }
  return result;
}

void remove_basis(const Matrix& basis, const Kernels& kernels, std::span<double> values) {
  for (std::size_t k = 0; k < basis.columns(); ++k) {
    const double* direction = basis.column(k).data();
    kernels.add_scaled(-kernels.dot(direction, values.data(), values.size()), direction,
                       values.data(), values.size());
  }
}

class ScoreNoise {
 public:
  ScoreNoise(const Standardised& x, const SelectionPiece& piece, std::span<const std::size_t> keep,
             std::span<const double> scatter, const Team& team);

  /// The loadings of some neighbouring columns' scores on independent standard normals, so that the
  /// dot product of two is their scores' covariance. Zeros if the kept columns determine a column.
  Matrix loadings(std::size_t first, std::size_t width) const;
  /// The standard deviation of every column's score.
  std::vector<double> deviations() const;

 private:
  Matrix by_units(const Units& units, const Matrix& values) const;
  double floor_for(const Units& units, double length) const;
  std::vector<double> sparse_deviations() const;

  const Standardised& x_;
  const Law& law_;
  const Team& team_;
  std::vector<std::size_t> keep_;
  std::vector<double> roots_;    ///< Of the rows' working weights.
  Matrix basis_;                 ///< Orthonormal, of the intercept and kept columns times `roots_`.
  std::optional<Units> units_;   ///< Set under the residual rule, as are the next two.
  std::vector<double> pearson_;  ///< The scatter, on the scale of the rows' scores over `roots_`.
  double pooled_ = 0;            ///< Its root mean square.
};

ScoreNoise::ScoreNoise(const Standardised& x, const SelectionPiece& piece,
                       std::span<const std::size_t> keep, std::span<const double> scatter,
                       const Team& team)
    : x_(x), law_(piece.law), team_(team), keep_(keep.begin(), keep.end()) {
  const std::size_t n = x.rows();
  const Matrix kept = model_matrix(x.original(), keep).values;
  KeptFit fit = fit_kept(x, piece, kept, team);
  roots_ = std::move(fit.roots);
  const Matrix scaled = scale_rows(kept, roots_);
  basis_ = Qr(take_columns(scaled, independent_columns(scaled))).q();
  if (law_.noise != Noise::residual) return;

  units_.emplace(law_.clusters, n);
  pearson_ = std::move(fit.residuals);
  if (scatter.empty()) {
    remove_basis(basis_, team.kernels(), pearson_);
  } else {
    check_length("scatter", std::vector(scatter.begin(), scatter.end()), n);
    check_values("scatter", scatter, finite);
    for (std::size_t i = 0; i < n; ++i)
      pearson_[i] = roots_[i] > 0 ? scatter[i] * roots_[i] / fit.slopes[i] : 0;
  }
  pooled_ = norm(pearson_) / std::sqrt(static_cast<double>(n));
}

// A column whose residuals came out small by chance would be chosen too readily, and then get too
// short an interval. So no column counts as quieter than the average row. Clusters have no such
// floor, since a contrast within them can truly be far quieter.
double ScoreNoise::floor_for(const Units& units, double length) const {
  return units.clustered() ? 0 : pooled_ * length;
}

Matrix ScoreNoise::by_units(const Units& units, const Matrix& values) const {
  Matrix sums = units.sums(values, pearson_);
  const double floor = floor_for(units, norm(values.values()));
  if (const double length = norm(sums.values()); length > 0 && length < floor) {
    for (double& sum : sums.values()) sum *= floor / length;
  }
  return sums;
}

Matrix ScoreNoise::loadings(std::size_t first, std::size_t width) const {
  const std::size_t n = x_.rows();
  const Kernels& kernels = team_.kernels();
  Matrix all(n, width);
  for (std::size_t k = 0; k < width; ++k) {
    const std::span<double> values = all.column(k);
    x_.original().copy_column(first + k, values);
    const double mean = x_.mean(first + k);
    const double scale = x_.inverse_scale(first + k) / static_cast<double>(n);
    for (std::size_t i = 0; i < n; ++i) values[i] = (values[i] - mean) * scale * roots_[i];
    const double whole = kernels.dot(values.data(), values.data(), n);
    remove_basis(basis_, kernels, values);
    if (!(kernels.dot(values.data(), values.data(), n) > 1e-13 * whole))
      std::ranges::fill(values, 0.0);
    if (!units_ && traits(law_.family).least_squares) {
      for (std::size_t i = 0; i < n; ++i) values[i] *= roots_[i];
      law_.covariance.colour_transposed(values);
    }
  }
  if (units_) return by_units(*units_, all);
  return all;
}

std::vector<double> ScoreNoise::sparse_deviations() const {
  const std::size_t n = x_.rows();
  const SparseProjection rests(x_, roots_, keep_, team_);
  std::vector<double> result(x_.columns());
  if (units_) {
    result = rests.squares_by_unit(*units_, pearson_);
  } else if (traits(law_.family).least_squares) {
    std::vector<double> sizes = roots_;
    law_.covariance.colour_transposed(sizes);
    result = rests.squares_by_unit(Units({}, n), sizes);
  } else {
    for (std::size_t j = 0; j < result.size(); ++j) result[j] = rests.squared_length(j);
  }
  for (std::size_t j = 0; j < result.size(); ++j) {
    const double length = std::sqrt(result[j]);
    const double least = units_ ? floor_for(*units_, std::sqrt(rests.squared_length(j))) : 0;
    result[j] = length > 0 ? std::max(length, least) / static_cast<double>(n) : 0;
  }
  return result;
}

std::vector<double> ScoreNoise::deviations() const {
  const std::size_t n = x_.rows();
  std::vector<double> result(x_.columns());
  if (!units_ && traits(law_.family).least_squares && law_.covariance.spherical() &&
      basis_.columns() == 1 &&
      std::ranges::all_of(roots_, [&](double root) { return root == roots_[0]; })) {
    // Standardised columns then all have the same, which saves a pass over them.
    for (std::size_t j = 0; j < result.size(); ++j) {
      if (!x_.constant(j)) result[j] = law_.covariance.sigma(0) / std::sqrt(static_cast<double>(n));
    }
    return result;
  }
  if (x_.original().sparse() && !law_.covariance.correlated()) return sparse_deviations();
  const std::size_t cost = n * (basis_.columns() + (law_.covariance.correlated() ? n / 2 : 4));
  team_.run_ranges(result.size(), 32, cost * result.size(),
                   [&](std::size_t begin, std::size_t end) {
                     for (std::size_t j = begin; j < end; ++j)
                       result[j] = norm(loadings(j, 1).values());
                   });
  return result;
}

SquaredLength chance_length(const ScoreNoise& noise, const TermBasis::Part& part) {
  Matrix loadings = noise.loadings(part.first, part.width);
  const double length = norm(loadings.values());
  if (length == 0) return {};
  for (double& value : loadings.values()) value /= length;
  const Panel shares = scaled_gram(loadings, {});
  double squares = 0;
  for (std::size_t k = 0; k < part.width; ++k) {
    squares += best_kernels().dot(shares[k], shares[k], part.width);
  }
  return {length * length, 1 / squares};
}

}  // namespace

double SquaredLength::length_passed_with(double probability) const {
  const double half = first_where(
      0, 1e6 + 2 * df, [&](double x) { return gamma_tails(df / 2, x).upper <= probability; });
  return std::sqrt(2 * half * mean / df);
}

std::vector<double> ScoreSpread::deviations(const Standardised& x, const SelectionPiece& piece,
                                            std::span<const std::size_t> keep,
                                            const Team& team) const {
  return ScoreNoise(x, piece, keep, scatter_, team).deviations();
}

std::vector<SquaredLength> ScoreSpread::lengths(const TermBasis& basis, const SelectionPiece& piece,
                                                const Team& team) const {
  const Standardised& x = basis.design();
  const auto parts = basis.parts();
  const ScoreNoise noise(x, piece, basis.kept_columns(), scatter_, team);
  std::vector<SquaredLength> laws(parts.size());
  team.run(parts.size(), 10 * x.rows() * x.columns(), [&](std::size_t k) {
    if (!parts[k].kept) laws[k] = chance_length(noise, parts[k]);
  });
  return laws;
}

}  // namespace fission::detail
