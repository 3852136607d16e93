# The formula, the data and the call of a result.

# The call is kept in one spelling, and with its seed, so that equal calls give identical results.
with_call <- function(result, call, formula = NULL) {
  call[[1]] <- str2lang(paste0("datafission::fission_", result$command))
  piped <- !is.null(formula) && !inherits(formula, "formula")
  if (piped) call[c("formula", "data")] <- call[c("data", "formula")]
  call <- call[names(call) != "seed"]
  if (!inherits(get0("x", parent.frame(), inherits = FALSE), "fission_pieces")) {
    call$seed <- result[["seed"]]
  }
  result$call <- call
  result
}

# An expression for each column of a variable.
column_calls <- function(variable, use) {
  call <- str2lang(variable$name)
  levels <- variable$levels
  if (use == 1 && !is.null(variable$contrasts)) {
    weights <- variable$contrasts$weights
    weighted <- function(k) bquote(.(unname(weights[, k]))[match(.(call), .(levels))])
    return(lapply(seq_len(ncol(weights)), weighted))
  }
  if (length(levels) > 0) {
    return(lapply(if (use == 1) levels[-1] else levels, function(one) bquote(.(call) == .(one))))
  }
  if (!is.null(variable[["time"]])) call <- bquote(as.double(unclass(.(call))))
  if (is.null(variable$basis)) return(list(call))
  lapply(as.double(seq_along(variable$basis)), function(k) bquote(.(call)[, .(k)]))
}

# Whether a formula of just these terms would give each the columns that were chosen from it.
stands_whole <- function(coding) {
  complete <- tabulate(coding$origins[coding$columns]) == tabulate(coding$origins)
  crossed <- vapply(coding$structures, function(term) {
    levels <- lapply(coding$variables[term$variables], `[[`, "levels")
    length(levels) > 1 && any(lengths(levels) > 0)
  }, NA)
  if (!any(crossed)) return(complete)
  uses <- attr(stats::terms(stats::reformulate(coding$terms)), "factors")
  coded_alike <- vapply(which(crossed), function(k) {
    variables <- coding$variables[coding$structures[[k]]$variables]
    factors <- lengths(lapply(variables, `[[`, "levels")) > 0
    all((uses[vapply(variables, `[[`, "", "name"), k] == coding$structures[[k]]$uses)[factors])
  }, NA)
  complete & (!crossed | (all(complete) && all(coded_alike)))
}

model_labels <- function(coding) {
  if (length(coding$terms) == 0) return("1")
  if (!is.null(coding[["count"]])) return(quoted_names(stats::setNames(nm = coding$terms)))
  unlist(Map(function(k, whole) {
    if (whole) return(coding$terms[k])
    term <- coding$structures[[k]]
    calls <- Map(column_calls, coding$variables[term$variables], term$uses)
    places <- intersect(coding$columns, which(coding$origins == k)) - match(k, coding$origins) + 1
    apply(arrayInd(places, lengths(calls)), 1, function(at) {
      product <- Reduce(function(a, b) call("*", a, b), Map(`[[`, calls, at))
      deparse1(call("I", if (length(at) > 1) product else call("as.double", product)),
               control = "digits17")
    })
  }, seq_along(coding$terms), stands_whole(coding)))
}

#' A Result's Formula, Data and Call
#'
#' `formula()` is the model that was fitted. Where only some columns of a term were chosen, each is
#' written out, as in `I(as.double(site == "north"))`. `model.frame()` has the response and the
#' chosen model's variables, in the rows that were used.
#'
#' `update()` runs the call again with some changes, and with the same seed unless it is given
#' another. The guarantee does not cover a change that the first result suggested.
#'
#' @param x,formula A result of [fission_regress()].
#' @param object A result of [fission_regress()], [fission_trend()] or [fission_discover()].
#' @param formula. Changes to the call's formula. Its dot stands for all the candidates, and not
#'   just for those that were chosen.
#' @param ... For `update()`, the arguments to change; `NULL` removes one. Otherwise not used.
#' @param evaluate `FALSE` returns the new call.
#' @return A formula, a data frame, or a new result.
#' @examples
#' fit <- fission_regress(mpg ~ wt + hp + qsec, mtcars, seed = 1)
#' formula(fit)
#' head(model.frame(fit))
#' update(fit, . ~ . - qsec, level = 0.9)
#' @export
formula.fission_regression <- function(x, ...) {
  note_unused("env")
  coding <- current_coding(x$coding)
  response <- x[["response"]] %||% "y"
  response <- tryCatch(str2lang(response), error = function(error) as.name(response))
  labels <- c(model_labels(coding), vapply(coding$offsets, deparse1, ""))
  stats::reformulate(labels, response, env = coding$env %||% globalenv())
}

#' @rdname formula.fission_regression
#' @export
model.frame.fission_regression <- function(formula, ...) {
  note_unused()
  coding <- current_coding(formula$coding)
  frame <- coding[["frame"]] %||% stats::setNames(as.data.frame(formula$fit$x), coding$names)
  if (formula$preview) return(frame)
  response <- list(coding[["response"]] %||% (formula$fitted + formula$residuals))
  names(response) <- formula[["response"]] %||% "y"
  terms <- stats::terms(stats::formula(formula))
  described <- setequal(attr(terms, "term.labels"), coding$terms)
  structure(
    c(response, frame),
    class = "data.frame", row.names = attr(frame, "row.names"), terms = if (described) terms
  )
}

# Unlike update.formula, this needs no data to keep a dot that stands for the table's columns.
changed_formula <- function(old, changes) {
  changes <- stats::as.formula(changes)
  if (length(changes) == 3) old[[2]] <- replaced(changes[[2]], quote(.), old[[2]])
  old[[3]] <- replaced(changes[[length(changes)]], quote(.), old[[3]])
  old
}

#' @rdname formula.fission_regression
#' @export
update.fission_result <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name.
  call <- object[["call"]] %||% refuse("this result does not hold its call. Write it out again")
  if (!missing(formula.)) {
    if (is.null(call[["formula"]])) refuse("the call had no formula. Name the arguments to change")
    call$formula <- changed_formula(eval(call$formula, parent.frame()), formula.)
  }
  changes <- match.call(expand.dots = FALSE)$...
  if (!all(nzchar(names(changes) %||% character(length(changes))))) {
    refuse("every change must be named, as in level = 0.9")
  }
  for (name in names(changes)) {
    if (name %in% names(call) || !is.null(changes[[name]])) call[[name]] <- changes[[name]]
  }
  if (evaluate) eval(call, parent.frame()) else call
}
