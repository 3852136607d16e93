#include "families/likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "families/working_likelihood.hpp"
#include "numeric/log_mass.hpp"

namespace fission::detail {
namespace {

using Values = std::span<const double>;
using Rows = std::span<const std::size_t>;

template <class Function>
std::vector<double> gather(Rows rows, Function function) {
  std::vector<double> values(rows.size());
  std::ranges::transform(rows, values.begin(), function);
  return values;
}

class GaussianLikelihood final : public Likelihood {
 public:
  GaussianLikelihood(const Law& law, Values y, Values weights, Rows rows)
      : y_(gather(rows, [&](std::size_t i) { return y[i] - law.total_offset(i); })),
        weights_(gather(rows, [&](std::size_t i) { return weights[i]; })) {}

  void evaluate(std::size_t first, Values eta, double* deviance, double* score) const override {
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double residual = y_[first + i] - eta[i];
      score[i] = weights_[first + i] * residual;
      deviance[i] = score[i] * residual;
    }
  }
  void curvature(Values /*eta*/, double* weight) const override {
    std::ranges::copy(weights_, weight);
  }
  double near_fit(std::size_t row) const override { return y_[row]; }
  bool quadratic() const override { return true; }
  double start() const override { return y_[0]; }

 private:
  std::vector<double> y_;
  std::vector<double> weights_;
};

/// What the families other than the Gaussian share. `known` is the trials, size or shape.
class NonlinearLikelihood : public Likelihood {
 public:
  NonlinearLikelihood(const Law& law, const PerRow& known, Values y, Rows rows,
                      const Kernels& kernels)
      : y_(gather(rows, [&](std::size_t i) { return y[i]; })),
        offset_(gather(rows, [&](std::size_t i) { return law.total_offset(i); })),
        known_(gather(rows, [&](std::size_t i) { return known[i]; })),
        kernels_(kernels) {}

 protected:
  std::vector<double> y_;
  std::vector<double> offset_;
  std::vector<double> known_;
  const Kernels& kernels_;
};

class LogLinkLikelihood : public NonlinearLikelihood {
 public:
  using NonlinearLikelihood::NonlinearLikelihood;

  double near_fit(std::size_t row) const override {
    return std::log(y_[row] > 0 ? y_[row] : 0.1) - offset_[row];
  }
  int open_side(std::size_t row) const override { return y_[row] == 0 ? -1 : 0; }
  double start() const override {
    double exposure = 0;
    for (const double offset : offset_) exposure += std::exp(offset);
    const double total = std::accumulate(y_.begin(), y_.end(), 0.0);
    return std::log((total > 0 ? total : 0.1) / exposure);
  }

 protected:
  void means(std::size_t first, Values eta, double* out) const {
    const double* offset = offset_.data() + first;
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double value = eta[i] + offset[i];
      const double capped = value < 700 ? value : 700;
      out[i] = capped > -700 ? capped : -700;
    }
    kernels_.exp(out, eta.size());
  }
};

class PoissonLikelihood final : public LogLinkLikelihood {
 public:
  PoissonLikelihood(const Law& law, Values y, Rows rows, const Kernels& kernels)
      : LogLinkLikelihood(law, 1.0, y, rows, kernels), perfect_(y_.size()) {
    for (std::size_t i = 0; i < y_.size(); ++i) {
      perfect_[i] = near_fit(i);
      huge_ = huge_ || y_[i] > 1e4;
    }
  }

  void evaluate(std::size_t first, Values eta, double* deviance, double* score) const override {
    means(first, eta, score);
    const double* y = y_.data() + first;
    const double* perfect = perfect_.data() + first;
    for (std::size_t i = 0; i < eta.size(); ++i) {
      score[i] = y[i] - score[i];
      deviance[i] = 2 * (y[i] * (perfect[i] - eta[i]) - score[i]);
    }
    // For large counts near their means, that difference has lost its digits.
    for (std::size_t i = 0; huge_ && i < eta.size(); ++i) {
      if (std::abs(score[i]) < 0.1 * y[i])
        deviance[i] = 2 * half_poisson_deviance(y[i], y[i] - score[i]);
    }
  }
  void curvature(Values eta, double* weight) const override { means(0, eta, weight); }

 private:
  std::vector<double> perfect_;
  bool huge_ = false;
};

class NegativeBinomialLikelihood final : public LogLinkLikelihood {
 public:
  using LogLinkLikelihood::LogLinkLikelihood;

  void evaluate(std::size_t first, Values eta, double* deviance, double* score) const override {
    means(first, eta, score);
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double y = y_[first + i];
      const double size = known_[first + i];
      const double mean = score[i];
      const double total = (y + size) / (mean + size);
      score[i] = (y - mean) * (size / (mean + size));
      deviance[i] =
          2 * (half_poisson_deviance(y, total * mean) + half_poisson_deviance(size, total * size));
    }
  }
  void curvature(Values eta, double* weight) const override {
    means(0, eta, weight);
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double total = weight[i] + known_[i];
      weight[i] = (y_[i] + known_[i]) * (weight[i] / total) * (known_[i] / total);
    }
  }
  void information(Values eta, double* weight) const override {
    means(0, eta, weight);
    for (std::size_t i = 0; i < eta.size(); ++i) weight[i] /= 1 + weight[i] / known_[i];
  }
};

class GammaLikelihood final : public LogLinkLikelihood {
 public:
  using LogLinkLikelihood::LogLinkLikelihood;

