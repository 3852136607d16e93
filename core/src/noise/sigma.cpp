#include "noise/sigma.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "fission/nuisance.hpp"
#include "lasso/lasso_driver.hpp"
#include "noise/flexible_fit.hpp"
#include "numeric/least_squares.hpp"

namespace fission {
namespace {

using detail::Standardised;
using detail::Team;

struct Residuals {
  std::vector<double> values;
  double df = 0;
};

Residuals full_model_residuals(const Standardised& x, const std::vector<double>& y,
                               const Team& team) {
  Residuals residuals{y};
  residuals.df = subtract_full_fit(x, residuals.values, team);
  return residuals;
}

Residuals lasso_residuals(const Standardised& x, const std::vector<double>& y,
                          const detail::StandIn& lasso, const Team& team) {
  const detail::FlexibleFit fit = fit_best_lasso(x, y, {}, lasso, team);
  Residuals residuals{y, fit.df};
  for (std::size_t i = 0; i < y.size(); ++i) residuals.values[i] -= fit.eta[i];
  return residuals;
}

std::vector<double> centred(std::span<const double> y, const PerRow& offset) {
  std::vector<double> values(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) values[i] = (y[i] - offset[i]) - (y[0] - offset[0]);
  const double mean =
      std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(y.size());
  for (double& value : values) value -= mean;
  return values;
}

}  // namespace

std::string_view to_string(SigmaSource source) {
  switch (source) {
    case SigmaSource::given:
      return "given";
    case SigmaSource::per_row:
      return "per-row";
    case SigmaSource::covariance:
      return "covariance";
    case SigmaSource::full_model:
      return "full-model";
    case SigmaSource::neighbours:
      return "neighbours";
    case SigmaSource::differences:
      return "differences";
    case SigmaSource::lasso:
      break;
  }
  return "lasso";
}

SigmaEstimate estimate_sigma(MatrixView x, std::span<const double> y, const SigmaOptions& options) {
  detail::PreparedDesign design(x, options.execution);
  return fit_sigma(design, y, options).estimate;
}

detail::SigmaFit detail::fit_sigma(PreparedDesign& prepared, std::span<const double> y,
                                   const SigmaOptions& options) {
  const MatrixView x = prepared.x();
  const Team& team = prepared.team();
  const auto weights = checked_weights(x, y, {.offset = options.offset}, options.keep, false);
  const Standardised& design = prepared.standardised(weights);
  if (y.size() < 3) {
    throw DataError({"response"}, "estimating sigma needs at least 3 rows; give sigma instead");
  }
  if (options.estimator == SigmaEstimator::full_model && full_model_is_too_large(x)) {
    throw InvalidArgument("sigma_estimator",
                          message("cannot be full-model for ", x.rows(), " rows of ", x.columns(),
                                  " columns, which would fill the memory. Leave it out"));
  }
  const std::vector<double> response = centred(y, options.offset);

  const bool full = options.estimator == SigmaEstimator::full_model ||
                    (options.estimator == SigmaEstimator::automatic && full_model_is_roomy(design));
  const StandIn lasso{options.seed, options.keep, options.estimator != SigmaEstimator::lasso};
  Residuals residuals =
      full ? full_model_residuals(prepared.with_shared_grams(weights), response, team)
           : lasso_residuals(design, response, lasso, team);
  if (residuals.df < 1) {
    throw DataError({"response"},
                    "the full model leaves no degrees of freedom to estimate sigma; "
                    "use the lasso estimator, or give sigma");
  }
  const double length = detail::norm(residuals.values);
  if (length <= 1e-12 * detail::norm(response)) {
    throw DataError({"response"},
                    "it is constant, or the predictors determine it exactly, so sigma cannot be "
                    "estimated; leave out any predictor computed from it, or give sigma");
  }
  return {{.sigma = length / std::sqrt(residuals.df),
           .source = full ? SigmaSource::full_model : SigmaSource::lasso,
           .df = residuals.df},
          std::move(residuals.values)};
}

}  // namespace fission
