#include "commands/shared_options.hpp"

namespace fission::commands {
namespace {

Choices<SplitRequest::Estimator> all_sigma_estimators() {
  Choices<SplitRequest::Estimator> all;
  for (const auto& one : sigma_estimators()) all.emplace_back(one);
  for (const auto& one : trend_sigma_estimators()) all.emplace_back(one);
  return all;
}

}  // namespace

Options split_options(SplitRequest& to) {
  RuleParameters& knobs = to.parameters;
  return {
      group("Columns", shared::source("A table, or - for standard input"),
            shared::response("The column to explain").spelled({.python = "y", .r = "x"}),
            shared::predictors()),
      group(
          "The split", data("out", "DIR", "The new folder"),
          data("rule", "NAME", "Default: the family's. See fission rules"),
          column("x", "For a trend: the column along which it runs").spelled({.r = "along"}),
          list("keep", "Predictors that an estimate of the noise always fits",
               "Predictors that the estimate of the noise always fits, where there are too many to "
               "fit them all."),
          shared::fraction(&knobs.fraction).defaulting_to(SplitOptions().fraction),
          value("guess", "X,Y", &knobs.guess, "The unknown's value at which to meet the fraction"),
          value("tau", "T", &knobs.tau,
                "Noise added to f, in place of --fraction; if gaussian, in sigmas"),
          value(
              "prob", "P", &knobs.prob,
              "In place of --fraction: e.g. the chance that a count goes to f. See fission rules"),
          value("draws", "B", &knobs.draws, "The number of draws that make up f"),
          value("folds", "K", &knobs.folds, "For the rules with K equal folds"),
          value("seed", "N", &to.draw.seed, "Default: drawn, and kept in DIR/sealed",
                "Repeats the split. By default one is drawn. With the selection piece it gives "
                "back the data, so keep it from anyone who is to see only that piece."),
          shared::threads(to.draw.execution)),
      shared::law(shared::sigma_estimator(
          &to.sigma_estimator, all_sigma_estimators(),
          "With --predictors, {auto}, {full-model} or {lasso}, as for a regression. With --x, "
          "{neighbours} or {differences}, as for a trend.")),
      shared::doubt(&to.noise, all_noises(),
                    "Such pieces serve only regression. {local}, with --x, estimates a sigma that "
                    "changes along it. {auto} leaves {model} if no --sigma is given and Gaussian "
                    "noise is plainly uneven."),
      group("For a trend, with --x. --noise local estimates sigma along it",
            shared::series(to.series)),
      group("For other rules",
            value("replacement", "X,Y", &knobs.replacement,
                  "categorical: the law of a replaced label"),
            data("noise_covariance", "FILE", "gaussian-general: the added noise's covariance", "",
                 Option::Kind::numbers),
            shared::known("noise_sigma", "gaussian-general: the added noise's sd"),
            shared::known("mean", "gaussian-variance: the known mean"),
            shared::known("shape2", "beta-binomial: the second shape"),
            shared::known("minimum", "pareto: the known minimum"),
            shared::known("rate", "shifted-exponential: the known rate"),
            shared::known("power", "gamma-weibull: the folds' Weibull shape"))};
}

Options estimate_options(double& level) {
  return {group("The rows that share the parameter (default: all)", shared::chosen_rows(),
                shared::source("A split folder", "DIR"), shared::level(&level))};
}

}  // namespace fission::commands
