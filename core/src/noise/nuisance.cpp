#include "fission/nuisance.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "fission/text.hpp"
#include "noise/flexible_fit.hpp"
#include "noise/residual_rule.hpp"
#include "noise/rough_estimate.hpp"
#include "noise/sigma_fit.hpp"
#include "noise/unequal_variance.hpp"
#include "numeric/bisection.hpp"

namespace fission {
namespace {

using detail::message;

struct Means {
  std::vector<double> values;
  double df = 0;

  Means(MatrixView x, std::span<const double> y, const Law& law, const detail::StandIn& lasso,
        const Execution& execution) {
    const detail::FlexibleFit fit = detail::fit_flexibly(x, y, law, lasso, execution);
    values.reserve(fit.eta.size());
    for (const double eta : fit.eta) values.push_back(std::exp(std::clamp(eta, -700.0, 700.0)));
    df = fit.df;
  }

  /// Pearson's statistic over its degrees of freedom, for the variance linear mean + mean^2 / size.
  double dispersion(std::span<const double> y, double linear, double size) const {
    double total = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
      const double residual = y[i] - values[i];
      total += (residual / values[i]) * (residual / (linear + values[i] / size));
    }
    return total / df;
  }
};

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
  MatrixView x;
  std::span<const double> y;
  const SettleOptions& options;
  const detail::Standardised* shared;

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
    const detail::SigmaFit fit = detail::fit_sigma(
        x, y, {options.sigma_estimator, law.offset, options.seed, options.execution, options.keep},
        shared);
    // To name an estimator is to ask for one sigma.
    if (options.noise == Noise::automatic && options.sigma_estimator == SigmaEstimator::automatic) {
      if (const auto found = detail::find_unequal_variance(
              x, fit.residuals, {}, detail::chance_of_switching, detail::Team(options.execution))) {
        SettledLaw settled = detail::settle_by_residuals(x, y, law, options);
        settled.nuisance.noise_reason = describe(*found, options.names, x.columns());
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
      const Means means(x, y, working, {options.seed, options.keep}, options.execution);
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
    const Means means(x, y, {.family = Family::gamma, .offset = law.offset},
                      {options.seed, options.keep}, options.execution);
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
  return detail::settle_sharing(x, y, law, options, nullptr);
}

SettledLaw detail::settle_sharing(MatrixView x, std::span<const double> y, const ResponseLaw& law,
                                  const SettleOptions& options, const Standardised* shared) {
  const bool implied = !options.clusters.empty() || !options.weights.empty();
  if (options.noise == Noise::local)
    throw InvalidArgument("noise", "is local, which is for trends. Use auto, model or residual");
  if (options.noise == Noise::model && implied) {
    throw InvalidArgument("noise",
                          "is model, but clusters and weights need the noise to be taken from "
                          "the residuals. Leave it at auto");
  }
  const LawEstimator estimate_law{x, y, options, shared};
  if (options.noise != Noise::residual && !implied) return std::visit(estimate_law, law);
  const auto* counts = std::get_if<NegativeBinomial>(&law);
  if (counts == nullptr) return detail::settle_by_residuals(x, y, law, options);
  // The size only sets the rows' weights here, so a rough one does no harm.
  SettledLaw sized = estimate_law(*counts);
  SettledLaw settled = detail::settle_by_residuals(x, y, sized.law, options);
  settled.nuisance.size = sized.nuisance.size;
  settled.nuisance.estimated = sized.nuisance.estimated && sized.nuisance.size;
  for (Warning& warning : sized.warnings) {
    if (warning.code == "no-overdispersion") settled.warnings.push_back(std::move(warning));
  }
  return settled;
}

std::optional<Warning> check_dispersion(MatrixView x, const SelectionPiece& piece,
                                        const Execution& execution) {
  if (piece.law.family != Family::poisson || piece.law.noise != Noise::model ||
      piece.values.size() < 3)
    return {};
  // Held-out residuals hold the fit's own error, which would pass for overdispersion.
  const Means means(x, piece.values, piece.law, {piece.tuning_seed, {}, false}, execution);
  // (y - mean)^2 - y has mean 0 and variance 2 mean^2, so this score test (Dean and Lawless, 1989)
  // stays calm where small means make Pearson's statistic erratic.
  double score = 0;
  double variance = 0;
  const double inflation = static_cast<double>(piece.values.size()) / means.df;
  for (std::size_t i = 0; i < piece.values.size(); ++i) {
    const double mean = means.values[i];
    const double weight = 1 / (1 + mean);
    score += weight * (inflation * std::pow(piece.values[i] - mean, 2) - piece.values[i]);
    variance += 2 * inflation * std::pow(weight * mean, 2);
  }
  const double dispersion = means.dispersion(piece.values, 1, detail::infinity);
  if (!(score > 3.5 * std::sqrt(variance) && dispersion > 1.05)) return {};
  return Warning{
      "overdispersion",
      message("The counts are overdispersed: their variance is ", text::rounded(dispersion, 2),
              " times what the Poisson law allows. The pieces are then dependent, and the "
              "intervals do not hold. Use the negbin family, or --noise residual.")};
}

}  // namespace fission
