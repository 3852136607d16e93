#include "lasso/fold_design.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace fission::detail {
namespace {

constexpr std::size_t block_rows = 512;
constexpr auto block_of_ones = [] {
  std::array<double, block_rows> ones{};
  ones.fill(1);
  return ones;
}();

}  // namespace

FoldDesign::FoldDesign(const LassoProblem& problem) : problem_(problem) {
  const std::size_t n = problem.x.rows();
  std::vector<std::size_t> order;
  for (const auto& fold : problem.folds) {
    folds_.push_back({order.size(), order.size() + fold.size()});
    order.insert(order.end(), fold.begin(), fold.end());
  }
  while (order.size() < n) order.push_back(order.size());
  for (const std::size_t row : order) weights_.push_back(problem.x.weights()[row]);
  const auto copy = problem.x.original().sparse() ? sparse_fold_columns : dense_fold_columns;
  x_ = copy(problem.x, order, weights_, folds_, problem.team);
  for (std::size_t k = 0; k <= folds_.size(); ++k) {
    scales_.push_back(1 / (static_cast<double>(n) - weight(held_out(k))));
  }
  likelihood_ =
      make_likelihood(problem.law, problem.y, problem.x.weights(), order, problem.team.kernels());
}

double FoldDesign::weight(HeldOut rows) const {
  return std::accumulate(weights_.data() + rows.begin, weights_.data() + rows.end, 0.0);
}

Penalty FoldDesign::penalty(std::size_t fit) const {
  std::vector<double> variances(fit == 0 ? 0 : problem_.x.columns());
  const auto n = static_cast<double>(x_->rows());
  for (std::size_t j = 0; j < variances.size(); ++j) {
    // Over all rows the weighted sum is 0 and the sum of squares is n.
    const double mean = -x_->sum(j, fit - 1) * scales_[fit];
    variances[j] = (n - x_->squares(j, fit - 1)) * scales_[fit] - mean * mean;
  }
  Penalty result = fit == 0 ? problem_.whole_penalty() : problem_.fold_penalty(fit - 1, variances);
  result.append_free_column();
  return result;
}

double FoldDesign::evaluate_rows(const Request& request, std::size_t begin, std::size_t end) const {
  const std::size_t length = end - begin;
  std::array<double, block_rows> eta;
  std::array<double, block_rows> deviance;
  std::copy_n(request.residuals + begin, length, eta.begin());
  likelihood_->evaluate(begin, std::span(eta).first(length), deviance.data(),
                        request.residuals + begin);
  const HeldOut rows = held_out(request.fit);
  for (std::size_t i = std::max(begin, rows.begin); i < std::min(end, rows.end); ++i) {
    request.point->held_out[i - rows.begin] = deviance[i - begin];
    deviance[i - begin] = 0;
    request.residuals[i] = 0;
  }
  return team().kernels().dot(deviance.data(), block_of_ones.data(), length);
}

void FoldDesign::evaluate(std::span<const Request> requests, ColumnList columns) const {
  const std::size_t n = x_->rows();
  const std::size_t fits = requests.size();
  // Threads share out the rows or, if those are few, the fits.
  const std::size_t together = n > 2 * x_->rows_at_once() ? fits : 4;
  team().run_ranges(fits, together, fits * (columns.size() * x_->column_cost() / 8 + 10 * n),
                    [&](std::size_t begin, std::size_t end) {
                      evaluate_together(requests.subspan(begin, end - begin), columns);
                    });
}

void FoldDesign::evaluate_together(std::span<const Request> requests, ColumnList columns) const {
  const std::size_t n = x_->rows();
  const std::size_t fits = requests.size();
  std::vector<std::size_t> used;
  for (const std::size_t j : columns) {
    if (std::ranges::any_of(requests, [j](const Request& r) { return r.point->beta[j] != 0; })) {
      used.push_back(j);
    }
  }
  std::vector<double*> etas(fits);
  Matrix coefficients(used.size(), fits);
  for (std::size_t k = 0; k < fits; ++k) {
    const HeldOut rows = held_out(requests[k].fit);
    requests[k].point->held_out.resize(rows.end - rows.begin);
    etas[k] = requests[k].residuals;
    for (std::size_t u = 0; u < used.size(); ++u) {
      coefficients(u, k) = requests[k].point->beta[used[u]];
    }
  }

  Matrix losses((n + block_rows - 1) / block_rows, fits);
  const auto part = [&](std::size_t begin, std::size_t end) {
    x_->combine(used, coefficients, etas, begin, end);
    for (std::size_t k = 0; k < fits; ++k) {
      for (std::size_t row = begin; row < end; row += block_rows) {
        losses(row / block_rows, k) =
            evaluate_rows(requests[k], row, std::min(end, row + block_rows));
      }
    }
  };
  team().run_ranges(n, x_->rows_at_once(), fits * (used.size() * x_->column_cost() / 8 + 10 * n),
                    part);
  for (std::size_t k = 0; k < fits; ++k) {
    const auto parts = losses.column(k);
    requests[k].point->loss =
        std::accumulate(parts.begin(), parts.end(), 0.0) / 2 * scales_[requests[k].fit];
  }
}

void FoldDesign::score(std::span<const Request> requests, ColumnList columns) const {
  std::vector<const double*> residuals(requests.size());
  std::vector<double> scales(requests.size());
  std::vector<double*> scores(requests.size());
  for (std::size_t k = 0; k < requests.size(); ++k) {
    residuals[k] = requests[k].residuals;
    scales[k] = scales_[requests[k].fit];
    scores[k] = requests[k].point->score.data();
  }
  x_->cross(columns, residuals, scales, scores);
}

std::vector<double> FoldDesign::curvature(std::span<const double> beta, std::size_t fit) const {
  const std::size_t n = x_->rows();
  std::vector<std::size_t> used;
  for (std::size_t j = 0; j < beta.size() && !likelihood_->quadratic(); ++j) {
    if (beta[j] != 0) used.push_back(j);
  }
  Matrix coefficients(used.size(), 1);
  for (std::size_t u = 0; u < used.size(); ++u) coefficients(u, 0) = beta[used[u]];
  std::vector<double> eta(n);
  x_->combine(used, coefficients, std::array{eta.data()}, 0, n);
  std::vector<double> weights(n);
  likelihood_->curvature(eta, weights.data());
  for (double& weight : weights) weight *= scales_[fit];
  std::fill(weights.data() + held_out(fit).begin, weights.data() + held_out(fit).end, 0.0);
  return weights;
}

}  // namespace fission::detail
