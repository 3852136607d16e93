library(testthat)
library(datafission)

test_check("datafission")
