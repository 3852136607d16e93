test_that("set.seed decides the result, and a given seed leaves R's generator alone", {
  d <- make_data()
  run <- function(seed) {
    set.seed(seed)
    fission_regress(y ~ a + b, d)
  }
  expect_identical(run(1), run(1))
  expect_false(run(1)$seed == run(2)$seed)
  before <- run(1)
  state <- .Random.seed
  expect_identical(fission_regress(y ~ a + b, d, seed = before$seed), before)
  expect_identical(.Random.seed, state)
})

test_that("na.action and subset act on the parameters too, and rows keep their numbers", {
  d <- make_data()
  d$a[2] <- d$exposure[5] <- NA
  fit <- function(table, ...) {
    fission_regress(y ~ a + b, table, sigma = exposure, select = "top:1", seed = 1, ...)
  }
  note <- expect_warning(dropped <- fit(d), "Dropped 2 of 120", class = "fission_warning")
  expect_identical(note$code, "missing-values")
  expect_identical(dropped$rows, fit(d[-c(2, 5), ])$rows)
  expect_identical(fit(d, subset = -(1:5))$rows, fit(d[-(1:5), ])$rows)
  expect_error(fit(d, na.action = na.fail), "missing values")
  d$count[9] <- -1
  fault <- expect_error(
    fission_regress(count ~ a, d, poisson), "row 9", class = "fission_data_error"
  )
  expect_equal(fault$row, 9)
})

test_that("the pieces show no part of the response, and remember the first question", {
  d <- make_data()
  pieces <- fission_split(y ~ a + b, d, sigma = 1)
  expect_identical(pieces$data$y, pieces$selection)
  y <- d$y
  expect_error(fission_regress(pieces, model = ~ a + y), "not a predictor")
  expect_true(all(is.na(fission_regress(pieces, "b", preview = TRUE)$rows$conf_low)))
  expect_silent(fission_regress(pieces, "a"))
  expect_silent(fission_regress(pieces, y ~ a, level = 0.5))
  saved <- unserialize(serialize(pieces, NULL))
  expect_warning(fission_regress(saved, ~1), "different question", class = "fission_warning")
})

test_that("mistakes are named", {
  d <- make_data()
  refused <- function(call, words) expect_error(call, words, class = "fission_error")
  refused(fission_regress(y ~ a - 1, d), "intercept")
  refused(fission_regress(y ~ a, d, model = "a"), "fission_split first")
  refused(fission_regress(case ~ a, d), "factor values")
  refused(fission_regress(case ~ a, d, binomial("probit")), "probit")
  refused(fission_regress(y ~ a, d, fraction = 2), "fraction is 2")
  refused(fission_regress(y ~ a, d, keep = "z"), "'z'")
  refused(fission_regress(y ~ a, d, weighted = NA), "TRUE or FALSE")
  refused(fission_regress(cbind(a = c(1:5, NA)), 1:6), "row 6, column 'a'")
  refused(fission_trend(y ~ a + b, d), "one variable")
  refused(fission_split(d$y), "sigma is missing")
  refused(fission_split(d$y, sigam = 1), "sigam")
  refused(fission_thin(matrix(c(1, 2, -1, 4), 2), genes = "columns"), "row 1, column 2")
  refused(fission_merge(list(fission_simulate("linear", trials = 1, shard = 2:3, seed = 1))), "1/3")
  expect_error(fission_regress(y ~ a, d, levle = 0.9), "unused")
})

test_that("odd inputs give a result or an error", {
  odd <- list(
    NULL, NA, numeric(), 1, 1:6, c(1:5, NaN), letters[1:6], matrix(0, 0, 2), matrix(0, 6, 0),
    matrix(1:12, 6), array(1, c(2, 2, 2)), list(1, 2), data.frame(), sum
  )
  calls <- list(
    fission_regress, fission_trend, fission_held_out_loss,
    function(a, b) fission_discover(a, b, sigma = 1, method = "star"),
    function(a, b) fission_thin(a, "negbin", size = b),
    function(a, b) fission_regress(fission_split(1:6, sigma = 1), a, b)
  )
  pairs <- expand.grid(a = odd, b = odd)
  for (call in calls) {
    failed <- mapply(pairs$a, pairs$b, FUN = function(a, b) {
      inherits(try(suppressWarnings(call(a, b)), silent = TRUE), "try-error")
    })
    expect_gt(mean(failed), 0.75)
  }
})

test_that("a sparse matrix stays sparse and named, with genes where they are said to be", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  counts <- matrix(rpois(400, c(0.5, 500)), 20, dimnames = list(letters[1:20], LETTERS[1:20]))
  size <- rev(stats::setNames(ifelse(letters[1:20] == "b", 0.01, Inf), letters[1:20]))
  thin <- function(x, ...) fission_thin(x, "negbin", size = size, seed = 1, ...)
  sparse <- Matrix::Matrix(counts, sparse = TRUE)
  folds <- thin(sparse)
  expect_s4_class(folds[[1]], "dgCMatrix")
  expect_true(all(folds[[1]]@x > 0))
  expect_equal(as.matrix(folds[[1]] + folds[[2]]), counts)
  expect_identical(thin(counts)[[1]] + 0, as.matrix(folds[[1]]))
  expect_identical(Matrix::t(thin(Matrix::t(sparse), genes = "columns")[[1]]), folds[[1]])
  expect_named(which(apply(as.matrix(folds[[1]]), 1, sd) > 100), "b")
  expect_output(print(folds), "genes in rows")
  one <- Matrix::sparseMatrix(2, 3, x = 5, dims = c(3, 3))
  expect_equal(Reduce(`+`, fission_thin(one, folds = 3)), one)
})

test_that("every result has its methods", {
  d <- make_data()
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  results <- quietly(list(
    fission_regress(y ~ a + site, d), fission_regress(y ~ b, d), fission_trend(y ~ a, d),
    fission_discover(y ~ 1, d, sigma = 0.3), fission_discover(d$b, sigma = 100),
    fission_estimate(fission_split(d$count, "poisson")),
    fission_simulate("linear-leverage", gamma = 2, trials = 3),
    fission_plan(d[c("a", "site")], c(site2 = 1), sigma = 1, trials = 3, wrong_by = 1:2)
  ))
  for (result in results) {
    rows <- as.data.frame(result)
    expect_output(print(summary(result)), "Covers|Figures")
    expect_length(coef(result), nrow(rows))
    expect_identical(plot(result, main = "title"), result)
    if (result$command == "simulate") next
    expect_equal(unname(confint(result)[, 2]), rows$conf_high)
  }
  skip_if_not_installed("broom")
  ratios <- broom::tidy(results[[1]], exponentiate = TRUE)
  expect_equal(ratios$conf.low, exp(results[[1]]$rows$conf_low))
})
