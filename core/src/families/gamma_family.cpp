#include <limits>
#include <utility>

#include "families/row_likelihoods.hpp"
#include "numeric/log_mass.hpp"

namespace fission::detail {
namespace {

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

std::unique_ptr<Likelihood> gamma_likelihood(const Law& law, Values y, Values /*weights*/,
                                             RowOrder rows, const Kernels& kernels) {
  return std::make_unique<GammaLikelihood>(law, law.shape, y, rows, kernels);
}

ResponseLaw stated_gamma(StatedLaw law) {
  return Gamma{std::move(law.parameter), std::move(law.offset), law.estimated};
}

RowMoments gamma_moments(const Law& law, std::size_t row, double eta) {
  const double mean = bounded_exp(eta);
  return {mean, mean, mean * mean / law.shape[row]};
}

StrayLoss gamma_stray_loss(const StrayPoint& at) {
  const auto& [y, k, typical, mean, floored, live, rise, fading] = at;
  return {k * (y / floored - y / typical + rise + 1), k * live * (y / floored - 1),
          k * (live * (1 - live) + (fading + y * live * live) / floored),
          k * (1 + fading / floored)};
}

double draw_gamma(RandomStream& stream, double mean, double shape, double wrong_by) {
  const double true_shape = shape / wrong_by;
  return mean * sample_gamma(stream, true_shape) / true_shape;
}

}  // namespace

const FamilyRow& gamma_family() {
  static const FamilyRow row{.traits = {.family = Family::gamma,
                                        .name = "gamma",
                                        .link = Link::log,
                                        .range = Range::positive,
                                        .parameter = "shape",
                                        .intercepts = 1,
                                        .least_squares = false,
                                        .trends = false,
                                        .tests = false,
                                        .effect = "Log ratio",
                                        .ratio = "Mean ratio",
                                        .fit = "Kullback-Leibler"},
                             .support = &non_negative,
                             .parameter_domain = &positive,
                             .known = &Law::shape,
                             .law = stated_gamma,
                             .moments = gamma_moments,
                             .likelihood = gamma_likelihood,
                             .stray_loss = gamma_stray_loss,
                             .stall = Stall::gain,
                             .usual_mean = 1.0,
                             .draw = draw_gamma};
  return row;
}

}  // namespace fission::detail
