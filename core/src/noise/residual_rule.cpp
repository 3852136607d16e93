#include "noise/residual_rule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "design/units.hpp"
#include "families/law.hpp"
#include "noise/pilot.hpp"
#include "numeric/least_squares.hpp"

namespace fission {
namespace {

using detail::message;

bool states_one_sigma(const StatedLaw& law) {
  return traits(law.family).least_squares && law.parameter.shared();
}

/// The family's loss. A sigma or shape for each row still says how to weight the rows.
Law working_law(StatedLaw stated) {
  if (!stated.covariance.empty()) {
    throw InvalidArgument("covariance",
                          "cannot be given when the noise is taken from the residuals. Name "
                          "the clusters within which rows are correlated");
  }
  if (states_one_sigma(stated)) stated.parameter = {};
  stated.estimated = false;
  return whole_law(stated);
}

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
                         : ", or state the law and use --noise=model.")});
}

void check_some_noise_is_left(const Pilot& pilot, const Law& law) {
  std::vector<double> spread = pilot.response;
  for (std::size_t i = 0; i < spread.size(); ++i) {
    spread[i] -= pilot.response[0];
    if (traits(law.family).link == Link::identity) spread[i] -= law.offset[i] - law.offset[0];
  }
  const double length = detail::norm(spread);
  if (detail::norm(pilot.residuals) > 1e-12 * length && (length > 0 || !law.offset.shared()))
    return;
  throw DataError({"response"},
                  "it is constant, or the predictors determine it exactly, so there are no "
                  "residuals to take the noise from; leave out any predictor computed from it");
}

}  // namespace

SettledLaw detail::settle_by_residuals(PreparedDesign& design, std::span<const double> y,
                                       const ResponseLaw& law, const SettleOptions& options) {
  const StatedLaw stated = stated_law(law);
  SettledLaw settled{
      .law = law, .nuisance = {.noise = Noise::residual}, .working = working_law(stated)};
  Law& working = settled.working;
  // The data must lie in the family's range, though the pieces need not.
  check_law(working, y);
  if (traits(working.family).range == Range::positive) check_values("response", y, positive);
  working.noise = Noise::residual;
  working.clusters = options.clusters;
  working.weights = options.weights;
  check_law(working, y);

  const Units units(working.clusters, y.size());
  check_unit_count(units.count(), !working.clusters.empty(), settled.warnings);
  for (std::size_t i = 0; i < working.clusters.size(); ++i) working.clusters[i] = units.of(i);
  settled.nuisance.clusters = working.clusters.empty() ? 0 : units.count();
  if (states_one_sigma(stated)) {
    settled.warnings.push_back(
        {"sigma-unused",
         "The given sigma was not used, since the noise is taken from the residuals. Leave it "
         "out."});
  }
  auto [pilot, separable] =
      fit_pilot(design, y, working,
                {.seed = options.seed, .keep = options.keep, .terms = options.whole_terms});
  settled.pilot = std::make_shared<const Pilot>(std::move(pilot));
  if (separable) {
    settled.warnings.push_back(
        {"separable-pilot",
         "The model with every predictor fits many rows perfectly, and leaves them no residuals. "
         "So the noise was taken from the cross-validated lasso's, which can lengthen the "
         "intervals. Offering fewer predictors avoids that."});
  }
  check_some_noise_is_left(*settled.pilot, working);
  return settled;
}

}  // namespace fission
