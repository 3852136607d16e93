carved <- function(select, ...) {
  fission_regress(y ~ a + b + exposure, make_data(),
    sigma = 1, seed = 3, select = select, carve = TRUE, ...
  )
}

test_that("one's own selector is carved as the built-in one is", {
  own <- carved(function(x, f) order(-abs(cor(x, f)))[1:2], threads = 2)
  expect_true(own$carved)
  expect_equal(as.data.frame(own), as.data.frame(carved("top:2")))
  expect_equal(carved(function(x, f) "b")$selected, "b")
  expect_equal(nrow(carved(function(x, f) NULL)$rows), 1)
})

test_that("a selector that wavers or fails stops the call", {
  calls <- new.env()
  calls$count <- 0
  wavering <- function(x, f) (calls$count <- calls$count + 1) %% 2 + 1
  expect_error(carved(wavering), "two models from the same f")
  expect_error(carved(function(x, f) stop("my own fault")), "my own fault")
  expect_equal(carved(NULL)$selector, "lasso-plugin")
})

test_that("one's own selector takes the noise that a built-in one does", {
  d <- transform(make_data(), y = 2 * a + sin(seq_along(a)^2) * (0.2 + a^2))
  fit <- function(...) quietly(fission_regress(y ~ a + b, d, seed = 3, ...))
  for (se in list(NULL, "model", "hc0")) {
    own <- fit(select = function(x, f) "a", se = se)
    expect_equal(own$noise, if (is.null(se)) "residual" else "model")
    expect_equal(as.data.frame(own), as.data.frame(fit(select = "top:1", se = se)))
  }
})

test_that("a classifier that fails on a real-valued piece is told the remedy", {
  fit <- function(family, ...) {
    by_glm <- function(x, f) which.max(abs(coef(glm(f ~ x, family = family))[-1]))
    quietly(fission_regress(I(y > median(y)) ~ a + b, make_data(), "binomial",
      select = by_glm, seed = 3, ...
    ))
  }
  expect_length(fit("binomial")$selected, 1)
  expect_error(fit("binomial", carve = TRUE), "0 <= y <= 1.*real numbers.*least squares")
  expect_true(fit("gaussian", carve = TRUE)$carved)
})

test_that("carved intervals are not rescaled to another level", {
  fit <- carved(NULL)
  expect_equal(unname(confint(fit)[, 1]), fit$rows$conf_low)
  expect_error(confint(fit, level = 0.5), "Run it again")
})

test_that("pieces are refused, and plans take a carved arm", {
  d <- make_data()
  pieces <- fission_split(y ~ a + b, d, sigma = 1, seed = 1)
  expect_error(fission_regress(pieces, carve = TRUE), "already split")
  plan <- fission_plan(
    d[c("a", "b")], c(a = 0.5),
    sigma = 1, fractions = 0.7, trials = 3, seed = 1, carve = TRUE
  )
  expect_setequal(plan$rows$arm, c("fission", "split", "carved", "split-plugin"))
})
