# Fits against glm, and sandwiches against clubSandwich with one row a cluster.

suppressPackageStartupMessages(library(clubSandwich))
source("bench/driver.R")
source("tests/oracles/expect.R")

expect_each_close <- function(ours, theirs, what) {
  expect_close(ours / unname(theirs), rep(1, length(theirs)), 1e-6, what)
}

check <- function(family, n, trials = NULL, sigma = NULL, leverage = 1) {
  cat(family, "n", n, "\n")
  x <- random_design(n, 3, 0.5)
  x[1, ] <- leverage * abs(x[1, ])
  offset <- runif(n)
  eta <- drop(x %*% c(0.5, -0.3, 0.2)) + offset
  y <- random_response(eta, family, trials = if (is.null(trials)) 1 else trials)
  response <- if (is.null(trials)) y else cbind(y, trials - y)
  theirs <- switch(family,
    negbin = MASS::negative.binomial(3),
    gamma = Gamma("log"),
    get(family)()
  )
  weights <- if (!is.null(sigma)) 1 / sigma^2
  fit <- NULL
  # glm stops on the deviance, which settles long before the coefficients, so it is restarted.
  for (restart in 1:30) {
    fit <- glm(response ~ x + offset(offset), theirs, weights = weights, start = coef(fit))
  }
  ours <- function(se) {
    known <- list(offset = offset, trials = trials, sigma = sigma, size = 3, shape = 2)
    do.call(fission_infer, c(list(x, y, family, se), known))$table
  }
  model <- coef(summary(fit, dispersion = if (family == "gamma") 1 / 2 else 1))
  expect_each_close(ours("model")$estimate, model[, 1], "estimates")
  expect_each_close(ours("model")$std_error, model[, 2], "model errors")

  # The working regression has the same sandwich, and leaves clubSandwich no doubt about weights.
  design <- model.matrix(fit) * sqrt(fit$weights)
  working <- drop(design %*% coef(fit)) + residuals(fit, "pearson")
  plain <- family %in% c("poisson", "binomial") && is.null(trials)
  peer <- if (plain) fit else lm(working ~ 0 + design)
  hc0 <- coef_test(peer, "CR0", cluster = seq_len(n), test = "z")
  expect_each_close(ours("hc0")$std_error, hc0$SE, "hc0 errors")
  cr2 <- conf_int(peer, "CR2", cluster = seq_len(n), test = "Satterthwaite", p_values = TRUE)
  table <- ours("cr2")
  expect_each_close(table$std_error, cr2$SE, "cr2 errors")
  expect_each_close(table$df, cr2$df, "degrees of freedom")
  expect_each_close(table$conf_low, cr2$CI_L, "lower limits")
  expect_each_close(table$p_value, cr2$p_val, "p-values")
}

set.seed(1)
for (family in c("gaussian", "poisson", "binomial", "negbin", "gamma")) check(family, 80)
check("binomial", 60, trials = sample(1:9, 60, TRUE))
check("gaussian", 50, sigma = runif(50, 0.5, 3))
check("poisson", 16, leverage = 12)
check("gaussian", 16, leverage = 300)
