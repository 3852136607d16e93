#' Results
#'
#' @description
#' Every analysis returns a list, whose fields are named as in the `fission` program's JSON:
#' * `rows`: a data frame of the estimates and intervals.
#' * `covers`: what the intervals cover, in words.
#' * `guarantee`: `"exact"` if the confidence level holds at any sample size, `"asymptotic"` if it
#'   holds as the sample grows, or `"approximate"` if a parameter such as sigma was estimated.
#' * `warnings`: the text of each warning.
#' * `seed`, `family`, `rule`, `fraction` and `level`: what was run.
#' * `n`: the number of rows used.
#'
#' It has methods for `print()`, `summary()`, `coef()`, `confint()`, `plot()` and `as.data.frame()`.
#' broom's `tidy()` gives the rows under broom's names, and `glance()` gives the other fields as one
#' row. A regression has [more methods][predict.fission_regression], and a trend has
#' [its own plot][fission_trend].
#'
#' @param object,x A result.
#' @param parm The names or positions of the rows that you want. By default, all.
#' @param level,conf.level The confidence level. Only a regression that was not carved can give
#'   another level than its own. A trend's intervals are pointwise.
#' @param exponentiate `TRUE` gives the exponentials of the estimates and intervals, which turns a
#'   log or logit model's coefficients into ratios.
#' @param row.names Names for the data frame's rows.
#' @param optional Not used.
#' @param measure Which of a simulation's measures to draw, such as `"power"`. By default the first,
#'   or for a plan `"sign_power"`.
#' @param study Which of a simulation's studies to draw. By default, the first.
#' @param ... For `plot()`, graphical parameters such as `main`. The others do not use it.
#' @return `coef()` gives a named vector, and `confint()` a matrix of the intervals' ends.
#'   `as.data.frame()`, `tidy()` and `glance()` give data frames. `summary()` adds the matrix
#'   `coefficients`, and prints the warnings too. `print()` and `plot()` return the result
#'   invisibly.
#' @examples
#' fit <- fission_regress(Fertility ~ ., data = swiss, seed = 1)
#' summary(fit)
#' coef(fit)
#' confint(fit, level = 0.9)
#' as.data.frame(fit)
#' plot(fit)
#' if (requireNamespace("generics", quietly = TRUE)) {
#'   print(generics::tidy(fit))
#'   print(generics::glance(fit))
#' }
#' @name fission_result
#' @order 1
NULL

# Warns of what the calling method got in its dots, but for what R itself is `expected` to pass.
note_unused <- function(expected = character()) {
  method <- parent.frame()
  names <- evalq(...names() %||% character(...length()), method)
  names <- names[!names %in% expected]
  if (length(names) == 0) return(invisible())
  shown <- ifelse(names %in% c("", NA), "an unnamed argument", names)
  known <- setdiff(names(formals(sys.function(sys.parent())))[-1], "...")
  warn("unused-argument", paste0(
    "Ignored ", toString(unique(shown)), ". For this object, ", get0(".Generic", method) %||% "it",
    " takes ", if (length(known) > 0) toString(known) else "no other argument", "."
  ))
}

new_result <- function(fields, class) {
  fields$rows <- as.data.frame(lapply(fields$rows, unname))
  if (!is.null(fields[["path"]])) fields$path <- as.data.frame(fields$path)
  structure(fields, class = c(class, "fission_result"))
}

#' @rdname fission_result
#' @order 2
#' @export
print.fission_result <- function(x, ...) {
  note_unused()
  cat(x$summary)
  invisible(x)
}

#' @rdname fission_result
#' @order 2
#' @export
summary.fission_result <- function(object, ...) {
  note_unused()
  columns <- intersect(
    c("estimate", "value", "std_error", "statistic", "p_value", "conf_low", "conf_high"),
    names(object$rows)
  )
  object$coefficients <- as.matrix(object$rows[columns])
  rownames(object$coefficients) <- row_labels(object)
  structure(object, class = "summary.fission_result")
}

#' @method print summary.fission_result
#' @export
print.summary.fission_result <- function(x, ...) {
  note_unused()
  cat(x$summary, sprintf("Note:      %s\n", x$warnings), sep = "")
  invisible(x)
}

# nolint start: object_name.
#' @rdname fission_result
#' @order 2
#' @export
as.data.frame.fission_result <- function(x, row.names = NULL, optional = FALSE, ...) {
  note_unused("stringsAsFactors")
  as.data.frame(x$rows, row.names = row.names)
}
# nolint end

row_labels <- function(result) {
  rows <- result$rows
  if (result$command == "simulate") return(paste(rows$arm, rows$measure))
  as.character(rows[["term"]] %||% rows[["label"]] %||% rows[["row"]] %||% rows[["x"]])
}

#' @rdname fission_result
#' @order 2
#' @export
coef.fission_result <- function(object, ...) {
  note_unused("complete")
  stats::setNames(object$rows[["estimate"]] %||% object$rows[["value"]], row_labels(object))
}

interval_ends <- function(result, level) {
  rows <- result$rows
  if (result$command == "simulate" || is.null(result$level)) {
    refuse("this result has no intervals: it is a preview, a simulation, or from p-values alone")
  }
  if (identical(level, result$level)) return(cbind(rows$conf_low, rows$conf_high))
  # A carved interval is not its estimate give or take a multiple of its standard error.
  if (result$command != "regress" || isTRUE(result$carved)) {
    refuse("level is not this result's. Run it again with that level and the same seed")
  }
  margins <- rows$std_error * call_core("quantiles", list(level = level, df = rows$df))$quantiles
  cbind(rows$estimate - margins, rows$estimate + margins)
}

#' @rdname fission_result
#' @order 2
#' @export
confint.fission_result <- function(object, parm, level = object$level, ...) {
  note_unused()
  ends <- interval_ends(object, level)
  tails <- format(50 + c(-50, 50) * level, trim = TRUE, digits = 4)
  dimnames(ends) <- list(row_labels(object), paste(tails, "%"))
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

#' @rdname fission_result
#' @order 3
#' @method tidy fission_result
#' @rawNamespace S3method(generics::tidy, fission_result)
tidy.fission_result <- function(x, conf.level = x$level, # nolint: object_name.
                                exponentiate = FALSE, ...) {
  note_unused("conf.int")
  rows <- x$rows
  if (!missing(conf.level)) rows[c("conf_low", "conf_high")] <- interval_ends(x, conf.level)
  if (exponentiate) {
    scaled <- intersect(c("estimate", "conf_low", "conf_high"), names(rows))
    rows[scaled] <- exp(rows[scaled])
  }
  names(rows) <- sub("^(std|p|q|conf|band)_", "\\1.", names(rows))
  rows
}
