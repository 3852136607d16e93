ignored <- function(result) {
  result <- quietly(result)
  sub(" has no effect.*", "", result$warnings[result$warning_codes == "ignored-option"])
}

test_that("signatures have the declared options and defaults", {
  functions <- list(
    split = c(fission_split.default, fission_split.formula), thin = c(fission_thin),
    simulate = c(fission_simulate, fission_plan), estimate = c(fission_estimate),
    discover = c(fission_p_values, fission_masked_test), regress = c(fission_regress.default)
  )
  for (command in names(functions)) {
    arguments <- unlist(lapply(functions[[command]], function(f) as.list(formals(f))))
    declared <- declared_options(command)
    for (k in which(names(arguments) %in% names(declared) & !vapply(arguments, is.name, NA))) {
      expect_equal(arguments[[k]], declared[[names(arguments)[k]]]$default)
    }
  }
  for (command in c("split", "thin", "simulate", "estimate")) {
    names <- unlist(lapply(functions[[command]], function(f) names(formals(f))))
    expect_equal(setdiff(names(plain_options(command)), names), character())
  }
})

test_that("options in the dots are matched as arguments are", {
  d <- make_data()
  fit <- function(...) quietly(fission_regress(y ~ a + b, d, "gaussian", seed = 1, ...))$rows
  expect_equal(fit("b", lev = 0.8), fit(keep = "b", level = 0.8))
  expect_equal(quietly(fission_trend(d$a, d$y, 0, seed = 1))$order, 0)
  expect_error(fit(flods = 3), "unused argument .flods")
  expect_error(fit(level = 0.8, lev = 0.9), "level is given twice")
  expect_equal(fit(0.8, keep = "b"), fit("b", 0.8))
  pieces <- fission_split(y ~ a + b, d, sigma = 1, seed = 1)
  expect_error(fission_regress(pieces, fraction = 0.3), "fraction was fixed")
  expect_error(fission_trend(pieces, seed = 2), "seed was fixed")
})

test_that("messages name R's own arguments", {
  d <- make_data()
  expect_error(
    fission_regress(y ~ a, d, weights = exposure, weighted = FALSE), "^weighted = FALSE cannot"
  )
  expect_error(fission_regress(y ~ a, d, rule_offset = FALSE), "^rule_offset = FALSE applies")
  expect_error(fission_split(d$y, sigma = 1, period = 7), "Give along too")
  expect_warning(fission_regress(y ~ a, d, select = "top:1", folds = 3), 'select = "lasso"')
})

test_that("an ignored option gets a note only if it is given", {
  d <- make_data()
  p <- pnorm(d$b)
  expect_length(ignored(fission_discover(p, p_values = TRUE)), 0)
  expect_equal(
    ignored(fission_discover(p, p_values = TRUE, level = 0.9, fraction = 0.3, family = "poisson")),
    c("level", "fraction", "family")
  )
  pieces <- fission_split(y ~ a + b, d, sigma = 1, seed = 1)
  expect_length(ignored(fission_discover(pieces, rows = 1:2)), 0)
  expect_equal(ignored(fission_discover(pieces, rows = 1:2, covariates = d$a)), "covariates")
  expect_equal(ignored(fission_regress(pieces, "a", select = function(x, f) "b")), "select")
  expect_warning(fission_split(d$y, rule = "gaussian", sigma = 1, keep = "a"), "keep has no effect")
})
