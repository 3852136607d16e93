#' @rdname fission_masked_test
#' @order 2
#' @export
fission_p_values <- function(pieces, null = NULL, alternative = "greater") {
  if (identical(alternative, "two.sided")) alternative <- "two-sided"
  options <- list(null = numbers(null, "null"), alternative = alternative)
  run_core("p_values", c(pieces_arguments(pieces, preview = TRUE), options))$p_values
}

#' Interactive Testing
#'
#' @description
#' Lets you steer a search for discoveries by eye or with any model. The test starts with the
#' p-values masked: it shows only `min(p, 1 - p)`, so you cannot tell a very small one from a very
#' large one. You reveal the least promising hypotheses, which gives them up, until the test stops.
#' The discoveries are among those still masked.
#'
#' Reveal hypotheses in any order that depends on the covariates and on what the test shows. The
#' false discovery rate is then at most the target, if the null p-values are uniform and independent
#' of all the others.
#'
#' `fission_p_values()` gives the p-values of a selection piece, and `fission_masked_test()` starts
#' a test. `fission_reveal()` reveals the rows that you name, and `fission_reveal_automatically()`
#' finishes the job for you.
#'
#' @inheritParams fission_discover
#' @param p_values One p-value for each hypothesis.
#' @param fdr The target false discovery rate: the expected share of the discoveries that are false.
#' @param masking `"adapt"` or `"star"`, the methods of [fission_discover()]. That method also does
#'   the automatic revealing. Or `"gap"`, for p-values that pile up near 1: it never masks p above
#'   0.9, and shows (0.9 - p) / 4 for one above 0.18.
#' @param pieces The result of [fission_split()]. Only the selection piece is read.
#' @param alternative On which side of `null` to look: `"greater"`, `"less"` or `"two.sided"`.
#' @param test The result of `fission_masked_test()`. It changes in place, and cannot be saved.
#' @param rows The hypotheses to reveal: positions, or a logical vector.
#' @param seed A whole number that decides how ties are broken. Without it, [set.seed()] decides.
#' @param to_the_end `TRUE` goes on revealing after the stop, which `q_values` needs.
#' @return `fission_p_values()` gives a vector. The others give the test, an environment with:
#'   * `shown`: each p-value, or what is shown in its place.
#'   * `masked` and `masked_count`: which are still masked, and how many.
#'   * `masked_above_half`: how many of those are in truth the larger of their two possible values.
#'   * `fdp_estimate`: the estimated share of false discoveries, were the test to stop now.
#'   * `history`: the rows revealed so far, in order.
#'   * `stopped`: whether the estimate has reached the target, or no longer can.
#'   * `rejections`, once it has stopped: the rows that are discoveries.
#'   * `q_values`, once nothing is masked: the least target at which each row would be a discovery.
#' @examples
#' set.seed(1)
#' pieces <- fission_split(rnorm(200, rep(c(4, 0), c(40, 160))), sigma = 1)
#' p_values <- fission_p_values(pieces)
#'
#' test <- fission_masked_test(p_values)
#' while (!test$stopped) fission_reveal(test, which.max(ifelse(test$masked, test$shown, -1)))
#' fission_discover(pieces, rows = test$rejections)
#'
#' # Or let AdaPT choose the order, from each row's position
#' automatic <- fission_masked_test(p_values)
#' fission_reveal_automatically(automatic, covariates = 1:200)
#' automatic$rejections
#' @order 1
#' @export
fission_masked_test <- function(p_values, fdr = 0.1, masking = "adapt") {
  arguments <- list(p_values = number_vector(p_values, "p_values"), fdr = fdr, masking = masking)
  test <- new.env(parent = emptyenv())
  test$.handle <- call_core("masked_start", arguments)$test
  for (part in c("masked_count", "masked_above_half", "fdp_estimate", "stopped")) {
    makeActiveBinding(part, test_reader(test, "masked_state", part), test)
  }
  for (part in c("shown", "masked", "history", "rejections", "q_values")) {
    makeActiveBinding(part, test_reader(test, "masked_view", part), test)
  }
  structure(test, class = "fission_masked_test")
}

# A closure of its own, so that the p-values are not left within reach.
test_reader <- function(test, call, part) {
  force(list(test, call, part))
  function() {
    arguments <- list(test = test$.handle, part = if (call == "masked_view") part)
    value <- call_core(call, arguments)[[part]]
    if (part == "masked") value == 1 else value
  }
}

test_handle <- function(test) {
  if (!inherits(test, "fission_masked_test")) refuse("test must come from fission_masked_test")
  test$.handle
}

#' @rdname fission_masked_test
#' @export
fission_reveal <- function(test, rows) {
  arguments <- list(test = test_handle(test))
  arguments$reveal <- positions(rows, length(test$shown), "rows")
  call_core("masked_state", arguments)
  invisible(test)
}

#' @rdname fission_masked_test
#' @export
fission_reveal_automatically <- function(test, covariates, seed = NULL, to_the_end = FALSE) {
  design <- dense_design(covariates, "covariates")
  copy <- call_core("masked_view", list(test = test_handle(test), part = "copy"))$copy
  arguments <- list(
    test = copy, covariates = design$x, seed = settled_seed(seed), to_the_end = to_the_end
  )
  test$.handle <- run_core("masked_run", arguments, design["names"])$test
  invisible(test)
}

#' @export
print.fission_masked_test <- function(x, ...) {
  note_unused()
  cat(sprintf(
    "%.0f of %d masked; estimated false discovery proportion %.3g%s\n",
    x$masked_count, length(x$shown), x$fdp_estimate, if (x$stopped) "; stopped" else ""
  ))
  invisible(x)
}
