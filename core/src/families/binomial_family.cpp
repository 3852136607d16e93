#include <utility>

#include "families/row_likelihoods.hpp"
#include "numeric/log_mass.hpp"

namespace fission::detail {
namespace {

class BinomialLikelihood final : public NonlinearLikelihood {
 public:
  BinomialLikelihood(const Law& law, Values y, RowOrder rows, const Kernels& kernels)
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

std::unique_ptr<Likelihood> binomial_likelihood(const Law& law, Values y, Values /*weights*/,
                                                RowOrder rows, const Kernels& kernels) {
  return std::make_unique<BinomialLikelihood>(law, y, rows, kernels);
}

ResponseLaw stated_binomial(StatedLaw law) {
  return Binomial{law.parameter.empty() ? PerRow(1.0) : std::move(law.parameter),
                  std::move(law.offset)};
}

RowMoments binomial_moments(const Law& law, std::size_t row, double eta) {
  const double odds = bounded_exp(eta);
  const double mean = law.trials[row] * odds / (1 + odds);
  return {mean, mean / (1 + odds), mean / (1 + odds)};
}

StrayLoss binomial_stray_loss(const StrayPoint& at) {
  const double expected = at.known * at.mean / (1 + at.mean);
  return {at.known * std::log1p(at.mean) - at.value * at.rise, at.value * at.live - expected,
          expected / (1 + at.mean) + at.fading};
}

double draw_binomial(RandomStream& stream, double mean, double trials, double wrong_by) {
  if (wrong_by != 1)
    throw InvalidArgument("wrong_by", "must be 1 for binomial data, which have no dispersion");
  return sample_binomial(stream, trials, mean);
}

}  // namespace

const FamilyRow& binomial_family() {
  static const FamilyRow row{.traits = {.family = Family::binomial,
                                        .name = "binomial",
                                        .link = Link::logit,
                                        .range = Range::successes,
                                        .parameter = "trials",
                                        .intercepts = 1,
                                        .least_squares = false,
                                        .trends = false,
                                        .tests = false,
                                        .effect = "Log odds ratio",
                                        .ratio = "Odds ratio",
                                        .fit = "Kullback-Leibler"},
                             .support = &whole_count,
                             .parameter_domain = &whole_count,
                             .known = &Law::trials,
                             .law = stated_binomial,
                             .moments = binomial_moments,
                             .likelihood = binomial_likelihood,
                             .stray_loss = binomial_stray_loss,
                             .stall = Stall::gain,
                             .usual_mean = 0.5,
                             .draw = draw_binomial};
  return row;
}

}  // namespace fission::detail
