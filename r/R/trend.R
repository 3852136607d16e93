#' Bands After Choosing Knots
#'
#' Fits a trend to a series. It splits every value into two pieces, and a trend filter chooses from
#' the selection piece the knots: the places where the trend steps or bends. The inference piece
#' then gives pointwise intervals, each of which holds at its own row, and a uniform band, which
#' holds at all rows at once. They cover the best fit to the true mean with those knots.
#'
#' @inheritParams fission_regress
#' @param x Numbers, dates or times, which may be unsorted, uneven and tied. Without `y`, the series
#'   itself, whose times are used if it is a `ts` or `zoo`. Or the pieces that [fission_split()]
#'   made. For `plot()`, the fit.
#' @param y The response: a value for each `x`.
#' @param formula The response and the variable along which it runs, as in `flux ~ wavelength`.
#' @param sigma `r option_help("trend", "sigma")` Rows where it is 0 or infinite are dropped. Like
#'   `size`, `offset` and `mask`, with a formula it may name a column of `data`.
#' @eval option_params("trend", "offset", "mask")
#' @param knots Your own choice of knots, made from the selection piece, as values of x.
#' @param along The trend's x, in place of the one given to the split.
#' @param slopes `TRUE` draws the slopes with their intervals, or at order 0 the steps.
#' @param ... For `plot()`, graphical parameters such as `main`. Otherwise options, by name:
#' `r option_items("trend", "family")`
#'
#' With pieces, the split has already settled `fraction`, `seed`, `family`, `noise`, `correlation`
#' and `sigma_estimator`.
#' @return A [fission_result] with `knots`, `lambda`, `order`, and `multiplier`, the band's half
#'   width in standard errors. Its `rows` have:
#'   * `x`, and `selection_fit`, the fit to the selection piece;
#'   * `estimate` and `std_error`, from the inference piece;
#'   * the pointwise `conf_low` and `conf_high`, and the uniform `band_low` and `band_high`;
#'   * above order 0, `slope`, `slope_low` and `slope_high`.
#'
#'   The data frames `changes` and `cycle` have an interval for the change at each knot, and for
#'   each step of a cycle. `spikes` lists the rows that have a spike.
#' @examples
#' set.seed(1)
#' plot(fission_trend(Nile, order = 0))
#'
#' # Monthly counts with a yearly cycle
#' deaths <- fission_trend(ldeaths, family = "negbin", period = 12)
#' plot(deaths, slopes = TRUE)
#'
#' # Choose a knot by eye
#' pieces <- fission_split(dist ~ speed, data = cars, trend = TRUE)
#' plot(fission_trend(pieces, preview = TRUE))
#' fission_trend(pieces, knots = 20)
#' @order 1
#' @export
fission_trend <- function(x, ...) UseMethod("fission_trend", leading_argument(x, ...))

#' @rdname fission_trend
#' @order 2
#' @export
fission_trend.formula <- function(formula, data = environment(formula), ..., sigma = NULL,
                                  covariance = NULL, subset = NULL,
                                  na.action = getOption("na.action"), # nolint: object_name.
                                  offset = NULL, size = NULL, mask = NULL) {
  known <- list(
    sigma = substitute(sigma), covariance = substitute(covariance), offset = substitute(offset),
    size = substitute(size), mask = substitute(mask)
  )
  inputs <- formula_inputs(
    formula, data, known, substitute(subset), na.action, parent.frame(),
    predictors = FALSE
  )
  data <- inputs$data
  others <- if (is.data.frame(data)) data[setdiff(names(data), all.vars(inputs$formula))]
  inputs <- without_unmeasured(inputs, frame_axis(inputs$frame), others)
  with_call(trend_whole(inputs, axis_name(inputs$frame), ...), match.call(), formula)
}

#' @rdname fission_trend
#' @order 2
#' @export
fission_trend.default <- function(x, y, ..., sigma = NULL, covariance = NULL, offset = NULL,
                                  size = NULL, mask = NULL) {
  if (missing(y)) {
    y <- x
    x <- if (stats::is.ts(y)) stats::time(y) else series_times(y) %||% seq_along(y)
  }
  known <- list(sigma = sigma, covariance = covariance, offset = offset, size = size, mask = mask)
  with_call(trend_whole(without_unmeasured(plain_inputs(y, known), x), "x", ...), match.call())
}

#' @rdname fission_trend
#' @order 2
#' @export
fission_trend.fission_pieces <- function(x, knots = NULL, along = NULL, ..., preview = FALSE) {
  along <- along %||% x$along %||% seq_along(x$selection)
  arguments <- c(pieces_arguments(x, preview), axis_arguments(along))
  origin <- arguments$origin_day
  if (!is.null(knots) && !is.null(origin) && !inherits(knots, c("Date", "POSIXt"))) {
    refuse("knots must be dates or times, as x is")
  }
  if (!is.null(knots)) {
    arguments$knots <- if (is.null(origin)) numbers(knots, "knots") else days_from(knots, origin)
  }
  options <- dotted_options("trend", list(...))
  fields <- note_look(x, run_trend(arguments, options, along, x$sealed$context))
  with_call(new_result(fields, "fission_trend"), match.call())
}

axis_name <- function(frame) {
  terms <- attr(frame, "terms")
  variables <- setdiff(seq_len(length(attr(terms, "variables")) - 1), attr(terms, "offset"))
  if (length(variables) != 2 || length(attr(terms, "term.labels")) != 1) {
    refuse("the formula of a trend has one variable on each side, as in y ~ x")
  }
  names(frame)[variables[2]]
}

frame_axis <- function(frame) frame[[axis_name(frame)]]

trend_whole <- function(inputs, x_name, ..., family = "gaussian") {
  options <- dotted_options("trend", list(...))
  options[["seed"]] <- settled_seed(options[["seed"]])
  arguments <- c(law_arguments(inputs, family), axis_arguments(inputs$along, x_name))
  new_result(run_trend(arguments, options, inputs$along, inputs$context), "fission_trend")
}

run_trend <- function(arguments, options, along, context) {
  fields <- run_command("trend", arguments, options, context)
  fields$x_name <- arguments[["x_name"]]
  fields <- c(fields, method_fields(arguments, context))
  trend_tables(fields, along, dated = !is.null(arguments$origin_day))
}
