# The cross-validated lasso beside cv.glmnet: one thread, the same folds, each at its defaults.
# Run from the project's root: Rscript bench/lasso.R

suppressPackageStartupMessages(library(glmnet))
source("bench/driver.R")

# The worst breach of the optimality conditions along a path, over its first penalty.
worst_violation <- function(x, y, coefficients, lambda) {
  residuals <- y - sweep(x %*% coefficients[-1, ], 2, coefficients[1, ], "+")
  scale <- sqrt(colMeans(x^2) - colMeans(x)^2)
  score <- crossprod(x, sweep(residuals, 2, colMeans(residuals))) / nrow(x) / scale
  bound <- matrix(lambda, ncol(x), length(lambda), byrow = TRUE)
  signs <- sign(coefficients[-1, ])
  max(ifelse(signs == 0, abs(score) - bound, abs(score - signs * bound))) / lambda[1]
}

compare <- function(n, p, rho) {
  set.seed(1)
  x <- random_design(n, p, rho)
  y <- drop(x[, 1:30] %*% rep(c(0.2, 0.2, -0.2), 10)) + rnorm(n)
  foldid <- sample(rep_len(1:10, n))
  repeats <- if (n * p > 5e6) 3 else 7
  ours <- fission_lasso(x, y, foldid = foldid, repeats = repeats)
  seconds <- numeric(repeats)
  for (k in seq_len(repeats)) {
    seconds[k] <- system.time(peer <- cv.glmnet(x, y, foldid = foldid))[["elapsed"]]
  }
  data.frame(
    n = n, p = p, rho = rho,
    glmnet_s = median(seconds), fission_s = median(ours$seconds),
    ratio = median(seconds) / median(ours$seconds),
    glmnet_steps = length(peer$lambda), fission_steps = length(ours$lambda),
    glmnet_breach = worst_violation(x, y, as.matrix(coef(peer$glmnet.fit)), peer$lambda),
    fission_breach = worst_violation(x, y, ours$coefficients, ours$lambda),
    memory_over_x = ours$peak_bytes / (8 * n * p)
  )
}

options(width = 200, scipen = 2)
cases <- data.frame(n = c(1000, 10000, 100000, 200), p = c(100, 1000, 100, 10000))
cases <- merge(cases, data.frame(rho = c(0, 0.8)))
print(do.call(rbind, Map(compare, cases$n, cases$p, cases$rho)), digits = 3, row.names = FALSE)
