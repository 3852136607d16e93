#include "carving/plugin_extents.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <span>

#include "design/sparse_standardised.hpp"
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

/// The loss near the lasso's solution, as a quadratic in the intercepts and the model's columns.
/// Its vectors are the loss's: an entry for each row, and then for each intercept.
class ActiveQuadratic {
 public:
  ActiveQuadratic(const Standardised& x, const Loss& loss, const Model& model,
                  const LassoSolution& solution, const Kernels& kernels)
      : kernels_(kernels),
        rows_(x.rows()),
        at_(rows_ + loss.intercepts()),
        columns_(at_.size(), loss.intercepts() + model.columns.size()),
        factor_(kernels) {
    std::fill_n(at_.begin(), rows_, solution.intercept);
    std::ranges::copy_backward(solution.intercepts, at_.end());
    std::vector<double> values(rows_);
    for (std::size_t k = 0; k < solution.columns.size(); ++k) {
      x.original().copy_column(solution.columns[k], values);
      kernels.add_scaled(solution.coefficients[k], values.data(), at_.data(), rows_);
    }
    curvature_ = loss.curvature(at_, true);
    for (std::size_t k = 0; k < loss.intercepts(); ++k) columns_[k][rows_ + k] = 1;
    for (std::size_t k = 0; k < model.columns.size(); ++k)
      write_standardised(x, model.columns[k], columns_[loss.intercepts() + k]);
    for (std::size_t k = 0; k < columns_.columns(); ++k) {
      std::vector<double> products = products_with(curved({columns_[k], at_.size()}), k + 1);
      if (!factor_.append(std::span(products).first(k), products[k], 1e-13)) return;
    }
  }

  bool definite() const { return factor_.size() == columns_.columns(); }

  /// The scores of this loss, or of a tilted one, at the solution.
  std::vector<double> scores(const Loss& loss) const {
    std::vector<double> result(at_.size());
    loss.evaluate(at_, result);
    return result;
  }

  /// The solution in the model's columns alone, after meaningless intercepts. The lasso may have
  /// shared a coefficient between columns that determine each other.
  std::vector<double> coefficients() const {
    std::vector<double> centred(at_.size());
    for (std::size_t i = 0; i < rows_; ++i) centred[i] = at_[i] - at_[0];
    return solve(curved(centred));
  }

  /// The change in the coefficients that answers a change in the scores. What they cannot absorb
  /// stays in `change`.
  std::vector<double> absorb(std::span<double> change) const {
    std::vector<double> step = solve(change);
    std::vector<double> moved(change.size());
    for (std::size_t k = 0; k < step.size(); ++k)
      kernels_.add_scaled(step[k], columns_[k], moved.data(), moved.size());
    kernels_.add_scaled(-1, curved(moved).data(), change.data(), change.size());
    return step;
  }

 private:
  std::vector<double> curved(std::span<const double> values) const {
    std::vector<double> result(values.size());
    curvature_->multiply(values, result);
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

  const Kernels& kernels_;
  std::size_t rows_;
  std::vector<double> at_;
  std::unique_ptr<Curvature> curvature_;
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

std::vector<Extent> plugin_extents(const Standardised& x, const Loss& loss, const Model& model,
                                   const Matrix& directions, const Team& team) {
  const std::size_t n = x.rows();
  const std::size_t count = directions.columns();
  // Staying at t = 0 conditions on all of f, which is always valid.
  std::vector<Extent> extents(count, {0, 0});
  if (!model.plugin || !model.plugin->converged) return extents;
  const PluginLasso& fit = *model.plugin;
  const ActiveQuadratic near(x, loss, model, fit.solution, team.kernels());
  if (!near.definite()) return extents;

  const std::vector<double> beta = near.coefficients();
  const std::vector<double> scores = near.scores(loss);
  Panel changes(scores.size(), count + 1);
  std::ranges::copy(scores, changes[count]);
  bool others_move = false;
  for (std::size_t k = 0; k < count; ++k) {
    team.check_stop();

    const std::span<double> change(changes[k], scores.size());
    std::ranges::transform(near.scores(*loss.tilted(directions.column(k))), scores, change.begin(),
                           std::minus());
    const double whole = norm(change.first(n));
    const std::vector<double> step = near.absorb(change);
    others_move = others_move || norm(change.first(n)) > 1e-7 * whole;
    extents[k] = {};
    for (std::size_t m = loss.intercepts(); m < beta.size(); ++m) {
      if (fit.penalties[model.columns[m - loss.intercepts()]] == 0) continue;
      keep_positive(extents[k], std::abs(beta[m]), beta[m] > 0 ? step[m] : -step[m]);
    }
  }
  // With equal variances each direction lies among the model's columns, and no other score moves.
  if (others_move) keep_others_out(x, model, fit.penalties, changes.all(), extents, team);
  return extents;
}

}  // namespace fission::detail
