#' Discoveries with Effect Sizes
#'
#' Tests many hypotheses, one for each row. It splits every value into two pieces, makes discoveries
#' from the selection piece, and gives intervals for their means from the inference piece. So the
#' effect sizes are not inflated by having been picked for their size. The false discovery rate is
#' controlled if the rows are independent.
#'
#' @inheritParams fission_regress
#' @param x A measurement or a count for each hypothesis, or the pieces that [fission_split()] made.
#' @param formula The values on the left, and on the right the covariates, or 1 if there are none.
#' @param covariates Side information on each hypothesis, such as its position, as a vector, matrix
#'   or data frame. It must not come from the tested values. AdaPT takes any number of covariates,
#'   and STAR one or two.
#' @param sigma The standard deviation of the noise: one value, or one for each row. Gaussian data
#'   need it. It is 1 for z-scores.
#' @param null The mean under the null hypothesis: one value, or one for each row. Poisson data need
#'   it; otherwise it is 0 by default.
#' @param method How to make the discoveries, with pieces or with unsplit data:
#'   * `"bh"`, the default, is Benjamini and Hochberg's procedure.
#'   * `"adapt"` is AdaPT, which learns from the covariates where the signals are.
#'   * `"adapt-gap"` is AdaPT for p-values that pile up near 1.
#'   * `"star"` is STAR, which finds one interval or convex region of the covariates.
#'   * `"top:K"`, such as `"top:20"`, takes the K most significant rows. It does not control the
#'     false discovery rate.
#'   * `"by"` does not split, and gives Benjamini and Yekutieli's intervals, for comparison.
#' @param rows Your own choice, made from the selection piece: positions among the rows that were
#'   split, or a logical vector.
#' @param preview `TRUE` shows the discoveries from the selection piece only, which you may do as
#'   often as you like. There are no intervals.
#' @param ... The options under "Common options", and these:
#'   * `fdr`: the target false discovery rate, which is the expected share of the discoveries that
#'     are false. It is 0.1 by default.
#'   * `alternative`: on which side of `null` to look: `"greater"` (the default), `"less"` or
#'     `"two.sided"`.
#'   * `family`: `"gaussian"` (the default), or `"poisson"` for counts.
#'   * `carve`: `TRUE` shortens the intervals, by also using the information in the selection piece
#'     that the choice did not use up. It needs Gaussian data, and `"bh"` or `"top:K"`.
#'   * `p_values`: `TRUE` if the values are p-values. The selection then runs alone, with no split
#'     and no intervals.
#'   * `log10_p_values`: likewise, `TRUE` if they are -log10 p, as GWAS tools write them, or log10
#'     p.
#'
#'   `family`, `carve`, `p_values` and `log10_p_values` are for unsplit data only.
#' @inheritSection fission_regress Common options
#' @return A [fission_result] with `mean_effect`, the estimate and interval for the average of the
#'   discoveries' means. Its `rows` have each discovery's `row`, `estimate`, `conf_low`,
#'   `conf_high`, `p_value` and `q_value`.
#' @seealso [fission_masked_test()], to guide the search yourself.
#' @examples
#' set.seed(1)
#' tests <- data.frame(place = 1:500, z = rnorm(500, rep(c(0, 3, 0), c(200, 60, 240))))
#' found <- fission_discover(z ~ place, data = tests, sigma = 1, method = "adapt")
#' found$mean_effect
#' plot(found)
#' @export
fission_discover <- function(x, ...) UseMethod("fission_discover", leading_argument(x, ...))

#' @rdname fission_discover
#' @export
fission_discover.formula <- function(formula, data = environment(formula), ..., sigma = NULL,
                                     null = NULL, subset = NULL,
                                     na.action = getOption("na.action")) { # nolint: object_name.
  known <- list(sigma = substitute(sigma), null = substitute(null))
  inputs <- formula_inputs(formula, data, known, substitute(subset), na.action, parent.frame())
  with_call(discover_whole(inputs, ...), match.call(), formula)
}

#' @rdname fission_discover
#' @export
fission_discover.default <- function(x, covariates = NULL, ..., sigma = NULL, null = NULL) {
  design <- dense_design(covariates, "covariates")
  inputs <- plain_inputs(x, list(sigma = sigma, null = null), design)
  with_call(discover_whole(inputs, ...), match.call())
}

#' @rdname fission_discover
#' @export
fission_discover.fission_pieces <- function(x, rows = NULL, covariates = NULL, ..., null = NULL,
                                            method = NULL, preview = FALSE) {
  design <- dense_design(covariates, "covariates")
  context <- c(x$sealed$context, list(notes = design$notes))
  if (isTRUE(method %in% c("adapt", "adapt-gap", "star"))) design <- design %||% x$sealed$design
  arguments <- c(pieces_arguments(x, preview), list(
    rows = positions(rows, length(x$selection), "rows"), null = numbers(null, "null"),
    method = method
  ))
  fields <- note_look(x, run_discover(arguments, design, context, ...))
  with_call(new_result(fields, "fission_discoveries"), match.call())
}

discover_whole <- function(inputs, ..., family = "gaussian", p_values = FALSE,
                           log10_p_values = FALSE, method = "bh", fraction = 0.5, seed = NULL) {
  arguments <- c(
    law_arguments(inputs, family),
    list(method = method, fraction = fraction, seed = settled_seed(seed))
  )
  if (!isTRUE(p_values) && !isFALSE(p_values)) refuse("p_values must be TRUE or FALSE")
  if (!isTRUE(log10_p_values) && !isFALSE(log10_p_values)) {
    refuse("log10_p_values must be TRUE or FALSE")
  }
  arguments$logged <- log10_p_values
  if (p_values || log10_p_values) names(arguments)[names(arguments) == "y"] <- "p_values"
  fields <- run_discover(arguments, inputs$design, inputs$context, ...)
  labels <- if (is.null(inputs$frame)) names(inputs$y)
  if (!is.null(labels)) fields$rows$label <- labels[fields$rows$row]
  new_result(fields, "fission_discoveries")
}

run_discover <- function(arguments, design, context, fdr = 0.1, alternative = "greater",
                         level = 0.95, threads = NULL, progress = FALSE, carve = FALSE) {
  if (identical(alternative, "two.sided")) alternative <- "two-sided"
  options <- c(mget(c("fdr", "alternative", "level", "threads", "carve")), list(
    covariates = design$x, names = design$names
  ))
  run_core("discover", c(arguments, options), c(context, design["names"]), progress)
}
