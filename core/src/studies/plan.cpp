#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "families/family_row.hpp"
#include "numeric/portable_math.hpp"
#include "studies/regression_trial.hpp"
#include "studies/supposed_noise.hpp"

namespace fission::detail {
namespace {

StatedLaw assumption_of(const ResponseLaw& law, std::size_t rows) {
  StatedLaw assumed = stated_law(law);
  if (!assumed.covariance.empty())
    throw InvalidArgument("covariance", "cannot be given, since splitting needs independent rows");
  const FamilyRow& family = family_row(assumed.family);
  if (const std::string name(family.traits.parameter); name.empty()) {
    assumed.parameter = 1.0;
  } else {
    if (assumed.parameter.empty())
      throw InvalidArgument(name, "is missing. A plan reads no response, so suppose a value");
    check_length(name, assumed.parameter, rows);
    check_parameter(name, assumed.parameter, *family.parameter_domain);
  }
  assumed.estimated = false;
  check_length("offset", assumed.offset, rows);
  check_parameter("offset", assumed.offset, finite);
  return assumed;
}

double baseline_eta(Family family, std::optional<double> baseline) {
  const std::optional<double> mean = baseline ? baseline : family_row(family).usual_mean;
  if (!mean)
    throw InvalidArgument("baseline",
                          "is missing. Suppose a typical count, since power depends on it");
  switch (traits(family).link) {
    case Link::log:
      check_option("baseline", *mean, positive);
      return portable_log(*mean);
    case Link::logit:
      check_option("baseline", *mean, open_unit);
      return portable_log(*mean / (1 - *mean));
    case Link::identity:
      break;
  }
  check_option("baseline", *mean, finite);
  return *mean;
}

RegressionData supposed_truth(MatrixView x, const Plan& plan) {
  if (plan.effects.size() != x.columns() || x.columns() == 0) {
    throw InvalidArgument("effects",
                          message("has ", plan.effects.size(), " values for ", x.columns(),
                                  " predictors, but needs one for each, and at least one"));
  }
  if (x.rows() < 6)
    throw DataError({"predictors"}, message("a plan needs at least 6 rows, not ", x.rows()));
  for (std::size_t j = 0; j < x.columns(); ++j) {
    check_option("effects", plan.effects[j], finite);
    for (std::size_t i = 0; i < x.rows(); ++i) {
      if (!squarable.contains(x(i, j)))
        throw DataError({"predictors", i, j}, message(x(i, j), " must be ", squarable.description));
    }
  }
  check_columns("keep", plan.keep, x);
  RegressionData data{.x = x,
                      .effects = plan.effects,
                      .eta = linear_predictor(x, plan.effects),
                      .assumed = assumption_of(plan.law, x.rows()),
                      .selection = {plan.selector, plan.keep}};
  if (plan.carve_selector) data.carved_selector = plan.selector;
  const Family family = data.assumed.family;
  const double shift =
      baseline_eta(family, plan.baseline) -
      std::accumulate(data.eta.begin(), data.eta.end(), 0.0) / static_cast<double>(x.rows());
  for (std::size_t i = 0; i < x.rows(); ++i) {
    const double mean = inverse_link(family, (data.eta[i] += shift) + data.assumed.offset[i]);
    if (!std::isfinite(mean) || (traits(family).range != Range::real && mean > 1e13)) {
      throw DataError({"predictors", i},
                      message("the supposed effects give this row a mean of ", mean,
                              ". They are for one unit of a column, on the link's scale"));
    }
  }
  return data;
}

/// A draw refuses a factor that the family has no law for, and this one is made before any trial.
void check_wrong_by(Family family, const Setting& setting) {
  RandomStream stream(0, Purpose::split);
  for (const SettingValue& value : setting.values)
    family_row(family).draw(stream, 0.5, 1, std::get<double>(value));
}

}  // namespace

Design plan_design(MatrixView x, const Plan& plan, const std::vector<Setting>& settings) {
  RegressionData truth = supposed_truth(x, plan);
  const Family family = truth.assumed.family;
  const SupposedNoise noise(plan, family, truth.eta);
  truth.noise = noise.analysis();
  if (truth.noise == Noise::residual) truth.clusters = plan.clusters;
  const auto real = std::ranges::count_if(plan.effects, [](double effect) { return effect != 0; });
  Design design{
      {"plan",
       message(x.rows(), " rows and ", x.columns(), " predictors, ", real, " with an effect; a ",
               to_string(family), " response; selection by ", plan.selector.name(), ".",
               noise.description()),
       200,
       {{over("wrong_by", {1}), over("fraction", {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9})}},
       {"fission", "split"},
       regression_measures({"coverage", "length", "power", "sign_power"})}};
  override_settings(design.layout, settings);
  check_wrong_by(family, design.layout.blocks[0][0]);
  design.draw = [truth, family, noise](const Trial& trial) {
    RegressionData data = truth;
    data.fraction = data.row_share = trial.number("fraction");
    RandomStream stream = trial.stream(Trial::Use::noise);
    if (noise.departs()) {
      data.y = noise.draw(stream);
      for (std::size_t i = 0; i < data.y.size(); ++i) {
        data.y[i] *= trial.number("wrong_by") * data.assumed.parameter[i];
        data.y[i] += data.eta[i] + data.assumed.offset[i];
      }
      return regression_experiment(std::move(data), trial);
    }
    for (std::size_t i = 0; i < data.eta.size(); ++i) {
      data.y.push_back(family_row(family).draw(
          stream, inverse_link(family, data.eta[i] + data.assumed.offset[i]),
          data.assumed.parameter[i], trial.number("wrong_by")));
    }
    return regression_experiment(std::move(data), trial);
  };
  return design;
}

std::string plan_fingerprint(MatrixView x, const Plan& plan) {
  std::array<std::uint32_t, 4> state{};
  const auto add = [&state](double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    state =
        philox(state, {static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(bits >> 32U)});
  };
  const RegressionData truth = supposed_truth(x, plan);
  for (std::size_t i = 0; i < x.rows(); ++i) {
    for (std::size_t j = 0; j < x.columns(); ++j) add(x(i, j));
    for (const double value : {truth.eta[i], truth.assumed.parameter[i], truth.assumed.offset[i]})
      add(value);
  }
  std::ranges::for_each(plan.effects, add);
  for (const std::size_t j : plan.keep) add(static_cast<double>(j));
  for (const std::size_t label : plan.clusters) add(static_cast<double>(label));
  return message(state[0], "-", state[1]);
}

}  // namespace fission::detail
