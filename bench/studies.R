# Trials of two studies, written plainly in R with cv.glmnet, beside fission simulate. One thread.
# It compares the time of a trial, and every figure within Monte Carlo error.
# From the project's root: Rscript bench/studies.R [TRIALS_OF_LINEAR] [TRIALS_OF_LINEAR_LEVERAGE]

suppressPackageStartupMessages(library(glmnet))

draw_design <- function(study) {
  if (study == "linear") {
    effects <- 0.1 * c(1, 0, rep(1, 20), rep(0, 69), rep(-1, 9))
    return(list(x = matrix(rnorm(1000 * 100), 1000), effects = effects))
  }
  x <- matrix(rnorm(15 * 20), 15)
  list(x = rbind(x, 4 * apply(abs(x), 2, max)), effects = c(1, rep(0, 14), 1, -1, 1, 0, 0))
}

choose_model <- function(x, y) {
  which(coef(suppressWarnings(cv.glmnet(x, y, nfolds = min(10, length(y)))))[-1] != 0)
}

score_arm <- function(model, x, y, sigma, effects) {
  found <- sum(effects[model] != 0)
  scores <- c(
    false_coverage = 0, length = NA, power = found / sum(effects != 0),
    precision = found / length(model), any_selected = length(model) > 0
  )
  if (length(model) == 0) return(scores)
  fit <- qr(cbind(1, x[, head(model, nrow(x) - 1), drop = FALSE]))
  margin <- qnorm(0.9) * sigma * sqrt(diag(chol2inv(qr.R(fit))))[-1]
  errors <- qr.coef(fit, y - x %*% effects)[-1]
  replace(scores, 1:2, c(mean(abs(errors) > margin), mean(2 * margin)))
}

run_trial <- function(study) {
  design <- draw_design(study)
  x <- design$x
  y <- drop(x %*% design$effects) + rnorm(nrow(x))
  z <- rnorm(nrow(x))
  half <- sample(nrow(x), nrow(x) / 2)
  c(
    fission = score_arm(choose_model(x, y + z), x, y - z, sqrt(2), design$effects),
    split = score_arm(choose_model(x[half, ], y[half]), x[-half, ], y[-half], 1, design$effects),
    twice = score_arm(choose_model(x, y), x, y, 1, design$effects)
  )
}

compare <- function(study, setting, trials) {
  set.seed(1)
  peer_seconds <- system.time(peer <- replicate(trials, run_trial(study)))[[3]]
  call <- c("simulate", study, "--set", setting, "--trials", trials, "--seed 1 --threads 1")
  program <- Sys.getenv("FISSION", "build/bin/fission")
  seconds <- system.time(csv <- system2(program, c(call, "--format csv --quiet"), TRUE))[[3]]
  ours <- read.csv(text = csv)
  ours <- ours[match(rownames(peer), paste(ours$arm, ours$measure, sep = ".")), ]
  value <- rowMeans(peer, na.rm = TRUE)
  error <- apply(peer, 1, sd, na.rm = TRUE) / sqrt(rowSums(!is.na(peer)))
  cat(sprintf(
    "\n%s, %s, %d trials: R %.1f ms a trial, fission %.2f ms, ratio %.1f\n",
    study, setting, trials, 1000 * peer_seconds / trials, 1000 * seconds / trials,
    peer_seconds / seconds
  ))
  gap <- (ours$value - value) / sqrt(ours$std_error^2 + error^2)
  print(data.frame(r = value, fission = ours$value, gap_in_errors = gap), digits = 3)
}

trials <- c(100, 500)
trials[seq_along(commandArgs(TRUE))] <- as.integer(commandArgs(TRUE))
compare("linear", "signal=0.1", trials[1])
compare("linear-leverage", "gamma=4", trials[2])
