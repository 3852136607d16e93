#include "carving/plugin_extents.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <span>

#include "design/sparse_standardised.hpp"
#include "families/likelihood.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/panel.hpp"
#include "numeric/updatable_cholesky.hpp"

namespace fission::detail {
namespace {

/// Narrows the extent to where slack + t rate stays positive. At t = 0 it is, but for rounding.
void keep_positive(Extent& extent, double slack, double rate) {
  const double end = -std::max(slack, 0.0) / rate;
  if (rate > 0) extent.low = std::max(extent.low, end);
  if (rate < 0) extent.high = std::min(extent.high, end);
}

void write_standardised(const Standardised& x, std::size_t column, double* to) {
  x.original().copy_column(column, {to, x.rows()});
  const double mean = x.mean(column);
  const double scale = x.inverse_scale(column);
  for (std::size_t i = 0; i < x.rows(); ++i) to[i] = (to[i] - mean) * scale;
}

/// The loss near the lasso's solution, as a quadratic in the model's columns and the intercept.
class ActiveQuadratic {
 public:
  ActiveQuadratic(const Standardised& x, const SelectionPiece& piece, const Model& model,
                  const LassoSolution& solution, const Kernels& kernels)
      : x_(x),
        law_(piece.law),
        kernels_(kernels),
        rows_(x.rows()),
        eta_(x.rows(), solution.intercept),
        curvature_(x.rows()),
        columns_(x.rows(), model.columns.size() + 1),
        factor_(kernels) {
    const std::size_t n = x.rows();
    std::iota(rows_.begin(), rows_.end(), 0);
    std::vector<double> values(n);
    for (std::size_t k = 0; k < solution.columns.size(); ++k) {
      x.original().copy_column(solution.columns[k], values);
      kernels.add_scaled(solution.coefficients[k], values.data(), eta_.data(), n);
    }
    likelihood(piece.values)->exact_curvature(eta_, curvature_.data());
    std::fill_n(columns_[0], n, 1.0);
    for (std::size_t k = 0; k < model.columns.size(); ++k)
      write_standardised(x, model.columns[k], columns_[k + 1]);
    for (std::size_t k = 0; k < columns_.columns(); ++k) {
      std::vector<double> products = products_with(weighted({columns_[k], n}), k + 1);
      if (!factor_.append(std::span(products).first(k), products[k], 1e-13)) return;
    }
  }

  bool definite() const { return factor_.size() == columns_.columns(); }

  /// Each row's score at the solution, if the response were f.
  std::vector<double> row_scores(std::span<const double> f) const {
    std::vector<double> deviances(f.size());
    std::vector<double> scores(f.size());
    likelihood(f)->evaluate(0, eta_, deviances.data(), scores.data());
    return scores;
  }

  /// The solution in the model's columns alone. The lasso may have shared a coefficient between
  /// columns that determine each other.
  std::vector<double> coefficients() const {
    std::vector<double> centred = eta_;
    for (double& value : centred) value -= eta_[0];
    return solve(weighted(centred));
  }

  /// The change in the coefficients that answers a change in the rows' scores. What they cannot
  /// absorb stays in `change`.
  std::vector<double> absorb(std::span<double> change) const {
    std::vector<double> step = solve(change);
    std::vector<double> moved(change.size());
    for (std::size_t k = 0; k < step.size(); ++k)
      kernels_.add_scaled(step[k], columns_[k], moved.data(), moved.size());
    for (std::size_t i = 0; i < moved.size(); ++i) change[i] -= curvature_[i] * moved[i];
    return step;
  }

 private:
  std::unique_ptr<Likelihood> likelihood(std::span<const double> f) const {
    return make_likelihood(law_, f, x_.weights(), rows_, kernels_);
  }

  std::vector<double> weighted(std::span<const double> values) const {
    std::vector<double> result(values.size());
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = curvature_[i] * values[i];
    return result;
  }

  std::vector<double> products_with(std::span<const double> values, std::size_t count) const {
    std::vector<double> products(count);
    for (std::size_t k = 0; k < count; ++k)
      products[k] = kernels_.dot(columns_[k], values.data(), values.size());
    return products;
  }

  std::vector<double> solve(std::span<const double> scores) const {
    std::vector<double> result = products_with(scores, columns_.columns());
    factor_.solve_lower(result);
    factor_.solve_upper(result);
    return result;
  }

