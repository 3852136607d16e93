#include "noise/settle.hpp"

#include <cmath>

#include "base/checks.hpp"
#include "noise/flexible_fit.hpp"
#include "noise/residual_rule.hpp"
#include "noise/sigma.hpp"
#include "noise/unequal_variance.hpp"
#include "numeric/bisection.hpp"

namespace fission {
namespace {

using detail::FittedMeans;
using detail::message;

void warn_if_rough(const std::string& name, double df, SettledLaw& settled) {
  settled.nuisance.estimated = true;
  if (df >= 20) return;
  settled.warnings.push_back(
      {"rough-" + name,
       message("The estimate of ", name, " rests on only ", df,
               " degrees of freedom, so the intervals may cover less often than stated. Give ",
               name, " if it is known.")});
}

struct LawEstimator {
  detail::PreparedDesign& design;
  std::span<const double> y;
  const SettleOptions& options;

  SettledLaw operator()(const Poisson& law) const { return {law, {.estimated = law.estimated}}; }
  SettledLaw operator()(const Binomial& law) const { return {law}; }

  SettledLaw operator()(const Gaussian& law) const {
    if (!law.covariance.empty())
      return {law, {.sigma_source = SigmaSource::covariance, .estimated = law.estimated}};
    if (!law.sigma.empty()) {
      return {law,
              {.sigma = law.sigma.common(),
               .sigma_source = law.sigma.shared() ? SigmaSource::given : SigmaSource::per_row,
               .estimated = law.estimated}};
    }
    const detail::SigmaFit fit = detail::fit_sigma(design, y,
                                                   {.estimator = options.sigma_estimator,
                                                    .offset = law.offset,
                                                    .seed = options.seed,
                                                    .keep = options.keep});
    // To name an estimator is to ask for one sigma.
    if (options.noise == Noise::automatic && options.sigma_estimator == SigmaEstimator::automatic) {
      if (const auto found = detail::find_unequal_variance(
              design.x(), fit.residuals, {}, detail::chance_of_switching, design.team())) {
        SettledLaw settled = detail::settle_by_residuals(design, y, law, options);
        settled.nuisance.noise_reason = describe(*found, options.names, design.x().columns());
        return settled;
      }
    }
    return detail::with_estimate(law, fit.estimate);
  }

  SettledLaw operator()(const NegativeBinomial& law) const {
    if (!law.size.empty()) return {law, {.size = law.size.common(), .estimated = law.estimated}};
    // The means and the size depend on each other only weakly, so a few rounds settle both.
    Law working{.family = Family::poisson, .offset = law.offset};
    double df = 0;
    for (int round = 0; round < 3; ++round) {
      const FittedMeans means(design, y, working, {options.seed, options.keep});
      const double size = detail::first_where(
          1e-12, detail::infinity, [&](double r) { return means.dispersion(y, 1, r) >= 1; });
      if (std::isinf(size)) {
        return {Poisson{law.offset, true},
                {.estimated = true},
                {{"no-overdispersion",
                  "The counts show no overdispersion, so the Poisson law was used."}}};
      }
      working = {.family = Family::negbin, .size = size, .offset = law.offset};
      df = means.df;
    }
    SettledLaw settled;
    settled.law = NegativeBinomial{working.size, law.offset, true};
    settled.nuisance.size = working.size[0];
    warn_if_rough("size", df, settled);
    return settled;
  }

  SettledLaw operator()(const Gamma& law) const {
    if (!law.shape.empty()) return {law, {.shape = law.shape.common(), .estimated = law.estimated}};
    detail::check_values("response", y, detail::positive);
    const FittedMeans means(design, y, {.family = Family::gamma, .offset = law.offset},
                            {options.seed, options.keep});
    const double shape = 1 / means.dispersion(y, 0, 1);
    if (!(shape > 0 && shape < 1e18)) {
      throw DataError({"response"},
                      "it is constant, or the predictors determine it exactly, so the shape cannot "
                      "be estimated; give the shape");
    }
    SettledLaw settled;
    settled.law = Gamma{shape, law.offset, true};
    settled.nuisance.shape = shape;
    warn_if_rough("shape", means.df, settled);
    return settled;
  }
};

}  // namespace

SettledLaw detail::with_estimate(const Gaussian& law, const SigmaEstimate& estimate) {
  SettledLaw settled{Gaussian{.sigma = estimate.sigma, .offset = law.offset, .estimated = true},
                     {estimate.sigma, estimate.source}};
  warn_if_rough("sigma", estimate.df, settled);
  return settled;
}

SettledLaw settle_law(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                      const SettleOptions& options) {
  detail::PreparedDesign design(x, options.execution);
  return settle(design, y, law, options);
}

SettledLaw detail::settle(PreparedDesign& design, std::span<const double> y, const ResponseLaw& law,
                          const SettleOptions& options) {
  const bool implied = !options.clusters.empty() || !options.weights.empty();
  if (options.noise == Noise::local)
    throw InvalidArgument("noise", "is local, which is for trends. Use auto, model or residual");
  if (options.noise == Noise::model && implied) {
    throw InvalidArgument("noise",
                          "is model, but clusters and weights need the noise to be taken from "
                          "the residuals. Leave it at auto");
  }
  const LawEstimator estimate_law{design, y, options};
  if (options.noise != Noise::residual && !implied) return std::visit(estimate_law, law);
  const auto* counts = std::get_if<NegativeBinomial>(&law);
  if (counts == nullptr) return detail::settle_by_residuals(design, y, law, options);
  // The size only sets the rows' weights here, so a rough one does no harm.
  SettledLaw sized = estimate_law(*counts);
  SettledLaw settled = detail::settle_by_residuals(design, y, sized.law, options);
  settled.nuisance.size = sized.nuisance.size;
  settled.nuisance.estimated = sized.nuisance.estimated && sized.nuisance.size;
  for (Warning& warning : sized.warnings) {
    if (warning.code == "no-overdispersion") settled.warnings.push_back(std::move(warning));
  }
  return settled;
}

}  // namespace fission
