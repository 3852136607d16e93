# The whole of `regress` at its defaults, beside cv.glmnet's fit alone, with 20 real effects.
# From the project's root: Rscript bench/regress.R [the numbers of some cases]

suppressPackageStartupMessages(library(glmnet))
source("bench/driver.R")

cases <- read.table(header = TRUE, colClasses = c(n = "numeric"), text = "
  family    n        p      filled  sigma  effect
  gaussian  20000    3000   0.005   NA     1
  gaussian  500      20000  1       NA     0.5
  gaussian  500      20000  1       1      0.5
  binomial  500      20000  1       NA     1
  binomial  5000     500    1       NA     0.3
  poisson   5000     500    1       NA     0.15
  gaussian  10000    1000   1       NA     0.2
  gaussian  1000000  10000  0.001   NA     1
")

rounds <- 5

compare <- function(family, n, p, filled, sigma, effect) {
  set.seed(1)
  x <- if (filled == 1) random_design(n, p) else rsparsematrix(n, p, filled, rand.x = rnorm)
  y <- random_response(as.vector(x[, 1:20] %*% rep(c(effect, -effect), 10)), family)
  giant <- n >= 1e6
  ours <- function(threads) {
    given <- if (!is.na(sigma)) sigma
    fission_whole(x, y, family, sigma = given, threads = threads)
  }
  peer <- function() system.time(cv.glmnet(x, y, family = family))[[3]]
  one <- ours(1)
  # In turns, since a shared machine's speed drifts.
  turns <- if (giant) {
    cbind(c(one$seconds, NA, NA))
  } else {
    replicate(rounds, c(ours(1)$seconds, ours(2)$seconds, peer()))
  }
  seconds <- apply(turns, 1, median)
  data.frame(
    family, n, p, filled, sigma,
    selected = length(one$selected), glmnet_s = seconds[3], fission_s = seconds[1],
    ratio = seconds[3] / seconds[1], two_threads = seconds[1] / seconds[2],
    peak_mb = one$peak_bytes / 1e6
  )
}

options(width = 200, scipen = 4)
wanted <- as.integer(commandArgs(TRUE))
if (length(wanted) > 0) cases <- cases[wanted, ]
for (k in seq_len(nrow(cases))) {
  print(do.call(compare, cases[k, ]), digits = 3, row.names = FALSE)
}
