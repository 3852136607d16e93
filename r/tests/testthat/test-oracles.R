tight <- glm.control(epsilon = 1e-13, maxit = 100)

test_that("a Gaussian fit is lm's on the inference piece", {
  d <- make_data()
  pieces <- fission_split(y ~ a + site, d, sigma = exposure, fraction = 0.3)
  fit <- fission_regress(pieces, model = ~ a * site + log(exposure))
  g <- pieces$sealed$inference
  reference <- lm(g ~ a * site + log(exposure), d, weights = 0.7 / exposure^2)
  expect_equal(coef(fit), coef(reference))
  expect_equal(fit$rows$std_error, unname(sqrt(diag(summary(reference)$cov.unscaled))))
  expect_identical(fit$guarantee, "exact")
})

test_that("a Poisson fit is glm's, and cr2 is clubSandwich's", {
  skip_if_not_installed("clubSandwich")
  d <- make_data()
  pieces <- fission_split(count ~ a + site + offset(log(exposure)), d, poisson)
  fit <- fission_regress(pieces, model = c("a", "site"))
  g <- pieces$sealed$inference
  reference <- glm(g ~ a + site + offset(log(exposure / 2)), poisson, d, control = tight)
  robust <- clubSandwich::conf_int(reference, "CR2", cluster = seq_along(g), level = 0.9)
  expect_equal(coef(fit), coef(reference))
  expect_equal(unname(confint(fit, level = 0.9)), cbind(robust$CI_L, robust$CI_U), tolerance = 1e-6)
})

test_that("binomial fits are glm's with the rule's offset", {
  d <- make_data()
  pieces <- fission_split(case ~ a + b, d, "binomial", prob = 0.2)
  shift <- (2 * pieces$selection - 1) * log(4)
  fit <- fission_regress(pieces, model = "a")
  expect_equal(coef(fit), coef(glm(case ~ a, binomial, d, offset = shift, control = tight)))
  expect_identical(fit$success, "ill")
  expect_equal(
    fission_regress(cbind(wins, 6 - wins) ~ a + b, d, binomial(), seed = 1)$rows,
    fission_regress(d[c("a", "b")], d$wins, "binomial", trials = 6, seed = 1)$rows
  )
})

test_that("the lasso selects what glmnet does at the same penalty", {
  skip_if_not_installed("glmnet")
  set.seed(2)
  x <- matrix(rnorm(4000), 200)
  eta <- drop(x[, 1:5] %*% rep(0.4, 5))
  responses <- list(gaussian = eta + rnorm(200), poisson = rpois(200, exp(1 + eta)))
  for (family in names(responses)) {
    pieces <- fission_split(responses[[family]], family, predictors = x)
    fit <- fission_regress(pieces, select = "lasso-min", preview = TRUE)
    peer <- glmnet::glmnet(x, pieces$selection, family, lambda = fit$lambda, thresh = 1e-14)
    expect_equal(fit$columns, which(as.vector(peer$beta) != 0))
  }
})

test_that("steps at given knots are group means, on dates too", {
  days <- as.Date("2020-01-01") + 0:99
  pieces <- fission_split(as.vector(Nile), along = days, seed = 1)
  fit <- fission_trend(pieces, knots = days[28], order = 0)
  expect_equal(fit$rows$estimate, ave(pieces$sealed$inference, days > days[28]))
  expect_identical(list(fit$knots, fit$rows$x), list(days[28], days))
  expect_output(print(fit), "2020-01-28")
})

test_that("BH is p.adjust's, and revealing by hand is Barber and Candes's rule", {
  set.seed(3)
  p <- pnorm(-rnorm(300, rep(c(3, 0), c(60, 240))))
  expect_equal(fission_discover(p, p_values = TRUE)$rows$row, which(p.adjust(p, "BH") <= 0.1))
  test <- fission_masked_test(p)
  expect_error(test$rejections, "stop", class = "fission_error")
  while (!test$stopped) fission_reveal(test, which.max(ifelse(test$masked, test$shown, -1)))
  passing <- Filter(function(t) 1 + sum(1 - p <= t) <= 0.1 * sum(p <= t), pmin(p, 1 - p))
  expect_equal(test$rejections, which(p <= max(passing)))
  automatic <- fission_reveal_automatically(fission_masked_test(p), seq_along(p), to_the_end = TRUE)
  expect_equal(automatic$rejections, which(automatic$q_values <= 0.1))
})

test_that("laws, estimates and losses equal R's own", {
  law <- fission_law(fission_rule("negbin", size = 4, fraction = 0.25), 1, theta = 1 / 3)
  expect_equal(law$log_density(0:3), dnbinom(0:3, size = 1, mu = 2, log = TRUE))
  expect_equal(law$cdf(2), pnbinom(2, size = 1, mu = 2))
  expect_equal(fission_information(fission_rule("bernoulli", prob = 0.2), 0.5)$fraction, 0.36)
  pieces <- quietly(fission_split(1:20, rule = "poisson", seed = 1))
  expected <- poisson.test(sum(pieces$sealed$inference[1:10]), 5)$conf.int
  expect_equal(as.vector(confint(fission_estimate(pieces, 1:10))), as.vector(expected))
  counts <- matrix(0:11, 3)
  expect_equal(
    fission_held_out_loss(counts, counts + 1, 0.8, 0.2),
    -mean(dpois(counts, (counts + 1) / 4, TRUE))
  )
})

test_that("a greedy selector is covered, unless it sees the data", {
  set.seed(4)
  misses <- replicate(400, {
    x <- matrix(rnorm(600), 30)
    y <- rnorm(30)
    selectors <- list(
      function(x, f) which.max(abs(cor(x, f))), function(x, f) which.max(abs(cor(x, y)))
    )
    vapply(selectors, function(select) {
      fission_regress(x, y, sigma = 1, select = select)$rows$p_value[2] < 0.2
    }, NA)
  })
  errors <- (rowMeans(misses) - 0.2) / sqrt(0.16 / 400)
  expect_lt(abs(errors[1]), 4)
  expect_gt(errors[2], 4)
})
