#include <utility>

#include "families/row_likelihoods.hpp"

namespace fission::detail {
namespace {

class GaussianLikelihood final : public Likelihood {
 public:
  GaussianLikelihood(const Law& law, Values y, Values weights, RowOrder rows)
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

std::unique_ptr<Likelihood> gaussian_likelihood(const Law& law, Values y, Values weights,
                                                RowOrder rows, const Kernels& /*kernels*/) {
  return std::make_unique<GaussianLikelihood>(law, y, weights, rows);
}

ResponseLaw stated_gaussian(StatedLaw law) {
  return Gaussian{std::move(law.parameter), std::move(law.covariance), std::move(law.offset),
                  law.estimated};
}

RowMoments gaussian_moments(const Law& law, std::size_t row, double eta) {
  return {eta, 1, std::pow(law.covariance.sigma(row), 2)};
}

double draw_gaussian(RandomStream& stream, double mean, double sigma, double wrong_by) {
  return mean + wrong_by * sigma * sample_normal(stream);
}

}  // namespace

const FamilyRow& gaussian_family() {
  static const FamilyRow row{.traits = {.family = Family::gaussian,
                                        .name = "gaussian",
                                        .link = Link::identity,
                                        .range = Range::real,
                                        .parameter = "sigma",
                                        .intercepts = 1,
                                        .least_squares = true,
                                        .trends = true,
                                        .tests = true,
                                        .effect = "Effect",
                                        .ratio = "",
                                        .fit = "least-squares"},
                             .support = &squarable,
                             .parameter_domain = &positive,
                             .known = nullptr,
                             .law = stated_gaussian,
                             .moments = gaussian_moments,
                             .likelihood = gaussian_likelihood,
                             .stray_loss = nullptr,
                             .stall = Stall::relative_gain,
                             .usual_mean = 0.0,
                             .draw = draw_gaussian};
  return row;
}

}  // namespace fission::detail
