#' Split, Explore, Then Infer
#'
#' Splits every observation into a selection piece and an inference piece. Explore the first in any
#' way, then pass the result and your choice to [fission_regress()], [fission_trend()],
#' [fission_discover()] or [fission_estimate()]. The guarantee covers one question; a second and
#' different one gets a warning.
#'
#' @inheritParams fission_regress
#' @param x The data to split: a vector or, under a rule for vectors, a matrix with a row for each
#'   observation.
#' @param ... What is known of the data, by name. With a formula these may name columns of `data`.
#'   * `sigma`: for Gaussian data, the standard deviation of the noise. Or `covariance`, its
#'     covariance matrix.
#'   * `trials`, `size` or `shape`: the binomial number of trials, the negative binomial size or the
#'     gamma shape. Like `sigma`, each is one value, or one for each row.
#'   * `cluster`: a label for each row. Rows that share one may be correlated.
#'   * `weights`: a sampling weight or a precision for each row. Without a formula, leave out rows
#'     of weight 0 first.
#'   * `mask`: for a trend, a quality flag for each row. Rows where it is not 0 or `FALSE` are
#'     dropped.
#'   * Any other parameter that the rule reads, as listed in [fission_rule()].
#' @param rule In place of `family`, the recipe for the split: a [fission_rule()], or its name.
#' @param predictors A matrix or data frame of predictors, from which to estimate an unknown sigma,
#'   size or shape. They are kept for the inference.
#' @param along A trend's x, which is used and kept in the same way.
#' @param trend `TRUE` if the formula's right side is a trend's x, and not a set of predictors.
#' @eval option_params("split", "fraction", "seed", "offset", "success", "sigma_estimator")
#' @eval option_params("split", "threads", "noise", "keep", "correlation", "period")
#' @return The pieces, a list with:
#'   * `selection`: the piece to explore.
#'   * `predictors`, as a matrix, and the `rule` that made the split.
#'   * `data`, if a data frame was split: that table, with the selection piece in place of the
#'     response.
#'   * `sealed`: an environment that holds `inference` and `seed`. Do not look before your choice is
#'     final. A saved copy holds the whole data.
#' @examples
#' set.seed(1)
#' pieces <- fission_split(mpg ~ ., data = mtcars)
#' chosen <- step(lm(mpg ~ ., data = pieces$data), trace = 0)
#' fission_regress(pieces, model = formula(chosen))
#' @export
fission_split <- function(x, ...) UseMethod("fission_split", leading_argument(x, ...))

#' @rdname fission_split
#' @export
fission_split.default <- function(x, family = "gaussian", ..., rule = NULL, predictors = NULL,
                                  along = NULL, fraction = NULL, seed = NULL, offset = NULL,
                                  success = NULL, sigma_estimator = NULL, threads = NULL,
                                  noise = "auto", keep = NULL, correlation = NULL, period = NULL) {
  check_one_way(substitute(list(...))[["cluster"]])
  seed <- settled_seed(seed)
  options <- c(named_options("split"), list(keep = keep))
  if (is.null(rule)) {
    design <- matrix_design(predictors, "predictors", keep)
    inputs <- plain_inputs(x, list(..., offset = offset), design)
    if (!is.null(along)) inputs <- without_unmeasured(inputs, along)
    pieces <- split_family(inputs, family, inputs$along, success, options)
    pieces["along"] <- list(pieces$along %||% series_times(x))
    return(pieces)
  }
  if (!missing(family) || length(c(predictors, along, success, sigma_estimator)) > 0) {
    refuse("rule replaces family, predictors, along, success and sigma_estimator. Leave them out")
  }
  if (!inherits(rule, "fission_rule")) {
    rule <- fission_rule(rule, ..., fraction = fraction)
  } else if (...length() > 0 || !is.null(fraction)) {
    refuse("rule comes from fission_rule, so it already holds the fraction and the parameters")
  }
  data <- list(y = numbers(x, "x"), rule = unclass(rule), offset = numbers(offset, "offset"))
  new_pieces(run_core("split", c(data, options)))
}

