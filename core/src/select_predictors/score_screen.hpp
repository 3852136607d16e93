#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "design/units.hpp"
#include "fission/pieces.hpp"
#include "lasso/term_basis.hpp"
#include "numeric/least_squares.hpp"
#include "numeric/panel.hpp"
#include "numeric/updatable_cholesky.hpp"

namespace fission::detail {

/// The weighted least-squares problem that a fit amounts to, with each row times its `root`.
struct Linearisation {
  std::vector<double> roots;
  std::vector<double> residuals;
  double variance = 1;  ///< Of a residual.
};

Linearisation linearise(const Standardised& x, const SelectionPiece& piece,
                        std::span<const std::size_t> model, const Team& team);

/// Minus the log of the chance that a chi-squared exceeds `statistic`, however small that is.
double surprise(double statistic, std::size_t df);

/// Keeps every column, and the residual, orthogonal to the intercept and the columns added.
class ScoreScreen {
 public:
  ScoreScreen(const Standardised& x, Linearisation fit, std::span<const std::size_t> model,
              const Team& team)
      : team_(&team), fit_(std::move(fit)), rest_(x.rows(), x.columns()), lengths_(x.columns()) {
    for_each_column([&](std::size_t j) {
      for (std::size_t i = 0; i < x.rows(); ++i) rest_[j][i] = fit_.roots[i] * x(i, j);
      lengths_[j] = dot(rest_[j], rest_[j]);
    });
    project_out(fit_.roots);
    for (const std::size_t j : model) add(j);
  }

  void add(std::size_t column) {
    if (dot(rest_[column], rest_[column]) > dependence * lengths_[column]) {
      project_out({rest_[column], rest_[column] + rest_.rows()});
    }
  }

  /// Each column's squared score statistic, or -1 if the model determines the column.
  std::vector<double> statistics() const {
    std::vector<double> result(rest_.columns());
    const double sigma = std::sqrt(fit_.variance);
    for_each_column([&](std::size_t j) {
      const double length = dot(rest_[j], rest_[j]);
      const double score = dot(rest_[j], fit_.residuals.data()) / sigma;
      result[j] = length > dependence * lengths_[j] ? score * score / length : -1;
    });
    return result;
  }

  /// The same, with each score's variance taken from the units' own residuals.
  std::vector<double> statistics(const Units& units) const {
    std::vector<double> result(rest_.columns());
    const double size = norm(fit_.residuals);
    for_each_column([&](std::size_t j) {
      double score = 0;
      double variance = 0;
      for (std::size_t unit = 0; unit < units.count(); ++unit) {
        double sum = 0;
        for (const std::size_t i : units.rows(unit)) sum += rest_[j][i] * fit_.residuals[i];
        sum /= size;
        score += sum;
        variance += sum * sum;
      }
      const bool free = dot(rest_[j], rest_[j]) > dependence * lengths_[j] && variance > 0;
      result[j] = free ? score * score / variance : -1;
    });
    return result;
  }

  /// One column's, with one variance for all rows: the residuals' mean square.
  double pooled_statistic(std::size_t column) const {
    const double cosine = dot(rest_[column], fit_.residuals.data()) / norm(fit_.residuals);
    return static_cast<double>(rest_.rows()) * cosine * cosine / dot(rest_[column], rest_[column]);
  }

  /// The `surprise` of each part's joint score statistic, or -1 if the model determines the part.
  /// With `units`, the scores' covariance is taken from their residuals.
  std::vector<double> surprises(std::span<const TermBasis::Part> parts, const Units* units) const {
    std::vector<double> result(parts.size());
    std::vector<double> residuals = fit_.residuals;
    const double size = units != nullptr ? norm(residuals) : std::sqrt(fit_.variance);
    for (double& residual : residuals) residual /= size;
    team_->run(parts.size(), 4 * rest_.rows() * rest_.columns(),
               [&](std::size_t k) { result[k] = joint_surprise(parts[k], residuals, units); });
    return result;
  }

  struct Statistic {
    double value;
    std::size_t df;
  };
  /// Of some neighbouring columns, with the variance from the residuals of `after`, whose model has
  /// them. Their scores share one estimate of it.
  Statistic statistic_given(std::size_t first, std::size_t width, const ScoreScreen& after,
                            const Units& units) const {
    std::vector<double> residuals(rest_.rows());
    for (std::size_t i = 0; i < residuals.size(); ++i) {
      if (fit_.roots[i] > 0)
        residuals[i] = after.fit_.residuals[i] * after.fit_.roots[i] / fit_.roots[i];
    }
    const Matrix columns = copy_of(first, width);
    const Matrix basis = Qr(take_columns(columns, independent_columns(columns))).q();
    const auto count = static_cast<double>(basis.columns());
    const double own = norm(units.sums(basis, residuals).values()) / std::sqrt(count);
    // A column that rests on few rows can leave them almost no residuals.
    const double pooled = norm(residuals) / std::sqrt(static_cast<double>(residuals.size()));
    return {std::pow(norm(transposed_times(basis, fit_.residuals)) / std::max(own, pooled), 2),
            basis.columns()};
  }

 private:
  Matrix copy_of(std::size_t first, std::size_t width) const {
    return Matrix(MatrixView::strided(rest_[first], rest_.rows(), width, 1,
                                      static_cast<std::ptrdiff_t>(rest_.stride())));
  }

  double joint_surprise(const TermBasis::Part& part, std::span<const double> residuals,
                        const Units* units) const {
    const Matrix columns = copy_of(part.first, part.width);
    const Panel products = scaled_gram(columns, {});
    const Panel covariance =
        units != nullptr ? scaled_gram(units->sums(columns, residuals), {}) : Panel(products);
    UpdatableCholesky factor(team_->kernels());
    std::vector<std::size_t> used;
    std::vector<double> scores;
    for (std::size_t k = 0; k < part.width; ++k) {
      const double share_left = products[k][k] / lengths_[part.first + k];
      std::vector<double> with_used(used.size());
      for (std::size_t u = 0; u < used.size(); ++u) with_used[u] = covariance[k][used[u]];
      if (!(share_left > dependence) || !factor.append(with_used, covariance[k][k], 1e-9)) continue;
      used.push_back(k);
      scores.push_back(dot(rest_[part.first + k], residuals.data()));
    }
    factor.solve_lower(scores);
    const double statistic = std::pow(norm(scores), 2);
    return used.empty() || !std::isfinite(statistic) ? -1 : surprise(statistic, used.size());
  }

  static constexpr double dependence = 1e-13;

  double dot(const double* a, const double* b) const {
    return team_->kernels().dot(a, b, rest_.rows());
  }

  template <class Task>
  void for_each_column(Task task) const {
    team_->run_ranges(rest_.columns(), 32, rest_.rows() * rest_.columns(),
                      [&](std::size_t begin, std::size_t end) {
                        for (std::size_t j = begin; j < end; ++j) task(j);
                      });
  }

  void project_out(const std::vector<double>& direction) {
    const double length = dot(direction.data(), direction.data());
    const auto remove_from = [&](double* values) {
      team_->kernels().add_scaled(-dot(direction.data(), values) / length, direction.data(), values,
                                  rest_.rows());
    };
    remove_from(fit_.residuals.data());
    for_each_column([&](std::size_t j) { remove_from(rest_[j]); });
  }

  const Team* team_;
  Linearisation fit_;
  Panel rest_;
  std::vector<double> lengths_;
};

}  // namespace fission::detail
