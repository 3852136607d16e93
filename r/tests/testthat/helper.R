make_data <- function(n = 120) {
  set.seed(1)
  d <- data.frame(a = rnorm(n), b = rnorm(n), site = gl(3, 1, n), exposure = runif(n, 1, 3))
  transform(d,
    y = a - (site == 2) + rnorm(n), count = rpois(n, exposure * exp(1 + a / 2)),
    case = factor(rbinom(n, 1, plogis(a)), labels = c("well", "ill")),
    wins = rbinom(n, 6, plogis(b))
  )
}

quietly <- function(call) suppressWarnings(call, classes = "fission_warning")

# The rows that the program prints for this data frame.
program_rows <- function(command, table, ...) {
  skip_if(Sys.getenv("FISSION") == "", "FISSION does not name the program")
  file <- tempfile(fileext = ".csv")
  exact <- lapply(table, function(cells) if (is.double(cells)) sprintf("%.17g", cells) else cells)
  if (!is.null(table)) utils::write.csv(exact, file, row.names = FALSE, quote = FALSE)
  call <- c(command, if (!is.null(table)) file, ..., "--seed 7 --quiet --format csv")
  utils::read.csv(text = system2(Sys.getenv("FISSION"), call, stdout = TRUE))
}

expect_same_numbers <- function(result, printed) {
  numeric <- names(Filter(is.numeric, printed))
  expect_gt(length(numeric), 2)
  expect_equal(as.data.frame(result)[numeric], printed[numeric], tolerance = 1e-10)
}
