#include "families/loss.hpp"

#include <mutex>
#include <numeric>
#include <utility>

#include "families/family_row.hpp"

namespace fission::detail {
namespace {

class RowCurvature final : public Curvature {
 public:
  explicit RowCurvature(std::vector<double> weights) : weights_(std::move(weights)) {}

  void multiply(std::span<const double> vector, std::span<double> product) const override {
    double total = 0;
    for (std::size_t i = 0; i < weights_.size(); ++i)
      total += product[i] = weights_[i] * (vector[i] + vector.back());
    product.back() = total;
  }
  double trace() const override { return std::accumulate(weights_.begin(), weights_.end(), 0.0); }

 private:
  std::vector<double> weights_;
};

class RowLoss final : public Loss {
 public:
  /// `owner` holds the values, unless the caller does.
  RowLoss(const Law& law, std::span<const double> values, std::shared_ptr<const void> owner,
          std::span<const double> weights, std::vector<std::size_t> left_out,
          const Kernels& kernels)
      : law_(law),
        values_(values),
        owner_(std::move(owner)),
        weights_(weights),
        left_out_(std::move(left_out)),
        kernels_(kernels) {}

  std::size_t intercepts() const override { return 1; }
  std::vector<double> start() const override { return {likelihood().start()}; }

  double evaluate(std::span<const double> at, std::span<double> score) const override {
    std::vector<double> deviances(values_.size());
    likelihood().evaluate(0, with_intercept(at), deviances.data(), score.data());
    for (const std::size_t row : left_out_) deviances[row] = score[row] = 0;
    score.back() = std::accumulate(score.begin(), score.end() - 1, 0.0);
    return std::accumulate(deviances.begin(), deviances.end(), 0.0);
  }

  std::unique_ptr<Curvature> curvature(std::span<const double> at, bool exact) const override {
    std::vector<double> weights(values_.size());
    const auto write = exact ? &Likelihood::exact_curvature : &Likelihood::curvature;
    (likelihood().*write)(with_intercept(at), weights.data());
    for (const std::size_t row : left_out_) weights[row] = 0;
    return std::make_unique<RowCurvature>(std::move(weights));
  }

  std::unique_ptr<Loss> without(std::span<const std::size_t> rows) const override {
    std::vector<std::size_t> left_out = left_out_;
    left_out.insert(left_out.end(), rows.begin(), rows.end());
    return std::make_unique<RowLoss>(law_, values_, owner_, weights_, std::move(left_out),
                                     kernels_);
  }

  std::unique_ptr<Loss> tilted(std::span<const double> tilt) const override {
    const auto values = std::make_shared<std::vector<double>>(values_.begin(), values_.end());
    add_tilt(*values, tilt, 1);
    return std::make_unique<RowLoss>(law_, *values, values, weights_, left_out_, kernels_);
  }

  Stall stall() const override { return family_row(law_.family).stall; }

  std::unique_ptr<Likelihood> by_rows(std::span<const std::size_t> order) const override {
    if (!left_out_.empty()) return {};
    return make_likelihood(law_, values_, weights_, order, kernels_);
  }

  std::vector<double> squares_target() const override {
    if (!left_out_.empty() || !traits(law_.family).least_squares) return {};
    std::vector<double> target(values_.begin(), values_.end());
    for (std::size_t i = 0; i < target.size(); ++i) target[i] -= law_.total_offset(i);
    return target;
  }

 private:
  /// Made when first needed, since the solver takes `by_rows` instead.
  const Likelihood& likelihood() const {
    std::call_once(made_, [&] {
      std::vector<std::size_t> order(values_.size());
      std::iota(order.begin(), order.end(), 0);
      likelihood_ = make_likelihood(law_, values_, weights_, order, kernels_);
    });
    return *likelihood_;
  }

  static std::vector<double> with_intercept(std::span<const double> at) {
    std::vector<double> eta(at.begin(), at.end() - 1);
    for (double& value : eta) value += at.back();
    return eta;
  }

  const Law& law_;
  std::span<const double> values_;
  std::shared_ptr<const void> owner_;
  std::span<const double> weights_;
  std::vector<std::size_t> left_out_;
  const Kernels& kernels_;
  mutable std::once_flag made_;
  mutable std::unique_ptr<Likelihood> likelihood_;
};

}  // namespace

std::unique_ptr<Loss> make_loss(const Law& law, std::span<const double> values,
                                std::span<const double> weights, const Kernels& kernels) {
  return std::make_unique<RowLoss>(law, values, nullptr, weights, std::vector<std::size_t>(),
                                   kernels);
}

void add_tilt(std::span<double> values, std::span<const double> tilt, double amount) {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] += amount * tilt[i];
}

}  // namespace fission::detail
