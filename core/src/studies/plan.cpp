#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "numeric/portable_math.hpp"
#include "studies/regression_trial.hpp"
#include "studies/supposed_noise.hpp"

namespace fission::detail {
namespace {

Assumption assumption_of(const ResponseLaw& law, std::size_t rows) {
  const RuleChoice choice = choose_rule(law);
  const RuleParameters& known = choice.parameters;
  if (!known.covariance.empty())
    throw InvalidArgument("covariance", "cannot be given, since splitting needs independent rows");
  Assumption assumed{describe_rule(choice.name).family.value_or(Family::gaussian), 1.0,
                     choice.setting.offset};
  const auto take = [&](const char* name, const PerRow& parameter, const Domain& domain) {
    if (parameter.empty())
      throw InvalidArgument(name, "is missing. A plan reads no response, so suppose a value");
    check_length(name, parameter, rows);
    check_parameter(name, parameter, domain);
    assumed.parameter = parameter;
  };
  if (assumed.family == Family::gaussian) take("sigma", known.sigma, positive);
  if (choice.name == "binomial-subsample") take("trials", known.trials, whole_count);
  if (assumed.family == Family::negbin) take("size", known.size, positive);
  if (assumed.family == Family::gamma) take("shape", known.shape, positive);
  check_length("offset", assumed.offset, rows);
  check_parameter("offset", assumed.offset, finite);
  return assumed;
}

double baseline_eta(Family family, std::optional<double> baseline) {
  if (family == Family::gaussian) {
    check_option("baseline", baseline.value_or(0), finite);
    return baseline.value_or(0);
  }
  if (!baseline && (family == Family::poisson || family == Family::negbin))
    throw InvalidArgument("baseline",
                          "is missing. Suppose a typical count, since power depends on it");
  const bool binomial = family == Family::binomial;
  const double mean = baseline.value_or(binomial ? 0.5 : 1);
  check_option("baseline", mean, binomial ? open_unit : positive);
  return portable_log(binomial ? mean / (1 - mean) : mean);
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
    if (!std::isfinite(mean) || (family != Family::gaussian && mean > 1e13)) {
      throw DataError({"predictors", i},
                      message("the supposed effects give this row a mean of ", mean,
                              ". They are for one unit of a column, on the link's scale"));
    }
  }
  return data;
}

double draw_response(RandomStream& stream, Family family, double mean, double parameter,
                     double wrong_by) {
  if (family == Family::gaussian) return mean + wrong_by * parameter * sample_normal(stream);
  if (family == Family::binomial) return sample_binomial(stream, parameter, mean);
  if (family == Family::poisson && (wrong_by == 1 || mean == 0))
    return sample_poisson(stream, mean);
  const double shape = family == Family::poisson ? mean / (wrong_by - 1) : parameter / wrong_by;
  const double spread = mean * sample_gamma(stream, shape) / shape;
  return family == Family::gamma ? spread : sample_poisson(stream, spread);
}

void check_wrong_by(Family family, const Setting& setting) {
  for (const SettingValue& value : setting.values) {
    const double factor = std::get<double>(value);
    if (family == Family::binomial && factor != 1)
      throw InvalidArgument("wrong_by", "must be 1 for binomial data, which have no dispersion");
    if (family == Family::poisson && factor < 1)
      throw InvalidArgument(
          "wrong_by", "must be at least 1 for poisson data: it is the variance over the mean");
  }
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
      data.y.push_back(draw_response(stream, family,
                                     inverse_link(family, data.eta[i] + data.assumed.offset[i]),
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
