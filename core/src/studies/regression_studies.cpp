#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "studies/regression_trial.hpp"

namespace fission::detail {
namespace {

/// With mean 0 and variance 1.
double standard_error(RandomStream& stream, const Trial& trial) {
  if (trial.is("errors", "laplace")) {
    const double first = sample_exponential(stream);
    return (first - sample_exponential(stream)) / std::numbers::sqrt2;
  }
  const double z = sample_normal(stream);
  if (trial.is("errors", "t")) return z * std::sqrt(1.5 / sample_gamma(stream, 2.5));
  if (!trial.is("errors", "skew-normal")) return z;
  const double skewed = (5 * std::abs(sample_normal(stream)) + z) / std::sqrt(26.0);
  const double mean = 5 / std::sqrt(13 * std::numbers::pi);
  return (skewed - mean) / std::sqrt(1 - mean * mean);
}

Matrix draw_predictors(Family family, const Trial& trial) {
  const bool leverage = trial.has("gamma");
  Matrix x(leverage ? 16 : 1000, leverage ? 20 : 100);
  RandomStream stream = trial.stream(Trial::Use::truth);
  for (double& value : x.values()) value = sample_normal(stream);
  const double rho = trial.number_or("rho", 0);
  for (std::size_t j = 1; rho != 0 && j < x.columns(); ++j) {
    for (std::size_t i = 0; j % 20 != 0 && i < x.rows(); ++i)
      x(i, j) = rho * x(i, j - 1) + std::sqrt(1 - rho * rho) * x(i, j);
  }
  for (std::size_t j = 0; family != Family::gaussian && j < 2; ++j) {
    for (double& value : x.column(j)) value = static_cast<double>(stream.below(2));
  }
  for (std::size_t j = 0; leverage && j < x.columns(); ++j) {
    double largest = 0;
    for (const double value : x.column(j).first(15)) largest = std::max(largest, std::abs(value));
    x(15, j) = trial.number("gamma") * largest;
  }
  return x;
}

std::vector<double> true_effects(Family family, const Trial& trial) {
  if (trial.has("gamma")) {
    std::vector<double> effects(20);
    effects[0] = effects[15] = effects[17] = family == Family::gaussian ? 1 : 0.5;
    effects[16] = -effects[0];
    return effects;
  }
  std::vector<double> effects(100);
  const double signal = trial.number("signal");
  std::fill_n(effects.begin(), 22, signal);
  effects[1] = 0;
  std::fill_n(effects.rbegin(), family == Family::poisson ? 8 : 9,
              family == Family::gaussian ? -signal : 2 * signal);
  return effects;
}

RegressionData draw_regression(Family family, const Trial& trial) {
  RegressionData data{.own_x = draw_predictors(family, trial),
                      .effects = true_effects(family, trial),
                      .assumed = {family, 1.0},
                      .estimate_sigma = trial.is("variance", "estimated")};
  data.fraction = data.row_share = trial.number_or("fraction", 0.5);
  if (trial.has("flip"))
    data.fraction = (1 - 2 * trial.number("flip")) * (1 - 2 * trial.number("flip"));
  data.eta = linear_predictor(data.own_x, data.effects);
  RandomStream stream = trial.stream(Trial::Use::noise);
  for (const double eta : data.eta) {
    const double mean = inverse_link(family, eta);
    if (family == Family::gaussian) data.y.push_back(mean + standard_error(stream, trial));
    if (family == Family::poisson) data.y.push_back(sample_poisson(stream, mean));
    if (family == Family::binomial) data.y.push_back(stream.uniform() < mean ? 1 : 0);
  }
  return data;
}

Design regression_design(std::string name, Family family, std::string description,
                         std::vector<Setting> settings) {
  std::vector<std::string> arms = {"fission", "split", "twice"};
  if (family == Family::binomial) {
    arms.insert(arms.begin() + 1, "fission-no-offset");
  } else {
    settings.push_back(over("fraction", {0.5}));
  }
  return {{std::move(name),
           std::move(description),
           500,
           {std::move(settings)},
           std::move(arms),
           regression_measures({"false_coverage", "length", "power", "precision", "any_selected"})},
          [family](const Trial& trial) {
            return regression_experiment(draw_regression(family, trial), trial);
          },
          {"flip"}};
}

}  // namespace

std::vector<Design> regression_designs() {
  const Setting gamma = over("gamma", {2, 3, 4, 5, 6});
  const Setting signal = over("signal", {0, 0.05, 0.1, 0.15, 0.2});
  const Setting rho = over("rho", {-0.5, -0.25, 0, 0.25, 0.5});
  return {
      regression_design(
          "linear-leverage", Family::gaussian,
          "16 rows and 20 predictors. One row lies gamma times as far out as the rest.", {gamma}),
      regression_design("linear", Family::gaussian,
                        "1000 rows and 100 independent predictors, 30 of which have the signal.",
                        {signal}),
      regression_design("linear-correlated", Family::gaussian,
                        "As linear, with neighbouring predictors correlated by rho in five blocks.",
                        {rho, over("signal", {0.1})}),
      regression_design(
          "linear-misspecified", Family::gaussian,
          "As linear, with errors that are not normal and a variance that may be estimated.",
          {{"errors", {"laplace", "skew-normal", "t"}},
           {"variance", {"known", "estimated"}},
           signal}),
      regression_design("poisson-leverage", Family::poisson, "As linear-leverage, for counts.",
                        {gamma}),
      regression_design(
          "poisson", Family::poisson,
          "1000 counts and 100 predictors, 29 of which have the signal or twice that.",
          {over("signal", {0, 0.125, 0.25, 0.375, 0.5})}),
      regression_design(
          "poisson-correlated", Family::poisson,
          "As poisson, with neighbouring predictors correlated by rho in five blocks.",
          {rho, over("signal", {0.25})}),
      regression_design(
          "logistic", Family::binomial,
          "1000 yes/no outcomes and 100 predictors, 30 of which have the signal or twice that.",
          {over("signal", {0, 0.1, 0.2, 0.3, 0.4, 0.5}), over("flip", {0.2})}),
      regression_design("logistic-flip", Family::binomial,
                        "As logistic, over the chance that the selection piece flips an outcome.",
                        {over("flip", {0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45}),
                         over("signal", {0.5})})};
}

}  // namespace fission::detail
