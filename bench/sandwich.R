# A Poisson fit with cr2 errors and 30 predictors: its growth with the rows, and its time beside
# clubSandwich. Ours includes the fit; the peer's does not. From the root: Rscript bench/sandwich.R

suppressPackageStartupMessages(library(clubSandwich))
source("bench/driver.R")

measure <- function(n) {
  set.seed(1)
  x <- random_design(n, 30)
  y <- random_response(drop(x %*% rep(0.1, 30)), "poisson")
  ours <- fission_infer(x, y, "poisson", "cr2", repeats = if (n > 1e5) 1 else 5)
  seconds <- median(ours$seconds)
  if (n == 2000) {
    fit <- glm(y ~ x, family = poisson, control = list(epsilon = 1e-14))
    peer_s <- system.time(peer <- coef_test(fit, "CR2", cluster = seq_len(n)))[[3]]
    gap <- max(abs(c(peer$SE / ours$table$std_error, peer$df / ours$table$df) - 1))
    print(data.frame(n, peer_s, fission_s = seconds, ratio = peer_s / seconds, gap), digits = 3)
  }
  data.frame(n, seconds, us_a_row = 1e6 * seconds / n, megabytes = ours$peak_bytes / 1e6)
}

options(scipen = 6)
print(do.call(rbind, lapply(c(2000, 1e4, 1e5, 1e6), measure)), digits = 3, row.names = FALSE)
