fission_p_values <- function(pieces, null = NULL, alternative = "greater") {
  if (identical(alternative, "two.sided")) alternative <- "two-sided"
  options <- list(null = numbers(null, "null"), alternative = alternative)
  run_core("p_values", c(pieces_arguments(pieces, preview = TRUE), options))$p_values
}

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
    value <- call_core(call, list(test = test$.handle, part = part))[[part]]
    if (part == "masked") value == 1 else value
  }
}

test_handle <- function(test) {
  if (!inherits(test, "fission_masked_test")) refuse("test must come from fission_masked_test")
  test$.handle
}

fission_reveal <- function(test, rows) {
  arguments <- list(test = test_handle(test))
  arguments$reveal <- positions(rows, length(test$shown), "rows")
  call_core("masked_state", arguments)
  invisible(test)
}

fission_reveal_automatically <- function(test, covariates, seed = NULL, to_the_end = FALSE) {
  design <- matrix_design(covariates, "covariates")
  copy <- call_core("masked_view", list(test = test_handle(test), part = "copy"))$copy
  arguments <- list(
    test = copy, covariates = design$x, seed = settled_seed(seed), to_the_end = to_the_end
  )
  test$.handle <- run_core("masked_run", arguments, design["names"])$test
  invisible(test)
}

print.fission_masked_test <- function(x, ...) {
  cat(sprintf(
    "%.0f of %d masked; estimated false discovery proportion %.3g%s\n",
    x$masked_count, length(x$shown), x$fdp_estimate, if (x$stopped) "; stopped" else ""
  ))
  invisible(x)
}
