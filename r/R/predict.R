# A regression's model methods, and new rows coded as the fit's own were.

# One row of each variable, with every level, so that a table of any rows can be coded alike.
first_rows <- function(columns) {
  lapply(columns, function(column) {
    take_rows(if (is.character(column)) factor(column) else column, 1)
  })
}

# The values that a formula takes from a function's frame. That frame may hold the whole data, and
# differs from call to call, so the result does not keep it.
local_values <- function(calls, env, count) {
  names <- Filter(function(name) {
    NROW(get0(name, env)) != count && !identical(get0(name, env), get0(name, topenv(env)))
  }, unique(all.names(calls)))
  mget(names, env, inherits = TRUE)
}

# What `predict` needs of a design, for the columns in the model.
model_coding <- function(design, columns) {
  coding <- list(names = design$names[columns], terms = unique(design$terms[columns]))
  if (is.null(design$frame)) return(c(coding, list(columns = columns, count = ncol(design$x))))
  terms <- attr(design$frame, "terms")
  env <- environment(terms)
  environment(terms) <- topenv(env)
  calls <- attr(terms, "predvars")
  c(coding, list(
    frame = design$frame[seq_len(length(calls) - 1)], formula_terms = terms,
    plain = design$plain[quoted_names(design$plain) %in% coding$terms],
    locals = local_values(calls, env, nrow(design$x))
  ))
}

# The new values of a variable, with the levels that the fit saw.
like_fitted <- function(values, fitted, name) {
  if (!is.factor(fitted)) {
    if (is_categorical(values) || inherits(values, "Date") != inherits(fitted, "Date")) {
      refuse("newdata has ", class(values)[1], " values in '", name, "', unlike the fit's data")
    }
    return(values)
  }
  unseen <- which(!is.na(values) & !values %in% levels(fitted))[1]
  if (!is.na(unseen)) {
    refuse(
      "newdata, row ", unseen, ": '", name, "' has the level '", values[unseen], "', which the ",
      "fit never saw. Correct or drop the row",
      class = "fission_data_error", fields = list(row = unseen)
    )
  }
  coded <- fitted[rep(1, length(values))]
  coded[] <- as.character(values)
  coded
}

check_columns <- function(needed, newdata) {
  lacking <- setdiff(needed, names(newdata))
  if (length(lacking) > 0) refuse("newdata has no column '", lacking[1], "', which the model uses")
}

# Only the variables that the model uses are read. The others keep the fit's first row.
new_frame <- function(coding, newdata) {
  terms <- coding$formula_terms
  uses <- attr(terms, "factors")
  chosen <- attr(terms, "term.labels") %in% coding$terms
  used <- if (any(chosen)) which(rowSums(uses[, chosen, drop = FALSE]) > 0)
  env <- list2env(coding$locals, parent = environment(terms))
  frame <- lapply(coding$frame, take_rows, rep(1, nrow(newdata)))
  for (k in c(used, attr(terms, "offset"))) {
    call <- attr(terms, "predvars")[[k + 1]]
    constant <- function(name) exists(name, env) && !is.function(get(name, env))
    needed <- if (is.name(call)) all.vars(call) else Filter(Negate(constant), all.vars(call))
    check_columns(needed, newdata)
    values <- eval(call, newdata, env)
    if (NROW(values) != nrow(newdata)) check_columns(all.vars(call), newdata)
    frame[[k]] <- like_fitted(values, frame[[k]], names(frame)[k])
  }
  structure(frame, class = "data.frame", row.names = seq_len(nrow(newdata)), terms = terms)
}

# A vector is one row, unless the fit had a single predictor.
as_rows <- function(newdata, count) {
  x <- if (is.null(dim(newdata)) && count > 1) t(newdata) else newdata
  if (stays_sparse(x)) x else as.matrix(x)
}

new_matrix <- function(coding, newdata) {
  x <- as_rows(newdata, coding$count)
  by_name <- !is.null(colnames(x)) && all(coding$names %in% colnames(x))
  if (!by_name && ncol(x) != coding$count) {
    refuse("newdata has ", ncol(x), " columns, but the fit's predictors had ", coding$count)
  }
  unnamed <- identical(coding$names, sprintf("x%d", coding$columns))
  if (!by_name && !unnamed && !is.null(colnames(x))) check_columns(coding$names, as.data.frame(x))
  chosen <- x[, if (by_name) coding$names else coding$columns, drop = FALSE]
  list(x = numbers(as.matrix(chosen), "newdata"))
}

new_rows <- function(coding, newdata) {
  if (is.null(coding$formula_terms)) return(new_matrix(coding, newdata))
  newdata <- as.data.frame(newdata, optional = TRUE)
  frame <- new_frame(coding, newdata)
  check_columns(names(coding$plain), newdata)
  plain <- Map(like_fitted, newdata[names(coding$plain)], coding$plain, names(coding$plain))
  # The coding has every level, so a block of rows at a time is cut down to the model's columns.
  blocks <- split(seq_len(nrow(newdata)), (seq_len(nrow(newdata)) - 1) %/% 5000)
  x <- lapply(if (length(blocks) > 0) blocks else list(integer()), function(rows) {
    first <- plain_design(lapply(plain, take_rows, rows), length(rows))$x
    rest <- stats::model.matrix(coding$formula_terms, frame[rows, , drop = FALSE])
    cbind(first, rest)[, coding$names, drop = FALSE]
  })
  list(x = do.call(rbind, unname(x)), offset = stats::model.offset(frame))
}

