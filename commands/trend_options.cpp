#include "commands/shared_options.hpp"

namespace fission::commands {

Options trend_options(TrendOptions& to) {
  return {
      group("Columns (an SDSS spectrum needs none)",
            shared::source("A table, a FITS file, a split folder, or -"),
            shared::response("The column to follow"),
            column("x", "Numbers, or ISO dates and times. Default: the row number"),
            column("offset", "For counts: the log of each row's exposure",
                   "For counts, the log of each row's exposure. The trend is then a rate.")),
      group("The noise",
            shared::family(families(&FamilyTraits::trends),
                           "poisson or negbin for counts. Default: {}",
                           "{gaussian} for measurements, or {poisson} or {negbin} for counts. Most "
                           "real counts vary more than {poisson} allows. Counts are fitted on the "
                           "log scale, so their slopes are growth rates."),
            choice("noise", &to.noise, trend_noises(),
                   "model estimates one sigma, local one along x. Default: {}",
                   "With no --sigma, {model} estimates one for all rows, and {local} one that "
                   "changes along x. {auto} takes {local} if the noise is plainly uneven."),
            shared::sigma(true), shared::covariance(),
            shared::sigma_estimator(
                &to.sigma_estimator, trend_sigma_estimators(),
                "{neighbours} uses each point's distance to the line through its neighbours. "
                "{differences} uses successive differences, which count slope as noise."),
            shared::size(true), shared::series(to),
            flag("drop_spikes", &to.drop_spikes,
                 "Leave out rows where the selection piece has a spike",
                 "True leaves out of the fit the rows that lie far from their neighbours in the "
                 "selection piece, as after a cosmic ray. A real feature a row or two wide looks "
                 "the same, so check the result's `spikes` first.")),
      group(
          "Knots and bands",
          value("order", "K", &to.order, "0 for steps, 1 for lines (the default), 2 or 3",
                "The trend's shape between knots: 0 is flat, which gives steps, 1 is straight, 2 "
                "is quadratic and 3 is cubic."),
          choice("tune", &to.tuning, tunings(), "How to choose lambda. Default: {}",
                 "How to choose the penalty, and so the number of knots. {sure} takes the least "
                 "estimated error (Stein's unbiased risk estimate), and is the only choice under a "
                 "--correlation. {cv} cross-validates. {cv-1se} takes the largest penalty within "
                 "one standard error of that, which gives fewer knots and narrower bands."),
          value("lambda", "L", &to.lambda, "The penalty, in place of --tune",
                "The penalty itself, in place of --tune. A larger one leaves fewer knots.")
              .spelled({.python = "lambda_"}),
          value("folds", "K", &to.folds, "Cross-validation folds. Default: {}",
                "The number of folds, if --tune cross-validates."),
          choice("band", &to.band, band_methods(), "The uniform band's multiplier. Default: {}",
                 "The formula for the width of the band that holds at all rows at once. {hunter} "
                 "is Hunter's bound. {tube} is a little wider, and is always used if the noise was "
                 "estimated."),
          flag("weighted", &to.weighted, "Project with equal weights whatever the noise",
               "Weights rows by their precision. False weights them equally in the final fit, "
               "which also changes the best fit that the bands cover.")
              .spelled({.program = "--unweighted"}),
          shared::fraction(&to.fraction), shared::level(&to.level), shared::seed(&to.seed),
          shared::threads(to.execution)),
      group("With a split folder",
            list("knots", "Your own choice of knots, as values of x, or none"), shared::preview())};
}

}  // namespace fission::commands
