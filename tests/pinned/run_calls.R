# Runs each line of a folder's calls.txt on the tables there, and writes results.json.
library(datafission)
setwd(commandArgs(TRUE)[1])

strongest <- function(x, selection) order(-abs(cor(x, selection)))[1:2]

intervals <- function(fit, ...) {
  predict(fit, scope$gaussian[1:5, ], interval = "confidence", ...)
}

methods_of <- function(fit) {
  methods <- c("coef", "confint", "vcov", "fitted", "residuals", "nobs", "as.data.frame")
  sapply(methods, do.call, list(fit), simplify = FALSE)
}

scope <- new.env()
for (file in c(Sys.glob("narrow-*.csv"), "series.csv", "tests.csv", "examples/penguins.csv")) {
  scope[[gsub("narrow-|[.]csv", "", basename(file))]] <- read.csv(file)
}
scope$x <- as.matrix(scope$gaussian[paste0("x", 1:8)])
scope$y <- scope$gaussian$y
scope$sparse <- read.csv("sparse-gaussian.csv")
scope$sparse_sites <- Matrix::sparse.model.matrix(~ site - 1, scope$sparse)
scope$counts <- as.matrix(read.csv("matrix.csv", row.names = 1))

plain <- function(value) {
  if (!inherits(value, "fission_result")) {
    return(value)
  }
  fields <- unclass(value)
  fields[!vapply(fields, is.language, NA) & !names(fields) %in% c("coding", "fit", "summary")]
}

results <- lapply(readLines("calls.txt"), function(call) {
  tryCatch(
    plain(suppressWarnings(eval(str2lang(call), scope))),
    error = function(error) list(error = conditionMessage(error))
  )
})
jsonlite::write_json(
  results, "results.json",
  auto_unbox = TRUE, digits = I(17), null = "null", na = "null", force = TRUE
)
