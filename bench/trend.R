# The trend filter on glmgen's own grid of 50 penalties. From the root: Rscript bench/trend.R

source("bench/driver.R")
if (!requireNamespace("glmgen", quietly = TRUE)) {
  message("Skipped: the R package glmgen is not installed.")
  quit()
}

peer_objective <- function(fit, x, y, order) {
  vapply(seq_along(fit$lambda), function(j) {
    trend <- fit$beta[, j]
    d <- diff(trend)
    for (lag in seq_len(order)) d <- diff(d * lag / diff(x, lag))
    sum((y - trend)^2) / 2 + fit$lambda[j] * sum(abs(d))
  }, 0)
}

measure <- function(n, order) {
  set.seed(1)
  x <- as.double(seq_len(n))
  y <- 3 * sin(12 * x / n) + 9 * abs(x / n - 0.4) + rnorm(n)
  peer_s <- system.time(peer <- glmgen::trendfilter(x, y, k = order))[[3]]
  ours <- run_driver(x = x, y = y, order = order, lambda = peer$lambda, repeats = 5)
  excess <- peer_objective(peer, x, y, order) / ours$objective - 1
  seconds <- median(ours$seconds)
  data.frame(n, order, peer_s, fission_s = seconds, ratio = peer_s / seconds,
    least_excess = min(excess), most_excess = max(excess), breach = max(ours$breach),
    knots = ours$knots[50], peer_knots = peer$df[50] - order - 1
  )
}

options(scipen = 3, width = 120)
cases <- expand.grid(n = c(1e4, 1e5), order = 1:2)
print(do.call(rbind, Map(measure, cases$n, cases$order)), digits = 3, row.names = FALSE)
