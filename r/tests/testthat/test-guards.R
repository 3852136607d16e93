test_that("a seed is refused on what it made, through set.seed too", {
  set.seed(1)
  counts <- matrix(rpois(600, 5), 20)
  thin <- function(x) {
    set.seed(2)
    fission_thin(x)
  }
  folds <- thin(counts)
  expect_error(thin(folds[[1]]), "set.seed", class = "fission_error")
  expect_identical(thin(counts), folds)
  expect_error(thin(fission_thin(folds[[1]])[[2]]), "already been used")
  pieces <- fission_split(y ~ a, make_data(), seed = 3)
  expect_error(fission_regress(y ~ a, pieces$data, seed = 3), "already been used")
})

test_that("no selector sees the response", {
  d <- make_data()[c("a", "b", "y")]
  pieces <- fission_split(d$y, sigma = 1)
  for (select in list("lasso", function(x, f) stop("called"))) {
    expect_error(
      fission_regress(pieces, predictors = d, select = select), "'y'.*equals the response",
      class = "fission_data_error"
    )
  }
  expect_identical(quietly(fission_regress(pieces, "a", d))$selected, "a")
})

test_that("what the formula takes away is not in the pieces, and costs no rows", {
  d <- transform(make_data()[c("a", "b", "y")], pct = replace(y / 100, 1, NA))
  pieces <- expect_silent(fission_split(y ~ . - pct, d))
  expect_named(pieces$data, c("a", "b", "y"))
  expect_identical(fission_regress(pieces, model = ~.)$selected, c("a", "b"))
  expect_length(pieces$selection, nrow(d))
})

test_that("an edit to the pieces' table is used or refused", {
  pieces <- fission_split(y ~ a + b, make_data(), sigma = 1)
  before <- coef(fission_regress(pieces, model = ~a, preview = TRUE))
  pieces$data$a <- 2 * pieces$data$a
  pieces$data$square <- pieces$data$b^2
  expect_equal(coef(fission_regress(pieces, model = ~a, preview = TRUE)), before / c(1, 2))
  expect_identical(fission_regress(pieces, model = y ~ square)$selected, "square")
  expect_error(fission_regress(pieces, model = "a"), "changed in 'a'")
  expect_error(fission_regress(pieces, model = log(y) ~ a), "fixed by the split")
  pieces$data <- pieces$data[order(pieces$data$a), ]
  expect_error(fission_regress(pieces, model = ~a), "keep their order")
})

test_that("a reordered model is the same look", {
  pieces <- fission_split(y ~ a + b, make_data(), sigma = 1)
  fission_regress(pieces, model = ~ a + b)
  expect_silent(fission_regress(pieces, model = ~ b + a))
})

test_that("survival times are no successes and failures", {
  times <- structure(cbind(time = 1:30, status = 0:1), class = "Surv")
  expect_error(fission_regress(matrix(sin(1:30)), times, "binomial"), "Surv")
})

test_that("names are left out, and a numeric identifier is pointed out", {
  named <- transform(mtcars, car = rownames(mtcars))
  sigma <- function(d) fission_split(mpg ~ ., d, seed = 1)$sigma
  expect_warning(found <- sigma(named), "Left out 'car'", class = "fission_warning")
  expect_equal(found, summary(lm(mpg ~ ., mtcars))$sigma)
  expect_warning(sigma(transform(mtcars, id = 1:32)), "'id' looks like an identifier")
})

test_that("a very wide table and names with spaces work", {
  set.seed(1)
  wide <- as.data.frame(matrix(rnorm(30 * 20000), 30))
  names(wide)[2] <- "a b"
  wide$y <- 5 * wide$V7 + rnorm(30)
  fit <- function(...) fission_regress(..., sigma = 1, select = "top:1", keep = "a b", seed = 1)
  expect_identical(fit(y ~ . - V1, wide)$selected, c("`a b`", "V7"))
  expect_identical(fit(wide[-20001], wide$y)$rows, fit(y ~ ., wide)$rows)
})
