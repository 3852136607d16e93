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
#' @eval option_params("discover", "covariates", "sigma", "null", "method", "preview")
#' @param rows Your own choice, made from the selection piece: positions among the rows that were
#'   split, or a logical vector.
#' @param ... Options, by name:
#' `r option_items("discover", "family", except = "method")`
#' * `p_values`: `TRUE` if the values are p-values. The selection then runs alone, with no split and
#'   no intervals.
#' * `log10_p_values`: likewise, `TRUE` if they are -log10 p, as GWAS tools write them, or log10 p.
#'
#' `alternative` may also be `"two.sided"`. `fraction`, `seed`, `family`, `carve`, `p_values` and
#' `log10_p_values` are for unsplit data only.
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
    rows = positions(rows, length(x$selection), "rows"), null = numbers(null, "null")
  ))
  options <- dotted_options("discover", list(..., method = method))
  fields <- note_look(x, run_discover(arguments, options, design, context))
  with_call(new_result(fields, "fission_discoveries"), match.call())
}

discover_whole <- function(inputs, ..., family = NULL, p_values = FALSE, log10_p_values = FALSE) {
  options <- dotted_options("discover", list(...))
  options[["seed"]] <- settled_seed(options[["seed"]])
  arguments <- law_arguments(inputs, family)
  if (!isTRUE(p_values) && !isFALSE(p_values)) refuse("p_values must be TRUE or FALSE")
  if (!isTRUE(log10_p_values) && !isFALSE(log10_p_values)) {
    refuse("log10_p_values must be TRUE or FALSE")
  }
  arguments$logged <- log10_p_values
  if (p_values || log10_p_values) names(arguments)[names(arguments) == "y"] <- "p_values"
  fields <- run_discover(arguments, options, inputs$design, inputs$context)
  labels <- if (is.null(inputs$frame)) names(inputs$y)
  if (!is.null(labels)) fields$rows$label <- labels[fields$rows$row]
  new_result(fields, "fission_discoveries")
}

run_discover <- function(arguments, options, design, context) {
  if (identical(options[["alternative"]], "two.sided")) options$alternative <- "two-sided"
  arguments <- c(arguments, list(covariates = design$x, names = design$names))
  run_command("discover", arguments, options, c(context, design["names"]))
}
