# The cross-validated lasso beside cv.glmnet: one thread, the same folds, glmnet at its defaults.
# fission runs at its own default, and then at the accuracy that glmnet reached.
# From the project's root: Rscript bench/lasso.R [gaussian] [poisson] [binomial]

suppressPackageStartupMessages(library(glmnet))
source("bench/driver.R")

# The worst breach of the optimality conditions along a path, over its first penalty.
worst_violation <- function(x, y, family, coefficients, lambda) {
  eta <- sweep(x %*% coefficients[-1, ], 2, coefficients[1, ], "+")
  residuals <- y - get(family)()$linkinv(eta)
  scale <- sqrt(colMeans(x^2) - colMeans(x)^2)
  score <- crossprod(x, sweep(residuals, 2, colMeans(residuals))) / nrow(x) / scale
  bound <- matrix(lambda, ncol(x), length(lambda), byrow = TRUE)
  signs <- sign(coefficients[-1, ])
  max(ifelse(signs == 0, abs(score) - bound, abs(score - signs * bound))) / lambda[1]
}

compare <- function(family, n, p, rho) {
  set.seed(1)
  x <- random_design(n, p, rho)
  y <- random_response(drop(x[, 1:30] %*% rep(c(0.2, 0.2, -0.2), 10)), family)
  foldid <- sample(rep_len(1:10, n))
  repeats <- if (n * p > 5e6) 1 else 5
  ours <- fission_lasso(x, y, family, foldid = foldid, repeats = repeats)
  seconds <- numeric(repeats)
  for (k in seq_len(repeats)) {
    seconds[k] <- system.time(peer <- cv.glmnet(x, y, family = family, foldid = foldid))[[3]]
  }
  fitted <- as.matrix(coef(peer$glmnet.fit))
  breach <- worst_violation(x, y, family, fitted, peer$lambda)
  equal <- fission_lasso(x, y, family, foldid = foldid, repeats = repeats, tolerance = breach)
  data.frame(
    family, n, p, rho,
    glmnet_s = median(seconds), fission_s = median(ours$seconds),
    ratio = median(seconds) / median(ours$seconds),
    equal_s = median(equal$seconds), equal_ratio = median(seconds) / median(equal$seconds),
    equal_breach = worst_violation(x, y, family, equal$coefficients, equal$lambda),
    glmnet_steps = length(peer$lambda), fission_steps = length(ours$lambda),
    glmnet_breach = breach,
    fission_breach = worst_violation(x, y, family, ours$coefficients, ours$lambda),
    memory_over_x = ours$peak_bytes / (8 * n * p)
  )
}

options(width = 200, scipen = 2)
families <- commandArgs(TRUE)
if (length(families) == 0) families <- c("gaussian", "poisson", "binomial")
shapes <- data.frame(n = c(1000, 10000, 100000, 200), p = c(100, 1000, 100, 10000))
for (family in families) {
  cases <- merge(shapes, data.frame(rho = if (family == "gaussian") c(0, 0.8) else 0))
  results <- do.call(rbind, Map(compare, family, cases$n, cases$p, cases$rho))
  print(results, digits = 3, row.names = FALSE)
}