#' @rdname fission_split
#' @export
fission_split.formula <- function(formula, data = environment(formula), family = "gaussian", ...,
                                  trend = FALSE, fraction = NULL, seed = NULL, success = NULL,
                                  sigma_estimator = NULL, threads = NULL, subset = NULL,
                                  na.action = getOption("na.action"), # nolint: object_name.
                                  noise = "auto", keep = NULL, correlation = NULL, period = NULL) {
  known <- eval(substitute(alist(...)))
  inputs <- formula_inputs(
    formula, data, known, substitute(subset), na.action, parent.frame(), keep,
    predictors = !trend, may_cluster = !trend
  )
  formula <- inputs$formula
  data <- inputs$data
  if (trend) {
    others <- if (is.data.frame(data)) data[setdiff(names(data), all.vars(formula))]
    inputs <- without_unmeasured(inputs, frame_axis(inputs$frame), others)
  }
  seed <- settled_seed(seed)
  options <- c(named_options("split"), list(keep = keep))
  pieces <- split_family(inputs, family, inputs$along, success, options)
  if (trend) pieces$sealed$labels$x_name <- axis_name(inputs$frame)
  if (is.data.frame(data)) {
    table <- data[inputs$context$rows, , drop = FALSE]
    responses <- all.vars(formula[[2]])
    # What the formula takes away may have been computed from the response.
    pieces$data <- table[setdiff(names(table), c(responses, removed_variables(formula)))]
    pieces$sealed$candidates <- pieces$data
    dotted <- if ("." %in% all.vars(formula)) names(pieces$data)
    pieces$sealed$variables <- c(all.vars(formula[[3]]), dotted)
    pieces$sealed$selection_name <- if (is.name(formula[[2]])) responses else "selection"
    pieces$data[[pieces$sealed$selection_name]] <- pieces$selection
  }
  pieces
}

split_family <- function(inputs, family, along, success, options) {
  design <- inputs$design
  readable <- c(regression_inputs, "tau", "prob", "guess")
  law <- law_arguments(inputs, family, success)
  unknown <- setdiff(names(inputs$known), readable)
  if (length(unknown) > 0) refuse(unknown[1], " is not a parameter of a family")
  options$keep <- design_columns(options$keep, design, "keep")
  arguments <- c(law, options, list(predictors = design$x, names = design$names))
  if (!is.null(along)) arguments$x <- axis_arguments(along)$x
  fields <- run_core("split", arguments, c(inputs$context, list(names = design$names)))
  labels <- law[intersect(c("response", "success"), names(law))]
  new_pieces(fields, labels, design, along, inputs$context)
}

# An environment keeps g and the seed out of sight of str(), and remembers the first look.
new_pieces <- function(fields, labels = list(), design = NULL, along = NULL, context = list()) {
  context$notes <- NULL
  shown <- if (is.null(design$frame)) design$x else shown_predictors(design$x)
  sealed <- list(
    inference = fields$inference, seed = fields$seed, labels = labels, design = design,
    shown = shown, context = context,
    fields = fields[setdiff(names(fields), c("inference", "seed"))]
  )
  structure(class = "fission_pieces", list(
    selection = fields$selection, predictors = shown, along = along,
    rule = structure(fields$rule, class = "fission_rule"), fraction = fields$rule$fraction,
    sigma = fields[["sigma"]], sealed = list2env(sealed, parent = emptyenv())
  ))
}

#' @export
print.fission_pieces <- function(x, ...) {
  note_unused()
  share <- sprintf(", with %.3g%% of the information to select", 100 * x$fraction)
  cat("Pieces of ", NROW(x$selection), " rows by the ", x$rule$name, " rule", sep = "")
  cat(share, ".\n", sep = "")
  cat("Explore $selection in any way, then ask the inference piece one question.\n")
  invisible(x)
}

pieces_arguments <- function(pieces, preview) {
  if (!inherits(pieces, "fission_pieces")) refuse("pieces must come from fission_split")
  sealed <- pieces$sealed
  secrets <- if (!preview) {
    list(inference = sealed$inference, seed = sealed$seed, look = sealed$look)
  }
  c(list(pieces = c(sealed$fields, secrets)), sealed$labels)
}

note_look <- function(pieces, fields) {
  assign("look", pieces$sealed$look %||% fields[["look"]], pieces$sealed)
  fields$look <- NULL
  fields
}

#' An Interval for Rows That You Chose
#'
#' Estimates one parameter that some rows share, such as their mean, and gives its interval from the
#' inference piece. You may choose the rows after looking at the selection piece. The parameter is
#' the rule's unknown one, which [fission_rules()] lists.
#'
#' @param pieces The result of [fission_split()].
#' @param rows Positions among the rows that were split, or a logical vector. By default, all rows.
#' @eval option_params("estimate", "level")
#' @return A [fission_result] with one row: the parameter's name in `term`, its `estimate`, and the
#'   interval's ends `conf_low` and `conf_high`.
#' @examples
#' set.seed(1)
#' counts <- fission_split(as.vector(discoveries), rule = "poisson")
#' plot(counts$selection)
#' fission_estimate(counts, rows = 21:40)
#' @export
fission_estimate <- function(pieces, rows = NULL, level = 0.95) {
  arguments <- pieces_arguments(pieces, preview = FALSE)
  arguments$rows <- positions(rows, NROW(pieces$selection), "rows")
  fields <- run_core("estimate", c(arguments, named_options("estimate")))
  new_result(note_look(pieces, fields), "fission_estimate")
}
