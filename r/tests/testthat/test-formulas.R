schools <- function() {
  set.seed(1)
  d <- data.frame(school = rep(1:30, each = 10), year = rep(1:10, 30))
  d$x <- rep(rnorm(30), each = 10)
  d$y <- d$x + rep(rnorm(30), each = 10) + rnorm(300, 0, 0.3)
  d
}

test_that("a cluster term gives the clusters", {
  d <- schools()[c("school", "x", "y")]
  right <- fission_regress(y ~ x, d, cluster = school, keep = "x", seed = 1)
  expect_equal(right$rows$std_error[2], 0.230, tolerance = 0.005)
  for (formula in c(y ~ x + cluster(school), y ~ survival::cluster(school) + .)) {
    fit <- fission_regress(formula, d, keep = "x", seed = 1)
    expect_identical(fit[c("rows", "clusters")], right[c("rows", "clusters")])
    pieces <- fission_split(formula, d, keep = "x", seed = 1)
    expect_equal(fission_regress(pieces, keep = "x")$rows, right$rows)
  }
})

test_that("other packages' terms are refused with what to write", {
  d <- schools()
  refused <- function(call, words) {
    expect_error(call, paste0("not supported.*", words), class = "fission_error")
  }
  for (formula in c(
    y ~ x + (1 | school), y ~ (x || school), y ~ x | school, y ~ x + strata(school),
    y ~ x + survival::frailty(school), y ~ x + Error(school), y ~ x:cluster(school),
    y ~ x * cluster(school), y ~ x + cluster(school) + cluster(year), y ~ x + cluster(school, year),
    y ~ x + cluster(school + year)
  )) {
    refused(fission_regress(formula, d), "cluster =")
  }
  refused(fission_regress(y ~ x, d, cluster = school + year), "cluster = school")
  refused(fission_regress(y ~ x, d, cluster = list(d$school, d$year)), "cluster = d.school")
  expect_error(fission_regress(y ~ x, d, cluster = c("school", "year")), "cluster = id")
  refused(fission_regress(y ~ x | school ~ year, d), "one ~")
  refused(fission_regress(d["x"], d$y, cluster = d$school + d$year), "cluster = d.school")
  refused(fission_split(y ~ x, d, cluster = school * year), "cluster = school")
  refused(with(d, fission_split(y, predictors = x, cluster = school + year)), "cluster = school")
  refused(with(d, fission_plan(x, 1, sigma = 1, cluster = school + year)), "cluster = school")
  refused(fission_regress(y ~ x + cluster(school), d, cluster = year), "cluster =")
  refused(fission_trend(y ~ year + cluster(school), d), "cluster =")
  refused(fission_discover(y ~ cluster(school), d, sigma = 1), "cluster =")
  refused(fission_regress(fission_split(y ~ ., d), ~ x + (1 | school)), "cluster =")
  refused(fission_regress(y ~ s(x), d), "ns\\(")
  refused(fission_regress(y ~ x + stats::offset(year), d), "offset\\(")
  refused(fission_regress(y ~ lag(x), d), "shifted")
})

test_that("calculations that look special are still columns", {
  d <- schools()
  s <- function(values) values^2
  fit <- fission_regress(y ~ s(x) + (x > 1 | year > 8), d, cluster = 100 * (year > 5) + school,
                         keep = 1:2, seed = 1)
  expect_equal(unname(fit$fit$x), cbind(d$x^2, d$x > 1 | d$year > 8))
  expect_equal(fit$clusters, 60)
})

test_that("a formula has model.matrix's columns", {
  d <- transform(make_data(), dose = cut(b, 3, ordered_result = TRUE), tall = a > 0)
  d$summed <- C(gl(4, 30), "contr.sum")
  d$unknown <- addNA(factor(ifelse(d$wins > 3, NA, d$wins > 1)))
  for (formula in c(
    ~ site:dose, ~ a + a:site + site:summed, ~ poly(a, 2) * dose, ~ b:tall + scale(b), ~ unknown,
    ~ site / summed + cbind(a, b):exposure
  )) {
    pieces <- fission_split(update(formula, y ~ .), d, sigma = 1)
    expect_equal(pieces$predictors, model.matrix(formula, d)[, -1])
    fit <- quietly(fission_regress(pieces, 1:2))
    expect_equal(unname(predict(fit, d[1:9, ])), fitted(fit)[1:9])
  }
})

