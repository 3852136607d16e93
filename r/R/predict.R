# A regression's model methods.

# The link, the variance and the deviance, as glm has them. `size` is the negative binomial's.
glm_family <- function(name, size = NULL) {
  negbin <- function() {
    family <- stats::poisson()
    family$variance <- function(mu) mu + mu^2 / size
    poisson_deviance <- family$dev.resids
    family$dev.resids <- function(y, mu, wt) {
      extra <- ifelse(is.finite(size + 0 * y), poisson_deviance(y + size, mu + size, wt), 0)
      poisson_deviance(y, mu, wt) - extra
    }
    family
  }
  switch(name,
    gaussian = stats::gaussian(), binomial = stats::binomial(), poisson = stats::poisson(),
    gamma = stats::Gamma("log"), negbin = negbin()
  )
}

# What the methods need of a call's `arguments` and rows, beside the core's fields.
method_fields <- function(arguments, context) {
  pieces <- arguments[["pieces"]]
  known <- Filter(Negate(is.null), c(arguments, pieces$rule$parameters, pieces))
  precision <- if (length(known[["sigma"]]) > 1) 1 / known[["sigma"]]^2 else 1
  weights <- precision * (known[["weights"]] %||% 1) * (known[["trials"]] %||% 1)
  excluded <- which(!context$padded_rows %in% context$rows)
  c(
    list(variance = list(weights = unname(weights), size = known[["size"]])),
    if (length(excluded) > 0) list(na.action = structure(excluded, class = "exclude"))
  )
}

#' Predictions and Other Model Methods
#'
#' `predict()` works as it does for [glm()], on the fit to the inference piece. Each interval covers
#' the mean that the chosen model's best fit to the truth gives at that row. It is not a range for a
#' new observation.
#'
#' `vcov()` gives the coefficients' covariance, `nobs()` the number of rows, and `fitted()` the
#' fitted means. `residuals()` are the whole response less those means. After
#' `na.action = na.exclude`, those two and the fit's own predictions have `NA` at each dropped row.
#'
#' Carved coefficients have no joint covariance, so `vcov()` refuses them. Predictions, fitted
#' values and residuals then come from the inference piece alone, and keep their guarantee.
#'
#' @param object A result of [fission_regress()].
#' @param newdata The new rows, with the variables that the chosen model uses. Factors keep the
#'   fit's levels, and splines their knots; an unseen level is an error. By default, the fit's own
#'   rows.
#' @param type `"link"` predicts on the scale of the linear predictor, such as the log odds, and
#'   `"response"` on that of the mean. Residuals may be of the types of [residuals.glm()], whose
#'   weights are then the fit's, times its trials, and over the square of any sigma for each row.
#' @param interval `"confidence"` adds the interval's ends, as the columns `lwr` and `upr`.
#' @param level The confidence level.
#' @param se.fit `TRUE` returns a list of the predictions, `fit`, and their standard errors,
#'   `se.fit`.
#' @param offset The new rows' offsets, if the fit was given some outside its formula. It may name
#'   columns of `newdata`.
#' @param ... Not used. Any argument gets a warning.
#' @return `predict()` gives a vector, a matrix or a list, as [predict.lm()] does.
#' @seealso [formula.fission_regression()] for the chosen model's formula and data, and `update()`.
#' @examples
#' fit <- mtcars |> fission_regress(mpg ~ ., seed = 1)
#' predict(fit, head(mtcars), interval = "confidence")
#' vcov(fit)
#' nobs(fit)
#' plot(fitted(fit), residuals(fit))
#' @export
predict.fission_regression <- function(object, newdata = NULL, type = c("link", "response"),
                                       interval = c("none", "confidence"), level = object$level,
                                       se.fit = FALSE, offset = NULL, ...) { # nolint: object_name.
  type <- match.arg(type)
  interval <- match.arg(interval)
  if (is.null(newdata) && "newx" %in% ...names()) {
    warn("unused-argument", "predict() took newx as newdata. Write newdata instead.")
    newdata <- list(...)$newx
    note_unused("newx")
  } else {
    note_unused()
  }
  new <- if (!is.null(newdata)) new_rows(object$coding, newdata)
  offset <- eval(substitute(offset), if (is.list(newdata)) newdata, parent.frame())
  offset <- numbers(offset, "offset")
  if (!is.null(new$offset)) offset <- new$offset + (offset %||% 0)
  found <- run_core("predict", list(fit = object$fit, x = new$x, offset = offset, level = level))
  rows <- found$rows
  fit <- if (type == "link") {
    cbind(fit = rows$linear_predictor, lwr = rows$link_low, upr = rows$link_high)
  } else {
    cbind(fit = rows$estimate, lwr = rows$conf_low, upr = rows$conf_high)
  }
  rownames(fit) <- rownames(newdata)
  if (interval == "none") fit <- stats::setNames(fit[, "fit"], rownames(fit))
  excluded <- if (is.null(newdata)) object[["na.action"]]
  fit <- stats::napredict(excluded, fit)
  if (!se.fit) return(fit)
  slope <- if (type == "link") 1 else glm_family(object$family)$mu.eta(rows$linear_predictor)
  errors <- stats::setNames(rows$std_error * slope, rownames(newdata))
  list(fit = fit, se.fit = stats::napredict(excluded, errors))
}

#' @rdname predict.fission_regression
#' @export
vcov.fission_regression <- function(object, ...) {
  note_unused("complete")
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
nobs.fission_result <- function(object, ...) {
  note_unused("use.fallback")
  object[["n"]] %||% refuse("a simulation has no data")
}

fitted_means <- function(object) {
  if (object$command == "trend") return(object$rows[["fitted"]] %||% object$rows$estimate)
  object[["fitted"]] %||% refuse("only a regression or a trend has fitted values and residuals")
}

#' @rdname predict.fission_regression
#' @export
fitted.fission_result <- function(object, ...) {
  note_unused()
  stats::napredict(object[["na.action"]], fitted_means(object))
}

scaled_residuals <- function(object, type, raw, mean) {
  variance <- object[["variance"]] %||% refuse("type needs a newer result. Run the call again")
  family <- glm_family(object$family, variance$size %||% object[["size"]])
  weights <- rep_len(variance$weights, length(raw))
  if (type == "working") return(raw / family$mu.eta(family$linkfun(mean)))
  if (type == "pearson") return(raw * sqrt(weights / family$variance(mean)))
  sign(raw) * sqrt(pmax(family$dev.resids(mean + raw, mean, weights), 0))
}

#' @rdname predict.fission_regression
#' @export
residuals.fission_result <- function(object, type = c("response", "pearson", "deviance", "working"),
                                     ...) {
  note_unused()
  type <- match.arg(type)
  if (isTRUE(object$preview)) refuse("a preview has not read the response, so it has no residuals")
  mean <- fitted_means(object)
  values <- if (object$command == "trend") object$y - mean else object[["residuals"]]
  if (type != "response") values <- scaled_residuals(object, type, values, mean)
  stats::naresid(object[["na.action"]], values)
}

#' @rdname fission_result
#' @order 3
#' @method glance fission_result
#' @rawNamespace S3method(generics::glance, fission_result)
glance.fission_result <- function(x, ...) { # nolint: object_name.
  note_unused()
  shown <- c(
    "family", "noise", "sigma", "size", "shape", "fraction", "level", "selector", "method",
    "lambda", "carved", "guarantee", "seed"
  )
  fields <- lapply(x[intersect(shown, names(x))], function(value) value %||% NA)
  if (x$command == "regress") fields$terms <- length(x$selected)
  fields$nobs <- x[["n"]]
  as.data.frame(fields)
}
