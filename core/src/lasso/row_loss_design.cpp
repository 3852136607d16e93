#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "lasso/fold_design.hpp"

namespace fission::detail {
namespace {

constexpr std::size_t block_rows = 512;
constexpr auto block_of_ones = [] {
  std::array<double, block_rows> ones{};
  ones.fill(1);
  return ones;
}();

class RowHessian final : public Hessian {
 public:
  RowHessian(const FoldColumns& x, std::vector<double> weights)
      : x_(x), weights_(std::move(weights)) {}

  double total() const override { return std::accumulate(weights_.begin(), weights_.end(), 0.0); }
  void products(ColumnList columns, std::size_t from, Panel& out) const override {
    x_.products(columns, from, weights_, out);
  }
  std::unique_ptr<FitChange> track_change(ColumnList columns) const override {
    return x_.track_change(columns, weights_);
  }

 private:
  const FoldColumns& x_;
  std::vector<double> weights_;
};

/// The intercept is the column of ones. Rows do not affect each other, so a training set's loss is
/// the whole one with its held-out rows set to zero.
class RowLossDesign final : public FoldDesign {
 public:
  RowLossDesign(const LassoProblem& problem, ColumnList order,
                std::unique_ptr<Likelihood> likelihood)
      : FoldDesign(problem, order), likelihood_(std::move(likelihood)) {}

  std::size_t entries() const override { return x().rows(); }
  std::span<const double> lengths() const override { return x().lengths(); }
  bool quadratic() const override { return likelihood_->quadratic(); }
  std::vector<double> start() const override { return {likelihood_->start()}; }

  void evaluate(std::span<const Request> requests, ColumnList columns) const override;

  std::shared_ptr<const Hessian> hessian(std::span<const double> beta,
                                         std::size_t fit) const override {
    std::vector<double> weights(x().rows());
    likelihood_->curvature(combination(beta, quadratic() ? 0 : beta.size()), weights.data());
    for (double& weight : weights) weight *= scale(fit);
    std::fill(weights.data() + held_out(fit).begin, weights.data() + held_out(fit).end, 0.0);
    return std::make_shared<const RowHessian>(x(), std::move(weights));
  }

  void add_held_out(const Point& point, std::size_t fit, HeldOutErrors& errors) const override {
    const HeldOut fold = held_out(fit);
    const double* rows = point.held_out.data();
    const std::size_t length = fold.end - fold.begin;
    const std::size_t group = scores_rows_singly(x().rows(), folds()) ? 1 : length;
    for (std::size_t i = 0; i < length; i += group) {
      errors.deviances.push_back(std::accumulate(rows + i, rows + i + group, 0.0));
      errors.weights.push_back(weight({fold.begin + i, fold.begin + i + group}));
    }
  }

  LassoSolution solution(double lambda, std::span<const double> beta) const override {
    return problem_.solution(lambda, beta.back(), beta);
  }

 private:
  void evaluate_together(std::span<const Request> requests, ColumnList columns) const;
  /// Turns a block of the linear predictor into residuals, and returns its training deviance.
  double evaluate_rows(const Request& request, std::size_t begin, std::size_t end) const;

  std::unique_ptr<Likelihood> likelihood_;
};

double RowLossDesign::evaluate_rows(const Request& request, std::size_t begin,
                                    std::size_t end) const {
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

void RowLossDesign::evaluate(std::span<const Request> requests, ColumnList columns) const {
  const std::size_t n = x().rows();
  const std::size_t fits = requests.size();
  // Threads share out the rows or, if those are few, the fits.
  const std::size_t together = n > 2 * x().rows_at_once() ? fits : 4;
  team().run_ranges(fits, together, fits * (columns.size() * x().column_cost() / 8 + 10 * n),
                    [&](std::size_t begin, std::size_t end) {
                      evaluate_together(requests.subspan(begin, end - begin), columns);
                    });
}

void RowLossDesign::evaluate_together(std::span<const Request> requests, ColumnList columns) const {
  const std::size_t n = x().rows();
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
    x().combine(used, coefficients, etas, begin, end);
    for (std::size_t k = 0; k < fits; ++k) {
      for (std::size_t row = begin; row < end; row += block_rows) {
        losses(row / block_rows, k) =
            evaluate_rows(requests[k], row, std::min(end, row + block_rows));
      }
    }
  };
  team().run_ranges(n, x().rows_at_once(), fits * (used.size() * x().column_cost() / 8 + 10 * n),
                    part);
  for (std::size_t k = 0; k < fits; ++k) {
    const auto parts = losses.column(k);
    requests[k].point->loss =
        std::accumulate(parts.begin(), parts.end(), 0.0) / 2 * scale(requests[k].fit);
  }
}

}  // namespace

std::unique_ptr<FoldDesign> row_loss_design(const LassoProblem& problem, ColumnList order,
                                            std::unique_ptr<Likelihood> likelihood) {
  return std::make_unique<RowLossDesign>(problem, order, std::move(likelihood));
}

}  // namespace fission::detail
