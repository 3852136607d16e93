test_that("what SPSS declares missing is dropped, wherever it is", {
  skip_if_not_installed("haven")
  d <- transform(make_data(), school = rep(1:20, 6), ill = as.double(case == "ill"))
  gaps <- declared <- d
  for (name in c("y", "a", "exposure", "school", "ill")) {
    row <- match(name, names(d))
    gaps[[name]][row] <- NA
    declared[[name]] <- haven::labelled_spss(replace(d[[name]], row, -99), na_values = -99)
  }
  fits <- function(data) {
    quietly(list(
      fission_regress(y ~ I(a^2) + a, data, cluster = school, weights = exposure, seed = 1),
      fission_regress(ill ~ a, data, binomial, seed = 1), fission_trend(y ~ a, data, seed = 1),
      with(data, fission_regress(y ~ log(exposure), keep = 1, seed = 1))
    ))
  }
  expect_equal(lapply(fits(declared), `[[`, "rows"), lapply(fits(gaps), `[[`, "rows"))
  expect_equal(nobs(fits(declared)[[1]]), 116)
  expect_error(fission_regress(d["b"], declared$y), "row 5", class = "fission_data_error")
  expect_error(fission_regress(declared["a"], d$y), "row 1", class = "fission_data_error")
})

test_that("64-bit integers are numbers, and large ones stay different clusters", {
  skip_if_not_installed("bit64")
  d <- transform(make_data(), k = wins - 3, school = rep(1:20, 6))
  wide <- transform(d, k = bit64::as.integer64(k), count = bit64::as.integer64(count))
  wide$school <- bit64::as.integer64(2)^60L + d$school
  fit <- function(data) {
    quietly(fission_regress(count ~ poly(k, 2) + I(k / 2):a, data, poisson, cluster = school,
                            keep = 1:3, seed = 1))
  }
  expect_equal(fit(wide)$rows, fit(d)$rows)
  expect_equal(predict(fit(d), wide), predict(fit(d), d))
  plain <- fission_regress(cbind(k = d$k), d$y, keep = 1, seed = 1)
  expect_equal(unname(predict(plain, wide)), fitted(plain))
  expect_equal(predict(plain, wide$k), fitted(plain))
  expect_equal(fission_regress(wide$k, d$y, keep = 1, seed = 1)$fitted, plain$fitted)
})

test_that("a zoo series brings its own times", {
  skip_if_not_installed("zoo")
  set.seed(1)
  day <- as.Date("2020-01-01") + cumsum(rep(c(1, 13), 30))
  values <- as.double(day - day[1]) + rnorm(60, 0, 0.1)
  fit <- fission_trend(zoo::zoo(values, day), seed = 1)
  expect_equal(median(fit$rows$slope), 1, tolerance = 0.01)
  expect_identical(fit$rows, fission_trend(day, values, seed = 1)$rows)
  expect_identical(fission_trend(fission_split(zoo::zoo(values, day), sigma = 1))$rows$x, day)
  months <- zoo::zoo(seq_len(60) + rnorm(60, 0, 0.1), zoo::as.yearmon(2000 + 0:59 / 12))
  expect_equal(median(fission_trend(months, seed = 1)$rows$slope), 12, tolerance = 0.01)
})

test_that("a trend speaks in its own time zone, and warns of dates packed into numbers", {
  set.seed(1)
  y <- rep(c(0, 9), each = 30) + rnorm(60)
  times <- as.POSIXct("2021-03-01", tz = "Asia/Tokyo") + 86400 * 0:59
  fit <- fission_trend(fission_split(y, along = times), times[30], order = 0)
  expect_output(print(fit), "2021-03-30")
  packed <- as.double(format(times, "%Y%m%d"))
  expect_warning(fission_trend(packed, y, sigma = 1, order = 0), "looks like dates")
  days <- as.Date(as.character(packed), "%Y%m%d")
  expect_silent(fission_trend(days, y, sigma = 1, order = 0, seed = 1))
})

test_that("times far from 1970 have predictions", {
  d <- transform(make_data(), at = as.POSIXct("2020-01-01", tz = "UTC") + 3600 * a)
  limits <- function(formula) {
    predict(fission_regress(formula, d, keep = 1, seed = 1), d, interval = "confidence")
  }
  # A variance far from the origin loses digits to cancellation.
  expect_equal(limits(y ~ at), limits(y ~ a), tolerance = 1e-6)
})

test_that("text that R sorts in its own way gets a note, and a factor none", {
  d <- transform(make_data(), size = c("2", "10", "33"))
  run <- function(data) fission_regress(y ~ size, data, keep = "size", seed = 1)
  expect_warning(fit <- run(d), "is '10'.*takes '2'", class = "fission_warning")
  expect_identical(fit$selected, c("size2", "size33"))
  d$size <- factor(d$size, c("2", "10", "33"))
  expect_identical(expect_silent(run(d))$selected, c("size10", "size33"))
})

test_that("a column of another kind is refused by name", {
  d <- transform(make_data(), day = as.Date("2020-01-01") + wins)
  fit <- fission_regress(y ~ a + day, d, keep = 1:2, seed = 1)
  for (new in list(transform(d, day = wins), transform(d, day = as.POSIXct(day)))) {
    expect_error(predict(fit, new), "'day' holds .* unlike the fit's data")
  }
  expect_error(predict(fit, transform(d, a = site)), "'a' holds labels")
  expect_error(fission_regress(data.frame(odd = d$a + 1i), d$y), "'odd' holds complex")
  expect_error(fission_regress(data.frame(odd = I(as.list(d$a))), d$y), "'odd' holds list")
})

test_that("a table of counts is read as other tables are", {
  skip_if_not_installed("bit64")
  skip_if_not_installed("haven")
  counts <- data.frame(a = c(10, 20, 99), b = c(9, 22, 90))
  long <- transform(counts, a = bit64::as.integer64(a))
  expect_identical(fission_thin(long, seed = 1)[[1]], fission_thin(counts, seed = 1)[[1]])
  counts$a <- haven::labelled_spss(counts$a, na_values = 99)
  expect_error(fission_thin(counts, seed = 1), "row 3, column 1", class = "fission_data_error")
})

test_that("labelled text has lm's baseline", {
  skip_if_not_installed("haven")
  d <- transform(make_data(), side = haven::labelled(ifelse(a > 0, "North", "east")))
  fit <- quietly(fission_regress(y ~ side, d, keep = "side", seed = 1))
  expect_named(coef(fit), names(coef(lm(y ~ side, d))))
})
