#include <utility>

#include "families/row_likelihoods.hpp"
#include "numeric/log_mass.hpp"

namespace fission::detail {
namespace {

class PoissonLikelihood final : public LogLinkLikelihood {
 public:
  PoissonLikelihood(const Law& law, Values y, RowOrder rows, const Kernels& kernels)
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

std::unique_ptr<Likelihood> poisson_likelihood(const Law& law, Values y, Values /*weights*/,
                                               RowOrder rows, const Kernels& kernels) {
  return std::make_unique<PoissonLikelihood>(law, y, rows, kernels);
}

ResponseLaw stated_poisson(StatedLaw law) { return Poisson{std::move(law.offset), law.estimated}; }

RowMoments poisson_moments(const Law& /*law*/, std::size_t /*row*/, double eta) {
  const double mean = bounded_exp(eta);
  return {mean, mean, mean};
}

StrayLoss poisson_stray_loss(const StrayPoint& at) {
  return {at.mean - at.value * at.rise, at.value * at.live - at.mean, at.mean + at.fading};
}

double draw_poisson(RandomStream& stream, double mean, double /*parameter*/, double wrong_by) {
  if (wrong_by < 1) {
    throw InvalidArgument("wrong_by",
                          "must be at least 1 for poisson data: it is the variance over the mean");
  }
  if (wrong_by == 1 || mean == 0) return sample_poisson(stream, mean);
  const double shape = mean / (wrong_by - 1);
  return sample_poisson(stream, mean * sample_gamma(stream, shape) / shape);
}

}  // namespace

const FamilyRow& poisson_family() {
  static const FamilyRow row{.traits = {.family = Family::poisson,
                                        .name = "poisson",
                                        .link = Link::log,
                                        .range = Range::count,
                                        .parameter = "",
                                        .intercepts = 1,
                                        .least_squares = false,
                                        .trends = true,
                                        .tests = true,
                                        .effect = "Log ratio",
                                        .ratio = "Rate ratio",
                                        .fit = "Kullback-Leibler"},
                             .support = &whole_count,
                             .parameter_domain = nullptr,
                             .known = nullptr,
                             .law = stated_poisson,
                             .moments = poisson_moments,
                             .likelihood = poisson_likelihood,
                             .stray_loss = poisson_stray_loss,
                             .stall = Stall::five_steps,
                             .usual_mean = std::nullopt,
                             .draw = draw_poisson};
  return row;
}

}  // namespace fission::detail
