#include "selection/fold_design.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace fission::detail {
namespace {

constexpr std::size_t block_rows = 512;
constexpr std::size_t block_columns = 96;

}  // namespace

FoldDesign::FoldDesign(const LassoProblem& problem)
    : problem_(problem),
      x_(problem.x.rows(), problem.x.columns() + 1),
      row_scores_(problem.x.rows(), problem.folds.size() + 1) {
  const std::size_t n = problem.x.rows();
  const std::size_t p = problem.x.columns();
  std::vector<std::size_t> order;
  for (const auto& fold : problem.folds) {
    folds_.push_back({order.size(), order.size() + fold.size()});
    order.insert(order.end(), fold.begin(), fold.end());
  }
  while (order.size() < n) order.push_back(order.size());
  for (const std::size_t row : order) weights_.push_back(problem.x.weights()[row]);
  problem.team.run_ranges(p, block_columns, 2 * n * p, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      for (std::size_t i = 0; i < n; ++i) x_[j][i] = problem.x(order[i], j);
    }
  });
  std::fill_n(x_[p], n, 1.0);
  for (std::size_t k = 0; k <= folds_.size(); ++k) {
    scales_.push_back(1 / training_weight(held_out(k)));
  }
  likelihood_ =
      make_likelihood(problem.law, problem.y, problem.x.weights(), order, problem.team.kernels());
}

double FoldDesign::weight(HeldOut rows) const {
  return std::accumulate(weights_.data() + rows.begin, weights_.data() + rows.end, 0.0);
}

double FoldDesign::training_weight(HeldOut rows) const {
  return static_cast<double>(x_.rows()) - weight(rows);
}

std::vector<std::vector<double>> FoldDesign::penalty_factors() const {
  std::vector<std::vector<double>> factors(folds_.size() + 1, problem_.factors);
  std::vector<double> training;
  for (const HeldOut& fold : folds_) training.push_back(training_weight(fold));
  const auto n = static_cast<double>(x_.rows());
  for (std::size_t j = 0; j < problem_.factors.size(); ++j) {
    for (std::size_t k = 0; k < folds_.size(); ++k) {
      double sum = 0;
      double squares = 0;
      for (std::size_t i = folds_[k].begin; i < folds_[k].end; ++i) {
        sum += weights_[i] * x_[j][i];
        squares += weights_[i] * x_[j][i] * x_[j][i];
      }
      // Over all rows the weighted sum is 0 and the sum of squares is n.
      const double mean = -sum / training[k];
      factors[k + 1][j] = factor_in_fold(factors[0][j], (n - squares) / training[k] - mean * mean);
    }
  }
  for (auto& fit : factors) fit.push_back(0);
  return factors;
}

void FoldDesign::evaluate(std::span<const Request> requests, std::span<const std::size_t> columns) {
  const std::size_t n = x_.rows();
  const std::size_t fits = requests.size();
  std::vector<std::size_t> used;
  for (const std::size_t j : columns) {
    if (std::ranges::any_of(requests, [j](const Request& r) { return r.point->beta[j] != 0; })) {
      used.push_back(j);
    }
  }
  std::vector<double*> scores;
  for (const Request& request : requests) {
    const HeldOut rows = held_out(request.fit);
    request.point->held_out.resize(rows.end - rows.begin);
    scores.push_back(row_scores_[request.fit]);
  }
  std::vector<const double*> predictors;
  Matrix coefficients(used.size(), fits);
  for (std::size_t u = 0; u < used.size(); ++u) {
    predictors.push_back(x_[used[u]]);
    for (std::size_t k = 0; k < fits; ++k) coefficients(u, k) = requests[k].point->beta[used[u]];
  }

  const Kernels& kernels = problem_.team.kernels();
  Matrix losses((n + block_rows - 1) / block_rows, fits);
  const auto block = [&](std::size_t begin, std::size_t end) {
    const std::size_t length = end - begin;
    for (std::size_t k = 0; k < fits; ++k) std::fill_n(scores[k] + begin, length, 0.0);
    kernels.combine(predictors, coefficients.values().data(), used.size(), scores, begin, end);
    std::array<double, block_rows> eta{};
    std::array<double, block_rows> deviance{};
    for (std::size_t k = 0; k < fits; ++k) {
      double* score = scores[k];
      std::copy_n(score + begin, length, eta.begin());
      likelihood_->evaluate(begin, std::span(eta).first(length), deviance.data(), score + begin);
      const HeldOut rows = held_out(requests[k].fit);
      for (std::size_t i = std::max(begin, rows.begin); i < std::min(end, rows.end); ++i) {
        requests[k].point->held_out[i - rows.begin] = deviance[i - begin];
        deviance[i - begin] = 0;
        score[i] = 0;
      }
      losses(begin / block_rows, k) = kernels.dot(deviance.data(), x_[x_.columns() - 1], length);
    }
  };
  problem_.team.run_ranges(n, block_rows, n * fits * (used.size() / 8 + 10), block);
  for (std::size_t k = 0; k < fits; ++k) {
    const auto parts = losses.column(k);
    requests[k].point->loss =
        std::accumulate(parts.begin(), parts.end(), 0.0) / 2 * scales_[requests[k].fit];
  }
}

void FoldDesign::score(std::span<const Request> requests,
                       std::span<const std::size_t> columns) const {
  const std::size_t fits = requests.size();
  std::vector<const double*> rows;
  for (const Request& request : requests) rows.push_back(row_scores_[request.fit]);
  // Few columns take narrow blocks, so that threads still have several to share.
  const std::size_t width = columns.size() < 8 * block_columns ? block_columns / 4 : block_columns;
  const auto block = [&](std::size_t begin, std::size_t end) {
    const auto part = columns.subspan(begin, end - begin);
    std::array<const double*, block_columns> predictors{};
    for (std::size_t j = 0; j < part.size(); ++j) predictors[j] = x_[part[j]];
    Matrix products(part.size(), fits);
    problem_.team.kernels().cross(std::span(predictors).first(part.size()), rows, 0, x_.rows(),
                                  products.values().data(), products.rows());
    for (std::size_t k = 0; k < fits; ++k) {
      double* score = requests[k].point->score.data();
      const double scale = scales_[requests[k].fit];
      for (std::size_t j = 0; j < part.size(); ++j) score[part[j]] = scale * products(j, k);
    }
  };
  problem_.team.run_ranges(columns.size(), width, x_.rows() * columns.size() * (fits + 8) / 8,
                           block);
}

std::vector<double> FoldDesign::curvature(std::span<const double> beta, HeldOut rows) const {
  const std::size_t n = x_.rows();
  std::vector<double> eta(n);
  for (std::size_t j = 0; j < beta.size() && !likelihood_->quadratic(); ++j) {
    if (beta[j] != 0) problem_.team.kernels().add_scaled(beta[j], x_[j], eta.data(), n);
  }
  std::vector<double> weights(n);
  likelihood_->curvature(eta, weights.data());
  const double scale = 1 / training_weight(rows);
  for (double& weight : weights) weight *= scale;
  std::fill(weights.data() + rows.begin, weights.data() + rows.end, 0.0);
  return weights;
}

}  // namespace fission::detail
