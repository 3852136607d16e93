#include "studies/supposed_noise.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "numeric/portable_math.hpp"

namespace fission::detail {
namespace {

Units supposed_units(const Plan& plan, std::size_t rows) {
  if (plan.clusters.empty() == plan.cluster_correlation.has_value()) {
    throw InvalidArgument("cluster_correlation",
                          plan.clusters.empty()
                              ? "needs clusters. Give --cluster too"
                              : "is missing. A plan reads no response, so suppose a value");
  }
  if (!plan.clusters.empty() && plan.clusters.size() != rows)
    throw InvalidArgument("cluster", message("must have a label for each of the ", rows, " rows"));
  Units units(plan.clusters, rows);
  if (units.count() < 6)
    throw DataError({"cluster"}, message("a plan needs at least 6 clusters, not ", units.count()));
  return units;
}

}  // namespace

SupposedNoise::SupposedNoise(const Plan& plan, Family family, std::span<const double> eta)
    : units_(supposed_units(plan, eta.size())),
      clustered_(!plan.clusters.empty()),
      ratio_(plan.noise_ratio),
      correlation_(plan.cluster_correlation.value_or(0)),
      analysis_(plan.noise),
      scales_(eta.size(), 1.0) {
  check_option("noise_ratio", ratio_,
               {[](double v) { return v >= 1e-6 && v <= 1e6; }, "from 1e-6 to 1e6"});
  check_option("cluster_correlation", correlation_, closed_unit);
  if (analysis_ == Noise::local) throw InvalidArgument("noise", "must be auto, model or residual");
  if (analysis_ == Noise::automatic) analysis_ = departs() ? Noise::residual : Noise::model;
  if (departs() && !traits(family).least_squares) {
    throw InvalidArgument(clustered_ ? "cluster" : "noise_ratio",
                          "can be supposed only for the gaussian family. For overdispersion, give "
                          "--wrong-by with --noise=residual");
  }
  if (ratio_ == 1) return;
  const auto [low, high] = std::ranges::minmax(eta);
  if (!(high > low))
    throw InvalidArgument("noise_ratio", "follows the mean, so it needs an effect that is not 0");
  double variance = 0;
  for (std::size_t i = 0; i < eta.size(); ++i) {
    scales_[i] = portable_exp(portable_log(ratio_) * (eta[i] - low) / (high - low));
    variance += scales_[i] * scales_[i] / static_cast<double>(eta.size());
  }
  for (double& scale : scales_) scale /= std::sqrt(variance);
}

std::string SupposedNoise::description() const {
  std::string text;
  if (ratio_ != 1)
    text += message(" Sigma is ", ratio_, " times as large at the highest mean as at the lowest.");
  if (clustered_) {
    text += message(" The noise has a correlation of ", correlation_, " within ", units_.count(),
                    " clusters.");
  }
  if (analysis_ == Noise::residual)
    return text + " The analyses take the noise from the residuals.";
  return departs() ? text + " The analyses ignore that." : text;
}

std::vector<double> SupposedNoise::draw(RandomStream& stream) const {
  std::vector<double> noise(scales_.size());
  for (std::size_t unit = 0; unit < units_.count(); ++unit) {
    const double shared = std::sqrt(correlation_) * sample_normal(stream);
    for (const std::size_t i : units_.rows(unit))
      noise[i] = scales_[i] * (shared + std::sqrt(1 - correlation_) * sample_normal(stream));
  }
  return noise;
}

}  // namespace fission::detail
