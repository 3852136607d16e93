#include "commands/shared_options.hpp"

namespace fission::commands {

Options regress_options(RegressOptions& to) {
  const auto take_selector = [&to](const Selector& named) {
    to.selector.method = named.method;
    to.selector.count = named.count;
  };
  return {
      group("Columns", shared::source("A table, a split folder, or - for standard input"),
            shared::response("The column to explain"), shared::predictors()),
      shared::law(shared::sigma_estimator(
          &to.sigma_estimator, sigma_estimators(),
          "{full-model} uses least squares on every predictor, and {lasso} the lasso's own "
          "residuals, which can be too small. {auto} takes the first if there are rows to spare, "
          "and otherwise the lasso's cross-validated residuals.")),
      shared::doubt(&to.noise, regression_noises(),
                    "{auto} takes {residual} for Gaussian data with no --sigma whose variances "
                    "plainly differ, and wherever another option needs it."),
      group(
          "Selection and intervals",
          flag("carve", &to.carve, "Shorter intervals, by replaying the selector. Recommended",
               "True is recommended. It shortens the intervals by also using what the choice of "
               "model left unused in the selection piece. Any selector but {lasso-plugin} is run "
               "again 10 to 20 times for each coefficient, and must give the same answer for the "
               "same piece. Outside the Gaussian family it implies --noise=residual. Data that are "
               "already split cannot be carved."),
          shared::select(
              take_selector,
              "lasso (default), lasso-plugin (default with --carve), lasso-min, forward or top:K",
              "How to choose predictors from the selection piece.\n"
              "- {lasso}, the default: the cross-validated lasso, at the largest penalty whose "
              "error is within one standard error of the least.\n"
              "- {lasso-min}: the same at the least error, which takes more predictors.\n"
              "- {lasso-plugin}, the default with --carve: the lasso at a penalty set by the "
              "noise, such that about one useless predictor gets in.\n"
              "- {forward}: adds the best remaining predictor for as long as it clearly helps.\n"
              "- {top:K}, such as {top:5}: the K predictors most correlated with the piece.")
              .spelled({.library = {"own_selector"}}),
          shared::keep(),
          flag("whole_terms", &to.selector.whole_terms,
               "Take or leave a factor or an interaction whole, and test it",
               "True takes or leaves all the columns of a factor, spline or interaction together, "
               "whatever its coding, and gives it a joint test. The lasso is then the group lasso. "
               "For a matrix, give each column the label of its term instead."),
          value("l1_ratio", "R", &to.selector.l1_ratio,
                "Below 1, the elastic net, for correlated predictors. Default: {}",
                "The lasso's share of the penalty, which glmnet calls alpha; the rest is a ridge "
                "penalty. Below 1 this is the elastic net, which tends to take correlated "
                "predictors together."),
          value("folds", "K", &to.folds, "Cross-validation folds. Default: {}",
                "The number of folds in the lasso's cross-validation."),
          shared::fraction(&to.fraction), shared::level(&to.level),
          data("predict", "FILE", "Also give intervals for the mean at this table's rows"),
          choice(
              "se", &to.se, standard_errors(), "Default: model if gaussian, otherwise cr2",
              "The kind of standard error. {model} trusts the family's variance, and is the "
              "default for Gaussian data. {cr2}, the default otherwise, is a sandwich estimate "
              "corrected for small samples. {hc0} is the plain sandwich, which is too small if a "
              "few rows have great influence. Noise that is taken from the residuals has its own."),
          flag(
              "weighted", &to.weighted, "Give rows equal weight whatever their noise",
              "Weights Gaussian rows by their precision, where their known variances differ. False "
              "weights them equally, which also changes the best fit that the intervals cover.")
              .spelled({.program = "--unweighted"}),
          flag("rule_offset", &to.rule_offset, "Fit a binary response as the paper does",
               "Corrects the fit of a yes-or-no response for the way it was split, so that the "
               "coefficients are those of the unsplit data. False serves only to reproduce the "
               "paper: useless predictors then seem real too often.")
              .spelled({.program = "--no-rule-offset"}),
          shared::seed(&to.seed), shared::threads(to.execution)),
      group("With a split folder", list("model", "Your own choice of predictors; 1 for none"),
            shared::preview())};
}

}  // namespace fission::commands
