#include "noise/residual_rule.hpp"

#include <algorithm>
#include <cmath>

#include "design/units.hpp"
#include "families/law.hpp"
#include "fission/random.hpp"
#include "noise/pilot.hpp"
#include "numeric/least_squares.hpp"

namespace fission {
namespace {

using detail::message;

/// The family's loss. A sigma or shape for each row still says how to weight the rows.
struct WorkingLaw {
  Law operator()(const Gaussian& law) const {
    if (!law.covariance.empty()) {
      throw InvalidArgument("covariance",
                            "cannot be given when the noise is taken from the residuals. Name "
                            "the clusters within which rows are correlated");
    }
    const bool per_row = !law.sigma.empty() && !law.sigma.shared();
    return {.covariance = per_row ? Covariance::independent(law.sigma) : Covariance(),
            .offset = law.offset};
  }
  Law operator()(const Poisson& law) const {
    return {.family = Family::poisson, .offset = law.offset};
  }
  Law operator()(const Binomial& law) const {
    return {.family = Family::binomial, .trials = law.trials, .offset = law.offset};
  }
  Law operator()(const NegativeBinomial& law) const {
    return {.family = Family::negbin, .size = law.size, .offset = law.offset};
  }
  Law operator()(const Gamma& law) const {
    return {.family = Family::gamma,
            .shape = law.shape.empty() ? PerRow(1.0) : law.shape,
            .offset = law.offset};
  }
};

void check_unit_count(std::size_t units, bool clustered, std::vector<Warning>& warnings) {
  if (clustered && units == 1) {
    throw DataError({"cluster"},
                    "every row is in the same cluster, so nothing shows how clusters differ. Name "
                    "a column with several clusters, or none");
  }
  if (!clustered && units < 3)
    throw DataError({"response"}, "taking the noise from the residuals needs at least 3 rows");
  if (units >= 20) return;
  const char* name = clustered ? " clusters" : " rows";
  warnings.push_back(
      {clustered ? "few-clusters" : "few-rows",
       message("There are only ", units, name, ", and the guarantee needs many: with under 20, ",
               "intervals are long and may cover less often than stated. Collect more", name,
               clustered ? ", or name smaller ones if those are independent."
                         : ", or state the law and use --noise model.")});
}

void check_some_noise_is_left(const Pilot& pilot, const Law& law) {
  std::vector<double> spread = pilot.response;
  for (std::size_t i = 0; i < spread.size(); ++i) {
    spread[i] -= pilot.response[0];
    if (law.family == Family::gaussian) spread[i] -= law.offset[i] - law.offset[0];
  }
  const double length = detail::norm(spread);
  if (detail::norm(pilot.residuals) > 1e-12 * length && (length > 0 || !law.offset.shared()))
    return;
  throw DataError({"response"},
                  "it is constant, or the predictors determine it exactly, so there are no "
                  "residuals to take the noise from; leave out any predictor computed from it");
}

}  // namespace

SettledLaw detail::settle_by_residuals(MatrixView x, std::span<const double> y,
                                       const ResponseLaw& law, const SettleOptions& options) {
  SettledLaw settled{
      .law = law, .nuisance = {.noise = Noise::residual}, .working = std::visit(WorkingLaw(), law)};
  Law& working = settled.working;
  // The data must lie in the family's range, though the pieces need not.
  check_law(working, y);
  if (working.family == Family::gamma) check_values("response", y, positive);
  working.noise = Noise::residual;
  working.clusters = options.clusters;
  working.weights = options.weights;
  check_law(working, y);

  const Units units(working.clusters, y.size());
  check_unit_count(units.count(), !working.clusters.empty(), settled.warnings);
  for (std::size_t i = 0; i < working.clusters.size(); ++i) working.clusters[i] = units.of(i);
  settled.nuisance.clusters = working.clusters.empty() ? 0 : units.count();
  if (const auto* gaussian = std::get_if<Gaussian>(&law); gaussian && gaussian->sigma.shared()) {
    settled.warnings.push_back(
        {"sigma-unused",
         "The given sigma was not used, since the noise is taken from the residuals. Leave it "
         "out."});
  }
  settled.pilot = std::make_shared<const Pilot>(
      fit_pilot(x, y, working, {options.seed, options.keep}, options.execution));
  check_some_noise_is_left(*settled.pilot, working);
  return settled;
}

Pieces split_settled(std::span<const double> y, const SettledLaw& settled,
                     const SplitOptions& options) {
  if (!settled.pilot) return split(y, settled.law, options);
  options.validate();
  if (!std::ranges::equal(y, settled.pilot->response))
    throw InvalidArgument("response", "must be the one for which the law was settled");
  const std::uint64_t seed = resolve_seed(options.seed);
  const std::vector<double>& values = settled.pilot->response;
  Pieces pieces{.selection = {values, settled.working, derive_seed(seed, Purpose::selection_seed)},
                .inference = {values, settled.working, settled.pilot, options.fraction},
                .rule = "residual",
                .fraction = options.fraction,
                .seed = seed};
  const double tau = std::sqrt((1 - options.fraction) / options.fraction);
  const detail::Units units(settled.working.clusters, y.size());
  for (std::size_t unit = 0; unit < units.count(); ++unit) {
    RandomStream stream(seed, Purpose::split, unit);
    const double z = sample_normal(stream);
    for (const std::size_t i : units.rows(unit)) {
      const double noise = z * settled.pilot->residuals[i];
      pieces.selection.values[i] += tau * noise;
      pieces.inference.values[i] -= noise / tau;
    }
  }
  return pieces;
}

}  // namespace fission
