#include <algorithm>
#include <array>
#include <utility>

#include "lasso/fold_design.hpp"

namespace fission::detail {
namespace {

/// The entries are the rows, in the order of the folds, and then the intercepts. The loss has the
/// rows in their own order.
class WholeLossDesign final : public FoldDesign {
 public:
  WholeLossDesign(const LassoProblem& problem, std::vector<std::size_t> order)
      : FoldDesign(problem, order), order_(std::move(order)), predictors_(problem.x.columns()) {
    for (const auto& fold : problem.folds) training_.push_back(problem.loss.without(fold));
    if (x().sparse()) return;
    const auto of_predictors = x().lengths().first(predictors_);
    lengths_.assign(of_predictors.begin(), of_predictors.end());
    lengths_.resize(size(), 1);
  }

  std::size_t entries() const override { return order_.size() + problem_.loss.intercepts(); }
  std::span<const double> lengths() const override { return lengths_; }
  bool quadratic() const override { return false; }
  std::vector<double> start() const override { return problem_.loss.start(); }

  void evaluate(std::span<const Request> requests, ColumnList columns) const override {
    const std::size_t cost = columns.size() * x().column_cost() + 20 * entries();
    team().run(requests.size(), requests.size() * cost, [&](std::size_t k) {
      const auto [fit, point, residuals] = requests[k];
      std::vector<double> slope(entries());
      point->loss = loss(fit).evaluate(vector_at(point->beta), slope) / 2 * scale(fit);
      to_fold_order(slope, residuals);
    });
  }

  void score(std::span<const Request> requests, ColumnList columns) const override {
    const auto first_intercept =
        std::ranges::partition_point(columns, [&](std::size_t j) { return j < predictors_; });
    FoldDesign::score(requests, {columns.begin(), first_intercept});
    for (const auto [fit, point, residuals] : requests) {
      for (const std::size_t j : ColumnList(first_intercept, columns.end()))
        point->score[j] = scale(fit) * residuals[order_.size() + j - predictors_];
    }
  }

  std::shared_ptr<const Hessian> hessian(std::span<const double> beta,
                                         std::size_t fit) const override;

  /// What the fold's rows add to the deviance (Verweij and van Houwelingen, 1993).
  void add_held_out(const Point& point, std::size_t fit, HeldOutErrors& errors) const override {
    std::vector<double> slope(entries());
    const double whole = loss(0).evaluate(vector_at(point.beta), slope);
    errors.deviances.push_back(whole - 2 * point.loss / scale(fit));
    errors.weights.push_back(weight(held_out(fit)));
  }

  LassoSolution solution(double lambda, std::span<const double> beta) const override {
    LassoSolution result = problem_.solution(lambda, 0, beta);
    const auto own = beta.subspan(predictors_);
    result.intercepts.assign(own.begin(), own.end());
    return result;
  }

  /// The curvature times one coefficient's column.
  std::vector<double> curved_column(const Curvature& curvature, std::size_t column) const {
    std::vector<double> in_folds(entries());
    if (column < predictors_) {
      Matrix one(1, 1);
      one(0, 0) = 1;
      x().combine({&column, 1}, one, std::array{in_folds.data()}, 0, order_.size());
    } else {
      in_folds[order_.size() + column - predictors_] = 1;
    }
    std::vector<double> product(entries());
    curvature.multiply(to_row_order(in_folds), product);
    to_fold_order(product, in_folds.data());
    return in_folds;
  }

  /// Sets point.score[j] to the fit's scale times column j's product with `entries`.
  void multiply(ColumnList increasing, std::vector<double>& entries, std::size_t fit,
                Point& point) const {
    point.score.resize(size());
    score(std::array{Request{fit, &point, entries.data()}}, increasing);
  }

 private:
  const Loss& loss(std::size_t fit) const { return fit == 0 ? problem_.loss : *training_[fit - 1]; }

  std::vector<double> vector_at(std::span<const double> beta) const {
    std::vector<double> in_folds = combination(beta, predictors_);
    const auto own = beta.subspan(predictors_);
    in_folds.insert(in_folds.end(), own.begin(), own.end());
    return to_row_order(in_folds);
  }

  std::vector<double> to_row_order(const std::vector<double>& in_folds) const {
    std::vector<double> values = in_folds;
    for (std::size_t i = 0; i < order_.size(); ++i) values[order_[i]] = in_folds[i];
    return values;
  }

  void to_fold_order(std::span<const double> values, double* in_folds) const {
    for (std::size_t i = 0; i < values.size(); ++i)
      in_folds[i] = values[i < order_.size() ? order_[i] : i];
  }

  std::vector<std::size_t> order_;
  std::size_t predictors_;
  std::vector<std::unique_ptr<Loss>> training_;
  std::vector<double> lengths_;
};

class WholeChange final : public FitChange {
 public:
  WholeChange(const WholeLossDesign& design, const Curvature& curvature, std::size_t fit)
      : design_(design), curvature_(curvature), fit_(fit), curved_change_(design.entries()) {}

  double curvature(std::size_t column) override {
    std::vector<double> curved = design_.curved_column(curvature_, column);
    return times(column, curved);
  }
  double product(std::size_t column) override { return times(column, curved_change_); }
  void add(std::size_t column, double step) override {
    design_.team().kernels().add_scaled(step, design_.curved_column(curvature_, column).data(),
                                        curved_change_.data(), curved_change_.size());
  }

 private:
  double times(std::size_t column, std::vector<double>& entries) {
    design_.multiply({&column, 1}, entries, fit_, products_);
    return products_.score[column];
  }

  const WholeLossDesign& design_;
  const Curvature& curvature_;
  std::size_t fit_;
  std::vector<double> curved_change_;
  Point products_;
};

class WholeHessian final : public Hessian {
 public:
  WholeHessian(const WholeLossDesign& design, std::unique_ptr<Curvature> curvature, std::size_t fit)
      : design_(design), curvature_(std::move(curvature)), fit_(fit) {}

  double total() const override { return curvature_->trace() * design_.scale(fit_); }

  void products(ColumnList columns, std::size_t from, Panel& out) const override {
    std::vector<std::size_t> increasing(columns.begin(), columns.end());
    std::ranges::sort(increasing);
    Point found;
    for (std::size_t b = from; b < columns.size(); ++b) {
      design_.team().check_stop();
      std::vector<double> curved = design_.curved_column(*curvature_, columns[b]);
      design_.multiply(increasing, curved, fit_, found);
      for (std::size_t a = 0; a <= b; ++a) out[b][a] += found.score[columns[a]];
    }
  }

  std::unique_ptr<FitChange> track_change(ColumnList /*columns*/) const override {
    return std::make_unique<WholeChange>(design_, *curvature_, fit_);
  }

 private:
  const WholeLossDesign& design_;
  std::unique_ptr<Curvature> curvature_;
  std::size_t fit_;
};

std::shared_ptr<const Hessian> WholeLossDesign::hessian(std::span<const double> beta,
                                                        std::size_t fit) const {
  return std::make_shared<const WholeHessian>(*this, loss(fit).curvature(vector_at(beta), false),
                                              fit);
}

}  // namespace

std::unique_ptr<FoldDesign> whole_loss_design(const LassoProblem& problem,
                                              std::vector<std::size_t> order) {
  return std::make_unique<WholeLossDesign>(problem, std::move(order));
}

}  // namespace fission::detail
