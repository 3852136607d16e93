fission_rules <- function() as.data.frame(call_core("rules"))

fission_rule <- function(name, ...) {
  rule <- list(name = name, parameters = known_parameters(list(...)))
  structure(run_core("rule", list(rule = rule)), class = "fission_rule")
}

print.fission_rule <- function(x, ...) {
  values <- vapply(x$parameters, function(value) toString(signif(value, 4), width = 30), "")
  cat("The ", x$name, " rule", sprintf("; %s = %s", names(values), values), "\n", sep = "")
  invisible(x)
}

rule_arguments <- function(rule, theta, row) {
  if (!inherits(rule, "fission_rule")) refuse("rule must come from fission_rule")
  list(rule = unclass(rule), theta = numbers(theta, "theta"), row = row)
}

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

print.fission_law <- function(x, ...) {
  writeLines(x$name)
  invisible(x)
}

fission_information <- function(rule, theta, row = 1) {
  call_core("information", rule_arguments(rule, theta, row))
}