#' Predictions and Other Model Methods
#'
#' `predict()` works as it does for [glm()], on the fit to the inference piece. Each interval covers
#' the mean that the chosen model's best fit to the truth gives at that row. It is not a range for a
#' new observation.
#'
#' `vcov()` gives the coefficients' covariance, `nobs()` the number of rows, and `fitted()` the
#' fitted means. `residuals()` are the whole response less those means. `formula()` names the chosen
#' terms, among them any factor of which some level was chosen.
#'
#' Carved coefficients have no joint covariance, so `vcov()` refuses them. Predictions, fitted
#' values and residuals then come from the inference piece alone, and keep their guarantee.
#'
#' @param object,x A result of [fission_regress()].
#' @param newdata The new rows, with the variables that the chosen model uses. Factors keep the
#'   fit's levels, and splines their knots; an unseen level is an error. By default, the fit's own
#'   rows.
#' @param type `"link"` predicts on the scale of the linear predictor, such as the log odds, and
#'   `"response"` on that of the mean.
#' @param interval `"confidence"` adds the interval's ends, as the columns `lwr` and `upr`.
#' @param level The confidence level.
#' @param se.fit `TRUE` returns a list of the predictions, `fit`, and their standard errors,
#'   `se.fit`.
#' @param offset The new rows' offsets, if the fit was given some outside its formula. It may name
#'   columns of `newdata`.
#' @param ... Not used.
#' @return `predict()` gives a vector, a matrix or a list, as [predict.lm()] does.
#' @examples
#' fit <- mtcars |> fission_regress(mpg ~ ., seed = 1)
#' predict(fit, head(mtcars), interval = "confidence")
#' formula(fit)
#' vcov(fit)
#' nobs(fit)
#' plot(fitted(fit), residuals(fit))
#' @export
predict.fission_regression <- function(object, newdata = NULL, type = c("link", "response"),
                                       interval = c("none", "confidence"), level = object$level,
                                       se.fit = FALSE, offset = NULL, ...) { # nolint: object_name.
  type <- match.arg(type)
  interval <- match.arg(interval)
  new <- if (!is.null(newdata)) new_rows(object$coding, newdata)
  offset <- eval(substitute(offset), if (is.list(newdata)) newdata, parent.frame())
  offset <- numbers(offset, "offset")
  if (!is.null(new$offset)) offset <- new$offset + (offset %||% 0)
  found <- run_core("predict", list(fit = object$fit, x = new$x, offset = offset, level = level))
  rows <- found$rows
  fit <- cbind(fit = rows$estimate, lwr = rows$conf_low, upr = rows$conf_high)
  link <- stats::make.link(switch(object$family, gaussian = "identity", binomial = "logit", "log"))
  if (type == "link") {
    fit[, "fit"] <- rows$linear_predictor
    fit[, -1] <- if (link$name == "logit") stats::qlogis(fit[, -1]) else link$linkfun(fit[, -1])
  }
  rownames(fit) <- rownames(newdata)
  if (interval == "none") fit <- stats::setNames(fit[, "fit"], rownames(fit))
  if (!se.fit) return(fit)
  slope <- if (type == "link") 1 else link$mu.eta(rows$linear_predictor)
  list(fit = fit, se.fit = stats::setNames(rows$std_error * slope, rownames(newdata)))
}

#' @rdname predict.fission_regression
#' @export
vcov.fission_regression <- function(object, ...) {
  if (object$fit$carved) {
    refuse(
      "carved coefficients have no joint covariance. predict() is valid, and so is vcov() of the ",
      "same call without carve"
    )
  }
  if (object$preview) refuse("a preview has no covariance")
  structure(object$covariance, dimnames = rep(list(object$rows$term), 2))
}

#' @rdname predict.fission_regression
#' @export
nobs.fission_result <- function(object, ...) object[["n"]] %||% refuse("a simulation has no data")

#' @rdname predict.fission_regression
#' @export
fitted.fission_result <- function(object, ...) {
  if (object$command == "trend") return(object$rows[["fitted"]] %||% object$rows$estimate)
  object[["fitted"]] %||% refuse("only a regression or a trend has fitted values")
}

#' @rdname predict.fission_regression
#' @export
residuals.fission_result <- function(object, ...) {
  if (isTRUE(object$preview)) refuse("a preview has not read the response, so it has no residuals")
  if (object$command == "trend") return(object$y - stats::fitted(object))
  object[["residuals"]] %||% refuse("only a regression or a trend has residuals")
}

#' @rdname predict.fission_regression
#' @export
formula.fission_regression <- function(x, ...) {
  terms <- x$coding$formula_terms
  labels <- x$coding$terms
  if (is.null(terms)) labels <- quoted_names(stats::setNames(nm = labels))
  offsets <- vapply(as.list(attr(terms, "variables"))[attr(terms, "offset") + 1], deparse1, "")
  response <- x[["response"]] %||% "y"
  response <- tryCatch(str2lang(response), error = function(error) as.name(response))
  labels <- c(if (length(labels) == 0) "1", labels, offsets)
  stats::reformulate(labels, response, env = environment(terms) %||% globalenv())
}

#' @rdname fission_result
#' @order 3
#' @method glance fission_result
#' @rawNamespace S3method(generics::glance, fission_result)
glance.fission_result <- function(x, ...) { # nolint: object_name.
  shown <- c(
    "family", "noise", "sigma", "size", "shape", "fraction", "level", "selector", "method",
    "lambda", "carved", "guarantee", "seed"
  )
  fields <- lapply(x[intersect(shown, names(x))], function(value) value %||% NA)
  if (x$command == "regress") fields$terms <- length(x$selected)
  fields$nobs <- x[["n"]]
  as.data.frame(fields)
}
