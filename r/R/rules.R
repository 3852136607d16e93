#' @rdname fission_rule
#' @order 2
#' @export
fission_rules <- function() as.data.frame(call_core("rules"))

#' Splitting Rules and Their Laws
#'
#' @description
#' A rule is a recipe that cuts an observation into random pieces. Each suits data of one
#' distribution, or law. The pieces' own laws are then known, and so are their shares of the
#' information.
#'
#' `fission_rules()` lists the rules, and `fission_rule()` makes one for [fission_split()].
#' `fission_law()` gives the law of a piece, and `fission_information()` the share of the
#' information that the selection piece holds.
#'
#' @details The categorical rule numbers its categories from 0.
#' @param name The rule's name, one of `fission_rules()$rule`.
#' @param ... The rule's parameters, by name. `fission_rules()` lists those that each rule reads.
#'   These say how to divide the data:
#'   * `fraction`: the share of the information for the selection piece, 0.5 by default.
#'   * `guess`: where that share depends on the unknown parameter, the value at which to meet it. It
#'     must come from prior knowledge, and never from these data.
#'   * `tau`, `prob` or `draws`: in place of `fraction`, the scale, the probability or the number of
#'     draws in the rule's random step, which the column `draw` of `fission_rules()` shows.
#'   * `folds` or `shares`: a number of equal folds, or each fold's share.
#'   * `noise_sigma` or `noise_covariance`: the standard deviation or covariance of the noise that
#'     the gaussian-general rule adds.
#'   * `replacement`: each category's probability of being drawn when a label is replaced.
#'   * `power`: the Weibull shape of the gamma-weibull rule's folds.
#'
#'   These say what is known of the data:
#'   * `sigma` or `covariance`: the standard deviation or covariance of Gaussian data.
#'   * `mean`: the mean of Gaussian data whose variance is unknown.
#'   * `trials`: the number of binomial or multinomial trials.
#'   * `categories`: the number of categories.
#'   * `size`: the negative binomial size.
#'   * `shape`: the shape of gamma, Weibull or beta data. `shape2` is a beta law's second shape.
#'   * `minimum`: the least possible value of Pareto data.
#'   * `rate`: the rate of shifted exponential data.
#' @param rule The result of `fission_rule()`.
#' @param piece Which piece: 1 for the selection piece; 2 for the inference piece, or the second
#'   fold; and so on.
#' @param theta A value of the unknown parameter, which the column `unknown` of `fission_rules()`
#'   names.
#' @param given The observation's selection piece. If the pieces are dependent, the law of the
#'   inference piece needs it.
#' @param row Which row's values to use, of parameters that have one for each row.
#' @return `fission_rules()` gives a data frame with a row for each rule, and `fission_rule()` a
#'   rule.
#'
#'   A law has `name`, `mean`, `variance`, `covariance`, and the functions `log_density` and `cdf`.
#'
#'   The information has `share`, the inverse of the data's Fisher information times the selection
#'   piece's, and `fraction`, its average eigenvalue. With one unknown number, both are the
#'   selection piece's share of the information.
#' @examples
#' fission_rules()$rule
#'
#' # Flip each yes or no with the probability 0.2
#' rule <- fission_rule("bernoulli", prob = 0.2)
#' fission_law(rule, 2, theta = 0.5, given = 1)
#' fission_information(rule, theta = 0.5)$fraction
#' @order 1
#' @export
fission_rule <- function(name, ...) {
  rule <- list(name = name, parameters = known_parameters(list(...)))
  structure(run_core("rule", list(rule = rule)), class = "fission_rule")
}

#' @export
print.fission_rule <- function(x, ...) {
  note_unused()
  values <- vapply(x$parameters, function(value) toString(signif(value, 4), width = 30), "")
  cat("The ", x$name, " rule", sprintf("; %s = %s", names(values), values), "\n", sep = "")
  invisible(x)
}

rule_arguments <- function(rule, theta, row) {
  if (!inherits(rule, "fission_rule")) refuse("rule must come from fission_rule")
  list(rule = unclass(rule), theta = numbers(theta, "theta"), row = row)
}

#' @rdname fission_rule
#' @export
fission_law <- function(rule, piece, theta, given = NULL, row = 1) {
  which_law <- list(piece = piece, given = numbers(given, "given"))
  arguments <- c(rule_arguments(rule, theta, row), which_law)
  law <- call_core("law", arguments)
  evaluator <- function(cumulative) {
    function(at) {
      at <- numbers(at, "at")
      if (length(law$mean) > 1 && !is.matrix(at)) at <- rbind(at)
      call_core("law", c(arguments, list(at = at, cumulative = cumulative)))$values
    }
  }
  structure(class = "fission_law", c(
    law[c("name", "discrete", "mean", "covariance")],
    list(variance = diag(law$covariance), log_density = evaluator(FALSE), cdf = evaluator(TRUE))
  ))
}

#' @export
print.fission_law <- function(x, ...) {
  note_unused()
  writeLines(x$name)
  invisible(x)
}

#' @rdname fission_rule
#' @export
fission_information <- function(rule, theta, row = 1) {
  call_core("information", rule_arguments(rule, theta, row))
}