test_that("formula() is the model that was fitted", {
  d <- transform(make_data(), dose = cut(b, 3, ordered_result = TRUE), tall = a > 0)
  d$day <- as.Date("2020-01-01") + seq_len(120) %% 11
  chosen <- list(
    "site2", c("a", "site3"), "dose.Q", "poly(b, 2)2", "a:site", c("site", "a:site2"),
    c("a", "site", "a:site"), c("tallTRUE:day", "site"), character()
  )
  for (model in chosen) {
    pieces <- fission_split(y ~ a * site + dose + poly(b, 2) + tall:day, d, sigma = 1)
    fit <- quietly(fission_regress(pieces, model))
    again <- lm(formula(fit), transform(d, y = pieces$sealed$inference))
    expect_length(coef(again), length(coef(fit)))
    expect_equal(unname(fitted(again)), fitted(fit))
  }
  whole <- fission_regress(fission_split(y ~ a * site, d, sigma = 1), 1:5)
  expect_identical(deparse(formula(whole)), "y ~ a + site + a:site")
})

test_that("contrasts that an empty level would spoil are dropped aloud", {
  d <- transform(make_data(), g = C(factor(site, 1:4), "contr.sum"))
  expect_warning(fission_split(y ~ g, d), "loses its contrasts", class = "fission_warning")
  d$g <- C(droplevels(d$g), "contr.sum")
  expect_equal(expect_silent(fission_split(y ~ g, d))$predictors, model.matrix(~g, d)[, -1])
})

test_that("the response is no candidate, as in lm", {
  d <- make_data()[c("a", "y")]
  expect_warning(pieces <- fission_split(reformulate(names(d), "y"), d), "Left out the response")
  expect_identical(colnames(pieces$predictors), "a")
})

test_that("two columns of one name are told apart in new rows", {
  d <- transform(make_data(), site2 = b)
  fit <- fission_regress(fission_split(y ~ site + site2, d), 3)
  expect_equal(unname(predict(fit, d)), fitted(fit))
})

test_that("na.exclude pads as it does for lm", {
  d <- make_data()
  d$a[c(2, 30)] <- NA
  fit <- quietly(fission_regress(y ~ a, d, subset = -1, na.action = na.exclude, seed = 1))
  trend <- quietly(fission_trend(y ~ a, d, subset = -1, na.action = "na.exclude", seed = 1))
  gaps <- unname(is.na(residuals(lm(y ~ a, d, subset = -1, na.action = na.exclude))))
  for (values in list(
    residuals(fit), fitted(fit), predict(fit), predict(fit, se.fit = TRUE)$se.fit,
    predict(fit, interval = "confidence")[, "lwr"], residuals(trend), fitted(trend)
  )) {
    expect_identical(is.na(values), gaps)
  }
  expect_equal((fitted(fit) + residuals(fit))[!gaps], d$y[-c(1, 2, 30)])
  expect_equal(nobs(fit), 117)
})

test_that("residuals of every type are glm's at the same means", {
  skip_if_not_installed("MASS")
  d <- make_data()
  same <- function(fit, formula, family, weights = NULL) {
    environment(formula) <- environment()
    known <- glm(formula, family, d, weights, offset = predict(fit))
    for (type in c("response", "pearson", "deviance", "working")) {
      expect_equal(residuals(fit, type = type), unname(residuals(known, type = type)))
    }
  }
  run <- function(...) quietly(fission_regress(..., data = d, seed = 1))
  same(run(count ~ a, family = poisson), count ~ 0, poisson)
  same(run(count ~ a, family = "negbin", size = 3), count ~ 0, MASS::negative.binomial(3))
  same(run(exposure ~ a, family = "gamma"), exposure ~ 0, Gamma("log"))
  same(run(case ~ a, family = binomial), case ~ 0, binomial)
  same(run(y ~ a, weights = "exposure"), y ~ 0, gaussian, d$exposure)
  shares <- cbind(wins, 6 - wins) ~ 0
  same(run(cbind(wins, 6 - wins) ~ b, family = binomial), shares, binomial)
  for (noise in c("model", "residual")) {
    pieces <- quietly(fission_split(wins ~ b, d, binomial, trials = 6, noise = noise))
    same(quietly(fission_regress(pieces, "b")), shares, binomial)
  }
  pieces <- fission_split(y ~ a, d, weights = exposure)
  same(fission_regress(pieces, "a"), y ~ 0, gaussian, d$exposure)
})

test_that("limits on the link's scale stay finite where the mean rounds to 1", {
  d <- make_data()
  fit <- quietly(fission_regress(case ~ a, d, binomial, keep = "a", se = "model", seed = 1))
  new <- data.frame(a = (37 - coef(fit)[[1]]) / coef(fit)[[2]])
  margin <- qnorm(0.975) * sqrt(c(1, new$a) %*% vcov(fit) %*% c(1, new$a))[1]
  expect_equal(as.vector(predict(fit, new, interval = "confidence")), 37 + c(0, -margin, margin))
})

