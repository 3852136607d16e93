tight <- glm.control(epsilon = 1e-13, maxit = 100)

test_that("predictions and model methods are lm's on the inference piece", {
  d <- make_data()
  pieces <- fission_split(y ~ a + b + site, d, sigma = 1)
  shift <- 10
  fit <- fission_regress(pieces, model = ~ a * site + splines::ns(b, 3) + log(exposure + shift))
  d$g <- pieces$sealed$inference
  reference <- lm(g ~ a * site + splines::ns(b, 3) + log(exposure + shift), d)
  new <- data.frame(a = 1:2, b = c(0, 5), site = "3", exposure = 2)
  expected <- predict(reference, new, interval = "confidence", scale = sqrt(2), df = Inf)
  expect_equal(predict(fit, new, interval = "confidence"), expected)
  expect_equal(vcov(fit), 2 * summary(reference)$cov.unscaled)
  expect_equal(fitted(fit), unname(fitted(reference)))
  expect_equal(predict(fit), fitted(fit))
  expect_equal(fitted(fit) + residuals(fit), d$y)
  expect_equal(nobs(fit), 120)
  expect_equal(coef(lm(update(formula(fit), g ~ .), cbind(d, shift))), coef(fit))
  expect_error(predict(fit, transform(new, site = c(1, 4))), "row 2: 'site' has the level '4'")
  expect_error(predict(fit, new[-1]), "no column 'a'")
})

test_that("predictions are glm's, with the new rows' offsets", {
  d <- make_data()
  pieces <- fission_split(count ~ a + b + site + offset(log(exposure)), d, poisson)
  fit <- fission_regress(pieces, model = c("a", "site"), se = "model")
  d$g <- pieces$sealed$inference
  reference <- glm(g ~ a + site + offset(log(exposure / 2)), poisson, d, control = tight)
  new <- d[c(4, 9), c("a", "site", "exposure")]
  for (type in c("link", "response")) {
    expected <- predict(reference, transform(new, exposure = 2 * exposure), type, se.fit = TRUE)
    expect_equal(predict(fit, new, type, se.fit = TRUE), expected[1:2], tolerance = 1e-6)
  }
})

test_that("tables and matrices predict as formulas do", {
  d <- make_data()
  d$site <- letters[d$site]
  fit <- function(x, keep) fission_regress(x, d$y, keep = keep, select = "top:1", seed = 1)
  for (x in list(d[c("a", "b", "site")], as.matrix(d[c("a", "b")]), cbind(d$a, d$b))) {
    result <- quietly(fit(x, ncol(x)))
    expect_equal(unname(predict(result, x[1:2, ])), fitted(result)[1:2])
  }
})

test_that("the data may come first", {
  d <- make_data()
  expected <- fission_regress(y ~ a + b, d, seed = 1)
  expect_identical(fission_regress(data = d, formula = y ~ a + b, seed = 1), expected)
  expect_identical(d |> fission_regress(y ~ a + b, seed = 1), expected)
  expect_identical(d |> fission_regress(formula = y ~ a + b, seed = 1), expected)
  expect_named((d[c("a", "y")] |> fission_split(y ~ a))$data, c("a", "y"))
  skip_if_not_installed("broom")
  expect_identical(broom::glance(expected)[c("nobs", "seed")], data.frame(nobs = 120, seed = 1))
})

test_that("a trend's fitted values hold its offset and its cycle", {
  fit <- quietly(fission_trend(
    1:72, as.vector(ldeaths),
    family = "negbin", offset = rep(log(100), 72), period = 12, seed = 1
  ))
  expect_equal(mean(fitted(fit)), mean(ldeaths), tolerance = 0.05)
  expect_equal(fitted(fit) + residuals(fit), as.vector(ldeaths))
})
