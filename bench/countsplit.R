# Prints the seconds that countsplit takes on the arrays that thin.py has written.
# Usage: Rscript bench/countsplit.R FOLDER ROWS RULE

if (!requireNamespace("countsplit", quietly = TRUE)) {
  cat("nan")
  quit()
}
arguments <- commandArgs(TRUE)
read <- function(name, kind, size) {
  file <- file.path(arguments[1], name)
  readBin(file, kind, file.size(file) / size, size)
}
offsets <- read("offsets", "integer", 8)
counts <- Matrix::t(Matrix::sparseMatrix(
  i = read("indices", "integer", 4), p = offsets, x = as.double(read("values", "integer", 4)),
  dims = c(as.integer(arguments[2]), length(offsets) - 1), index1 = FALSE
))
sizes <- if (arguments[3] == "negbin") read("sizes", "double", 8)
cat(system.time(suppressMessages(countsplit::countsplit(counts, overdisps = sizes)))[[3]])
