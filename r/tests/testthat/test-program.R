test_that("regressions equal the program's", {
  d <- make_data()[c("a", "b", "site", "y", "count")]
  d$site <- c("x", "y", "z")[d$site]
  d$a[3] <- NA
  expect_same_numbers(
    quietly(fission_regress(y ~ ., d, seed = 7)), program_rows("regress", d, "--response y")
  )
  for (family in c("poisson", "negbin")) {
    expect_same_numbers(
      quietly(fission_regress(count ~ ., d, family, keep = "site", seed = 7)),
      program_rows("regress", d, "--response count --keep site --family", family)
    )
  }
})

test_that("trends, discoveries and studies equal the program's", {
  d <- data.frame(year = 1871:1970, volume = as.integer(Nile))
  expect_same_numbers(
    fission_trend(Nile, order = 0, seed = 7),
    program_rows("trend", d, "--x year --response volume --order 0")
  )
  expect_same_numbers(
    quietly(fission_discover(volume ~ year, d, sigma = 60, null = 850, method = "adapt", seed = 7)),
    program_rows(
      "discover", d, "--response volume --covariates year --sigma 60 --null 850 --method adapt"
    )
  )
  expect_same_numbers(
    fission_simulate("linear-leverage", gamma = 2:3, trials = 6, seed = 7),
    program_rows("simulate linear-leverage", NULL, "--set gamma=2,3 --trials 6")
  )
})

test_that("folds equal the program's", {
  skip_if(Sys.getenv("FISSION") == "", "FISSION does not name the program")
  skip_if_not_installed("Matrix")
  set.seed(1)
  counts <- Matrix::Matrix(matrix(rnbinom(300, 1, mu = 2), 10), sparse = TRUE)
  file <- tempfile(fileext = ".mtx")
  folder <- tempfile()
  Matrix::writeMM(counts, file)
  call <- c("thin", file, "--rule negbin --per row --seed 7 --quiet --out", folder)
  system2(Sys.getenv("FISSION"), call, stdout = FALSE)
  written <- Matrix::readMM(file.path(folder, "fold2.mtx"))
  expect_equal(as.matrix(fission_thin(counts, "negbin", seed = 7)[[2]]), as.matrix(written))
})