test_that("a method's unknown arguments get a note, and R's own get none", {
  d <- make_data()
  fit <- fission_regress(y ~ a, d, seed = 1)
  methods <- c(predict, residuals, fitted, coef, confint, vcov, nobs, summary, formula, model.frame)
  for (method in methods) {
    expect_warning(found <- method(fit, lvl = 0.9), "Ignored lvl", class = "fission_warning")
    expect_identical(found, expect_silent(method(fit)))
  }
  expect_warning(predict(fit, data = d), "Ignored data.*predict takes newdata")
  expect_warning(found <- predict(fit, newx = d[3:5, ]), "newdata")
  expect_identical(found, predict(fit, d[3:5, ]))
  expect_silent(list(data.frame(fit), as.formula(fit), nobs(fit, use.fallback = TRUE)))
})

test_that("update changes the candidates or the options, and keeps the seed", {
  d <- make_data()[c("a", "b", "exposure", "y")]
  fit <- d |> fission_regress(y ~ ., keep = "b")
  again <- function(...) fission_regress(..., data = d, seed = fit$seed)$rows
  expect_identical(update(fit), fit)
  expect_identical(update(fit, level = 0.5, keep = NULL)$rows, again(y ~ ., level = 0.5))
  expect_identical(
    update(fit, . ~ . - a + I(b^2))$rows, again(y ~ b + exposure + I(b^2), keep = "b")
  )
  expect_identical(update(fit, -. ~ .)$rows, again(-y ~ a + b + exposure, keep = "b"))
  trend <- fission_trend(d$a, d$y, seed = 1)
  expect_identical(update(trend, order = 0), fission_trend(d$a, d$y, order = 0, seed = 1))
  pieces <- fission_split(y ~ ., d)
  expect_identical(update(fission_regress(pieces, "a", preview = TRUE), model = "b")$selected, "b")
  expect_error(update(trend, . ~ . + b), "no formula")
})

test_that("model.frame has the chosen model's variables, and citation names the paper", {
  d <- make_data()
  d$b[2] <- NA
  formula <- case ~ site + log(exposure) + offset(b)
  fit <- quietly(fission_regress(formula, d, binomial, keep = 1:3, seed = 1))
  expect_equal(model.frame(fit), model.frame(formula, d), ignore_attr = c("terms", "na.action"))
  expect_equal(model.matrix(formula(fit), model.frame(fit))[, -1], fit$fit$x, ignore_attr = TRUE)
  matrix <- fission_regress(cbind(a = d$a), d$y, keep = 1, seed = 1)
  expect_equal(model.frame(matrix), d[c("y", "a")], ignore_attr = "terms")
  expect_match(format(expect_silent(citation("datafission"))), "Data fission", all = FALSE)
})

test_that("a term that depends on the other rows gets a note in new rows, and others none", {
  d <- make_data()
  fit_of <- function(term) {
    quietly(fission_regress(reformulate(c("b", term), "y"), d, select = "top:9", seed = 1))
  }
  for (term in c(
    "I(a - mean(a))", "I(a > median(a))", "I(a / max(a))", "rank(a)", "scale(a)[, 1]",
    "offset(log(exposure / mean(exposure)))", "ifelse(a > mean(a), 'high', 'low')"
  )) {
    expect_warning(predict(fit_of(term), d[3:5, ]), "the other rows")
  }
  for (term in c(
    "scale(a, scale = FALSE)", "I(a - 0.11)", "poly(a, exposure, degree = 2)", "splines::ns(a, 3)",
    "factor(wins > 3)", "relevel(site, 2)", "cut(a, c(-9, 0, 9))", "offset(log(exposure))"
  )) {
    fit <- fit_of(term)
    expect_equal(unname(expect_silent(predict(fit, d[3:5, ]))), fitted(fit)[3:5], label = term)
  }
  pieces <- fission_split(y ~ a, d, seed = 1)
  expect_warning(predict(fission_regress(pieces, ~ rank(a)), d[3:5, ]), "the other rows")
})

test_that("looking for such terms leaves R's random numbers alone", {
  d <- make_data()
  set.seed(2)
  fit <- quietly(fission_regress(y ~ jitter(a), d))
  set.seed(2)
  # The formula is evaluated once for the whole data, and once for the subset.
  replicate(2, jitter(d$a))
  expect_equal(fit$seed, sample.int(.Machine$integer.max, 1))
})

test_that("a function's name in a term is not taken for a column of new rows", {
  d <- make_data()
  for (term in c("C(site, sum)", "C(site, helmert)", "sapply(exposure, sqrt)")) {
    fit <- quietly(fission_regress(reformulate(term, "y"), d, keep = term, seed = 1))
    expect_equal(unname(predict(fit, droplevels(d[2, ]))), fitted(fit)[2], label = term)
  }
  fit <- quietly(fission_regress(y ~ log(t), transform(d, t = exposure), keep = 1, seed = 1))
  expect_error(predict(fit, d), "no column 't'")
})
