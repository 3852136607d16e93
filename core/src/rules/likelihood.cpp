#include "rules/likelihood.hpp"

#include <algorithm>

namespace fission::detail {
namespace {

class GaussianLikelihood final : public Likelihood {
 public:
  GaussianLikelihood(const Law& law, std::span<const double> y, std::span<const double> weights,
                     std::span<const std::size_t> rows) {
    for (const std::size_t row : rows) {
      y_.push_back(y[row] - law.offset[row]);
      weights_.push_back(weights[row]);
    }
  }
  void evaluate(std::size_t first, std::span<const double> eta, double* deviance,
                double* score) const override {
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double residual = y_[first + i] - eta[i];
      score[i] = weights_[first + i] * residual;
      deviance[i] = score[i] * residual;
    }
  }
  void curvature(std::span<const double> /*eta*/, double* weight) const override {
    std::copy(weights_.begin(), weights_.end(), weight);
  }
  bool quadratic() const override { return true; }
  double start() const override { return y_[0]; }

 private:
  std::vector<double> y_;
  std::vector<double> weights_;
};

}  // namespace

std::unique_ptr<Likelihood> make_likelihood(const Law& law, std::span<const double> y,
                                            std::span<const double> weights,
                                            std::span<const std::size_t> rows,
                                            const Kernels& /*kernels*/) {
  return std::make_unique<GaussianLikelihood>(law, y, weights, rows);
}

std::vector<double> row_weights(const Law& law, std::size_t rows, bool weighted) {
  std::vector<double> weights(rows, 1.0);
  if (law.family != Family::gaussian || !weighted || law.covariance.spherical()) return weights;
  double smallest = law.covariance.sigma(0);
  for (std::size_t i = 0; i < rows; ++i) smallest = std::min(smallest, law.covariance.sigma(i));
  for (std::size_t i = 0; i < rows; ++i) {
    const double ratio = smallest / law.covariance.sigma(i);
    weights[i] = ratio * ratio;
  }
  return weights;
}

}  // namespace fission::detail