  // A tiny shape makes pieces underflow to zero, which stands for a very small value.
  void evaluate(std::size_t first, Values eta, double* deviance, double* score) const override {
    means(first, eta, score);
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double y = std::max(y_[first + i], std::numeric_limits<double>::min());
      const double ratio = y / score[i];
      const double half =
          ratio > 1e-100 ? half_poisson_deviance(1, ratio) : std::log(score[i]) - std::log(y) - 1;
      deviance[i] = 2 * known_[first + i] * half;
      score[i] = known_[first + i] * (ratio - 1);
    }
  }
  void curvature(Values eta, double* weight) const override {
    means(0, eta, weight);
    for (std::size_t i = 0; i < eta.size(); ++i) weight[i] = known_[i] * y_[i] / weight[i];
  }
  void information(Values /*eta*/, double* weight) const override {
    std::ranges::copy(known_, weight);
  }
  int open_side(std::size_t /*row*/) const override { return 0; }
};

class BinomialLikelihood final : public NonlinearLikelihood {
 public:
  BinomialLikelihood(const Law& law, Values y, Rows rows, const Kernels& kernels)
      : NonlinearLikelihood(law, law.trials, y, rows, kernels),
        binary_(std::ranges::all_of(known_, [](double trials) { return trials == 1; }) &&
                std::ranges::all_of(y_, [](double value) { return value == 0 || value == 1; })) {}

  void evaluate(std::size_t first, Values eta, double* deviance, double* score) const override {
    const double* y = y_.data() + first;
    const double* offset = offset_.data() + first;
    smaller_odds(first, eta, score);
    if (!binary_) return evaluate_counts(first, eta, deviance, score);
    std::copy_n(score, eta.size(), deviance);
    kernels_.log1p(deviance, eta.size());
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double sign = 2 * y[i] - 1;
      const double margin = sign * (eta[i] + offset[i]);
      const double wrong =
          0.5 - std::copysign(0.5, margin);  // 1 on the wrong side, without a branch.
      deviance[i] = 2 * (deviance[i] - wrong * margin);
      score[i] = sign * (wrong + (1 - wrong) * score[i]) / (1 + score[i]);
    }
  }
  void curvature(Values eta, double* weight) const override {
    smaller_odds(0, eta, weight);
    for (std::size_t i = 0; i < eta.size(); ++i)
      weight[i] *= known_[i] / ((1 + weight[i]) * (1 + weight[i]));
  }
  double near_fit(std::size_t row) const override {
    return std::log((y_[row] + 0.5) / (known_[row] - y_[row] + 0.5)) - offset_[row];
  }
  int open_side(std::size_t row) const override {
    return (y_[row] == known_[row] ? 1 : 0) - (y_[row] == 0 ? 1 : 0);
  }
  double start() const override {
    const double successes = std::accumulate(y_.begin(), y_.end(), 0.5);
    return std::log(successes / (std::accumulate(known_.begin(), known_.end(), 1.0) - successes)) -
           std::accumulate(offset_.begin(), offset_.end(), 0.0) / static_cast<double>(y_.size());
  }

 private:
  /// exp(-|logit|), which cannot overflow.
  void smaller_odds(std::size_t first, Values eta, double* out) const {
    const double* offset = offset_.data() + first;
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double value = -std::abs(eta[i] + offset[i]);
      out[i] = value > -700 ? value : -700;
    }
    kernels_.exp(out, eta.size());
  }

  void evaluate_counts(std::size_t first, Values eta, double* deviance, double* score) const {
    for (std::size_t i = 0; i < eta.size(); ++i) {
      const double trials = known_[first + i];
      const bool rising = eta[i] + offset_[first + i] > 0;
      const double rarer = rising ? trials - y_[first + i] : y_[first + i];
      const double expected = trials * score[i] / (1 + score[i]);
      deviance[i] = 2 * (half_poisson_deviance(rarer, expected) +
                         half_poisson_deviance(trials - rarer, trials - expected));
      score[i] = rising ? expected - rarer : rarer - expected;
    }
  }

  bool binary_;  ///< Not so for the true probabilities that a simulation projects.
};

}  // namespace

std::unique_ptr<Likelihood> make_likelihood(const Law& law, Values y, Values weights, Rows rows,
                                            const Kernels& kernels) {
  if (law.noise == Noise::residual && law.family != Family::gaussian)
    return make_working_likelihood(law, y, rows, kernels);
  switch (law.family) {
    case Family::poisson:
      return std::make_unique<PoissonLikelihood>(law, y, rows, kernels);
    case Family::binomial:
      return std::make_unique<BinomialLikelihood>(law, y, rows, kernels);
    case Family::negbin:
      return std::make_unique<NegativeBinomialLikelihood>(law, law.size, y, rows, kernels);
    case Family::gamma:
      return std::make_unique<GammaLikelihood>(law, law.shape, y, rows, kernels);
    case Family::gaussian:
      break;
  }
  return std::make_unique<GaussianLikelihood>(law, y, weights, rows);
}

std::vector<double> row_weights(const Law& law, std::size_t rows, bool weighted) {
  std::vector<double> weights(rows, 1.0);
  if (!law.weights.empty()) {
    const double largest = std::ranges::max(law.weights.values());
    for (std::size_t i = 0; i < rows; ++i) weights[i] = law.weights[i] / largest;
  }
  if (law.family != Family::gaussian || !weighted || law.covariance.spherical()) return weights;
  double smallest = law.covariance.sigma(0);
  for (std::size_t i = 0; i < rows; ++i) smallest = std::min(smallest, law.covariance.sigma(i));
  for (std::size_t i = 0; i < rows; ++i) {
    const double ratio = smallest / law.covariance.sigma(i);
    weights[i] *= ratio * ratio;
  }
  return weights;
}

}  // namespace fission::detail
