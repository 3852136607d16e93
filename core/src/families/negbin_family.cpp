#include <utility>

#include "families/row_likelihoods.hpp"
#include "numeric/log_mass.hpp"

namespace fission::detail {
namespace {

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

std::unique_ptr<Likelihood> negbin_likelihood(const Law& law, Values y, Values /*weights*/,
                                              RowOrder rows, const Kernels& kernels) {
  return std::make_unique<NegativeBinomialLikelihood>(law, law.size, y, rows, kernels);
}

ResponseLaw stated_negbin(StatedLaw law) {
  return NegativeBinomial{std::move(law.parameter), std::move(law.offset), law.estimated};
}

RowMoments negbin_moments(const Law& law, std::size_t row, double eta) {
  const double mean = bounded_exp(eta);
  return {mean, mean, mean + mean * mean / law.size[row]};
}

StrayLoss negbin_stray_loss(const StrayPoint& at) {
  const auto& [y, k, typical, mean, floored, live, rise, fading] = at;
  const double information = k * mean / (mean + k);
  return {
      k * std::log1p(mean / k) - y * (rise - std::log((floored + k) / (typical + k))),
      y * live * k / (floored + k) - information,
      information * k / (mean + k) + (fading + y * live * mean / (floored + k)) * k / (floored + k),
      information + fading};
}

double draw_negbin(RandomStream& stream, double mean, double size, double wrong_by) {
  const double shape = size / wrong_by;
  return sample_poisson(stream, mean * sample_gamma(stream, shape) / shape);
}

}  // namespace

const FamilyRow& negbin_family() {
  static const FamilyRow row{.traits = {.family = Family::negbin,
                                        .name = "negbin",
                                        .link = Link::log,
                                        .range = Range::count,
                                        .parameter = "size",
                                        .intercepts = 1,
                                        .least_squares = false,
                                        .trends = true,
                                        .tests = false,
                                        .effect = "Log ratio",
                                        .ratio = "Rate ratio",
                                        .fit = "Kullback-Leibler"},
                             .support = &whole_count,
                             .parameter_domain = &positive,
                             .known = &Law::size,
                             .law = stated_negbin,
                             .moments = negbin_moments,
                             .likelihood = negbin_likelihood,
                             .stray_loss = negbin_stray_loss,
                             .stall = Stall::gain,
                             .usual_mean = std::nullopt,
                             .draw = draw_negbin};
  return row;
}

}  // namespace fission::detail
