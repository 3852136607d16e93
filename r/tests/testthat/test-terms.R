test_that("whole terms give one fit for any contrasts and baseline", {
  set.seed(1)
  d <- data.frame(x = runif(300), g = factor(sample(letters[1:4], 300, TRUE)), z = rnorm(300))
  d$y <- 2 * sin(5 * d$x) + 2 * d$z * (d$g == "a") + rnorm(300)
  fit <- function(data) {
    formula <- y ~ splines::ns(x, 4) + g * z
    fission_regress(formula, data, whole_terms = TRUE, sigma = 1, seed = 1)
  }
  first <- fit(d)
  d$g <- factor(d$g, levels = c("c", "d", "a", "b"), ordered = TRUE)
  second <- fit(d)
  expect_equal(first$term_tests$term, c("splines::ns(x, 4)", "g", "z", "g:z"))
  expect_equal(first$term_tests[c(1, 2, 4), ], second$term_tests[c(1, 2, 4), ])
  expect_equal(fitted(first), fitted(second))
})

test_that("a joint test is the Wald test of lm's coefficients", {
  pieces <- fission_split(breaks ~ wool + tension, warpbreaks, sigma = 12, seed = 1)
  fit <- fission_regress(pieces, model = ~ wool + tension, whole_terms = TRUE)
  g <- 2 * warpbreaks$breaks - pieces$selection
  squares <- drop1(lm(g ~ wool + tension, warpbreaks))[["Sum of Sq"]][-1]
  expect_equal(fit$term_tests$p_value, pchisq(squares / (2 * 12^2), 1:2, lower.tail = FALSE))
})

test_that("a dgCMatrix gives the dense result", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  x <- Matrix::rsparsematrix(8000, 150, 0.01, dimnames = list(NULL, paste0("v", 1:150)))
  y <- 3 * x[, 2] + rnorm(8000)
  fit <- fission_regress(x, y, seed = 1)
  expect_equal(fit$selected, "v2")
  expect_equal(fit$rows, fission_regress(as.matrix(x), y, seed = 1)$rows)
  expect_s4_class(fission_split(y, predictors = x, seed = 1)$predictors, "dgCMatrix")
})

test_that("a factor with many levels is held sparse, and gives its dense coding's result", {
  skip_if_not_installed("Matrix")
  set.seed(1)
  table <- data.frame(x = rnorm(24000), site = sprintf("s%03d", sample(220, 24000, TRUE)))
  table$y <- table$x / 10 + (table$site == "s007") + rnorm(24000)
  dummies <- model.matrix(y ~ ., table)[, -1]
  dense <- fission_regress(dummies, table$y, select = "forward", seed = 1)
  expect_equal(dense$selected, c("x", "sites007"))
  for (formula in c(y ~ ., y ~ x + site)) {
    fit <- quietly(fission_regress(formula, table, select = "forward", seed = 1))
    expect_equal(fit$rows, dense$rows)
    expect_equal(unname(predict(fit, table[1:6000, ])), unname(predict(dense, dummies[1:6000, ])))
  }
  pieces <- fission_split(y ~ ., table, seed = 1)
  expect_s4_class(pieces$sealed$design$x, "dgCMatrix")
  expect_equal(pieces$predictors, dummies, ignore_attr = TRUE)
  expect_equal(fission_regress(pieces, model = dense$selected)$rows, dense$rows)
})
