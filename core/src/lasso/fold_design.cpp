#include "lasso/fold_design.hpp"

#include <array>
#include <numeric>
#include <utility>

namespace fission::detail {

std::unique_ptr<FoldDesign> fold_design(const LassoProblem& problem) {
  std::vector<std::size_t> order;
  for (const auto& fold : problem.folds) order.insert(order.end(), fold.begin(), fold.end());
  while (order.size() < problem.x.rows()) order.push_back(order.size());
  if (auto likelihood = problem.loss.by_rows(order))
    return row_loss_design(problem, order, std::move(likelihood));
  return whole_loss_design(problem, std::move(order));
}

FoldDesign::FoldDesign(const LassoProblem& problem, ColumnList order) : problem_(problem) {
  const std::size_t n = problem.x.rows();
  for (const auto& fold : problem.folds) {
    const std::size_t begin = folds_.empty() ? 0 : folds_.back().end;
    folds_.push_back({begin, begin + fold.size()});
  }
  for (const std::size_t row : order) weights_.push_back(problem.x.weights()[row]);
  const auto copy = problem.x.original().sparse() ? sparse_fold_columns : dense_fold_columns;
  x_ = copy(problem.x, order, weights_, folds_, problem.team);
  for (std::size_t k = 0; k <= folds_.size(); ++k) {
    scales_.push_back(1 / (static_cast<double>(n) - weight(held_out(k))));
  }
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
  while (result.size() < size()) result.append_free_column();
  return result;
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

std::vector<double> FoldDesign::combination(std::span<const double> beta, std::size_t count) const {
  std::vector<std::size_t> used;
  for (std::size_t j = 0; j < count; ++j) {
    if (beta[j] != 0) used.push_back(j);
  }
  Matrix coefficients(used.size(), 1);
  for (std::size_t u = 0; u < used.size(); ++u) coefficients(u, 0) = beta[used[u]];
  std::vector<double> eta(x_->rows());
  x_->combine(used, coefficients, std::array{eta.data()}, 0, eta.size());
  return eta;
}

}  // namespace fission::detail
