#include "commands/shared_options.hpp"

namespace fission::commands {

Options simulate_options(SimulateOptions& to, Plan& plan) {
  const auto take_selector = [&plan](const Selector& named) {
    plan.selector = named;
    plan.carve_selector = true;
  };
  return {
      group("What to run",
            data("study", "STUDY", "A study, all, plan or merge. Default: list the studies")
                .spelled({.program = "study"}),
            data("files", "FILES", "For plan, a table. For merge, every shard's file", "",
                 Option::Kind::list)
                .spelled({.program = "files"})),
      group("Trials",
            value("trials", "N", &to.trials, "Default: 500; 250 on a grid; 200 for a plan",
                  "How many data sets to simulate at each combination of settings. By default a "
                  "study's own number, and 200 for a plan."),
            data("set", "NAME=A,B", "Replace a setting's values", "", Option::Kind::list),
            value("level", "L", &to.level, "Confidence level. Default: 0.8; 0.95 for a plan",
                  "The confidence level of the simulated intervals. By default 0.8 in a study, as "
                  "in the paper, and 0.95 in a plan."),
            flag("carve", &to.carve, "Add a carved arm, and a row split with the plug-in lasso",
                 "True adds two methods to a regression study or a plan: the plug-in lasso with "
                 "carving, and the same selector on a split of the rows. A plan that is given "
                 "--select carves that instead."),
            shared::seed(&to.seed),
            data("shard", "I/N", "Run part I of N, from 1, and write it for merge. Needs --seed")
                .spelled({.python = "index"}),
            shared::threads(to.execution)),
      group(
          "For a plan",
          list("effects", "COLUMN=SIZE: the supposed effect of one unit",
               "The supposed coefficients, for one unit of each predictor: by name, with 0 for the "
               "rest, or one for each column.")
              .spelled({.program = "--effect"}),
          shared::response("A column to leave out, unread"), shared::predictors(),
          value("baseline", "M", &plan.baseline, "The mean response at the average predictors",
                "The mean response at the average predictors; for binomial data, the probability. "
                "Counts need it. Otherwise the default is 0 for Gaussian, 1/2 for binomial and 1 "
                "for gamma data."),
          data("fractions", "A,B", "Default: 0.1, 0.2, ..., 0.9",
               "The shares of the information, or of the rows, to try for selection. By default "
               "0.1, 0.2, ..., 0.9.",
               Option::Kind::numbers),
          data("wrong_by", "A,B", "The true sigma or dispersion over the assumed. Default: 1",
               "Factors by which the truth exceeds what the analysis assumes: its sigma, Poisson "
               "variance, 1 / size or 1 / shape. They show what a wrong assumption costs. By "
               "default 1.",
               Option::Kind::numbers),
          value("noise_ratio", "R", &plan.noise_ratio,
                "gaussian: sigma at the highest mean over sigma at the lowest",
                "For Gaussian data whose noise grows with the mean: sigma at the highest mean over "
                "sigma at the lowest."),
          column(
              "cluster", "gaussian: rows that share a value have correlated noise",
              "For Gaussian data, a label for each row. Rows that share one get correlated noise."),
          value("cluster_correlation", "R", &plan.cluster_correlation,
                "The supposed correlation within a cluster",
                "The supposed correlation of the noise within a cluster. --cluster needs it."),
          choice("noise", &plan.noise, regression_noises(),
                 "The analysis. Default: residual with a ratio or clusters",
                 "How the simulated analyses treat the noise. {model} trusts --family, and "
                 "{residual} takes the noise from the residuals. {auto} takes the second given a "
                 "--noise-ratio or --cluster; {model} then shows the cost of ignoring them."),
          shared::select(take_selector,
                         "{} (the default), lasso-plugin, lasso-min, forward or top:K",
                         "The name of a regression's built-in selector, such as {forward}.")
              .defaulting_to(plan.selector.name()),
          shared::keep(), shared::any_family(), shared::sigma(false), shared::size(false),
          shared::shape(false),
          data("binomial_trials", "X", "binomial: the trials in a row. Default: 1",
               "For binomial data, the number of trials in each row. By default 1.",
               Option::Kind::known),
          column("trials_column", "binomial: a column with each row's trials"))};
}

}  // namespace fission::commands