  const Standardised& x_;
  const Law& law_;
  const Kernels& kernels_;
  std::vector<std::size_t> rows_;
  std::vector<double> eta_;
  std::vector<double> curvature_;
  Panel columns_;
  UpdatableCholesky factor_;
};

Matrix products_with_sparse(const Standardised& x, Columns vectors, const Team& team) {
  const std::size_t n = x.rows();
  Matrix products(vectors.size(), x.columns());
  team.run(vectors.size(), 8 * n * vectors.size(), [&](std::size_t k) {
    const double total = std::reduce(vectors[k], vectors[k] + n);
    std::vector<double> filled(n);
    for (std::size_t j = 0; j < x.columns(); ++j) {
      if (mostly_zeros(x.original(), j)) {
        const double stored = sparse_dot(x.original().entries(j), vectors[k]);
        products(k, j) = (stored - x.mean(j) * total) * x.inverse_scale(j);
      } else {
        write_standardised(x, j, filled.data());
        products(k, j) = team.kernels().dot(filled.data(), vectors[k], n);
      }
    }
  });
  return products;
}

/// Row k holds every standardised column's product with `vectors[k]`.
Matrix products_with_columns(const Standardised& x, Columns vectors, const Team& team) {
  const std::size_t n = x.rows();
  if (x.original().sparse()) return products_with_sparse(x, vectors, team);
  Matrix products(vectors.size(), x.columns());
  const std::size_t width = std::clamp<std::size_t>(100'000 / n, 4, 96);
  team.run_ranges(x.columns(), width, n * x.columns() * (vectors.size() + 8) / 8,
                  [&](std::size_t begin, std::size_t end) {
                    Panel block(n, end - begin);
                    for (std::size_t j = begin; j < end; ++j)
                      write_standardised(x, j, block[j - begin]);
                    team.kernels().cross(vectors, block.all(), 0, n, products.column(begin).data(),
                                         products.rows());
                  });
  return products;
}

/// Ends each extent where the score of a column outside the model reaches its penalty.
void keep_others_out(const Standardised& x, const Model& model, std::span<const double> penalties,
                     Columns changes_then_scores, std::span<Extent> extents, const Team& team) {
  const Matrix products = products_with_columns(x, changes_then_scores, team);
  for (std::size_t j = 0; j < x.columns(); ++j) {
    const double penalty = penalties[j] * static_cast<double>(x.rows());
    if (penalty == 0 || std::isinf(penalty) || std::ranges::binary_search(model.columns, j))
      continue;
    const double score = products(extents.size(), j);
    for (std::size_t k = 0; k < extents.size(); ++k) {
      const double rate = products(k, j);
      // A rescaled copy of a chosen column rests on its penalty, and moves by rounding alone.
      if (std::abs(rate) < 1e-6 * penalty) continue;
      keep_positive(extents[k], penalty - score, -rate);
      keep_positive(extents[k], penalty + score, rate);
    }
  }
}

}  // namespace

std::vector<Extent> plugin_extents(const Standardised& x, const SelectionPiece& piece,
                                   const Model& model, const Matrix& directions, const Team& team) {
  const std::size_t n = x.rows();
  const std::size_t count = directions.columns();
  // Staying at t = 0 conditions on all of f, which is always valid.
  std::vector<Extent> extents(count, {0, 0});
  if (!model.plugin || !model.plugin->converged) return extents;
  const PluginLasso& fit = *model.plugin;
  const ActiveQuadratic loss(x, piece, model, fit.solution, team.kernels());
  if (!loss.definite()) return extents;

  const std::vector<double> beta = loss.coefficients();
  const std::vector<double> scores = loss.row_scores(piece.values);
  Panel changes(n, count + 1);
  std::ranges::copy(scores, changes[count]);
  bool others_move = false;
  for (std::size_t k = 0; k < count; ++k) {
    team.check_stop();
    std::vector<double> moved = piece.values;
    team.kernels().add_scaled(1, directions.column(k).data(), moved.data(), n);
    const std::span<double> change(changes[k], n);
    std::ranges::transform(loss.row_scores(moved), scores, change.begin(), std::minus());
    const double whole = norm(change);
    const std::vector<double> step = loss.absorb(change);
    others_move = others_move || norm(change) > 1e-7 * whole;
    extents[k] = {};
    for (std::size_t m = 1; m < beta.size(); ++m) {
      if (fit.penalties[model.columns[m - 1]] == 0) continue;
      keep_positive(extents[k], std::abs(beta[m]), beta[m] > 0 ? step[m] : -step[m]);
    }
  }
  // With equal variances each direction lies among the model's columns, and no other score moves.
  if (others_move) keep_others_out(x, model, fit.penalties, changes.all(), extents, team);
  return extents;
}

}  // namespace fission::detail
