# Runs the calls in one JSON file, and writes their results to another.
library(datafission)
files <- commandArgs(TRUE)

as_argument <- function(value) {
  if (is.list(value) && !is.null(value$column)) as.name(value$column) else unlist(value)
}

run_case <- function(case) {
  data <- utils::read.csv(case$table, na.strings = "", check.names = FALSE)
  options <- lapply(case$options, as_argument)
  if (case$command == "thin") {
    folds <- do.call(fission_thin, c(list(as.matrix(data)), options))
    return(c(attributes(folds), list(fold = as.vector(t(folds[[1]])))))
  }
  taken <- vapply(Filter(is.name, options), as.character, "")
  if (case$command == "plan") {
    predictors <- data[setdiff(names(data), c("y", taken))]
    return(unclass(do.call(fission_plan, c(list(predictors), lapply(options, eval, data)))))
  }
  along_x <- "trend" %in% c(case$command, case$then)
  if (along_x && case$command == "split") options$trend <- TRUE
  others <- paste(c("y ~ .", taken), collapse = " - ")
  formula <- stats::as.formula(if (along_x) "y ~ x" else others)
  result <- do.call(paste0("fission_", case$command), c(list(formula, data), options))
  if (case$command == "split") {
    later <- lapply(case$later, as_argument)
    result <- do.call(paste0("fission_", case$then), c(list(result), later))
  }
  unclass(result)
}

results <- lapply(jsonlite::read_json(files[1]), function(case) {
  raised <- character()
  fields <- withCallingHandlers(
    tryCatch(run_case(case), fission_error = function(error) list(error = conditionMessage(error))),
    warning = function(warning) {
      raised <<- c(raised, if (is.null(warning$code)) conditionMessage(warning) else warning$code)
      invokeRestart("muffleWarning")
    }
  )
  plain <- !vapply(fields, is.language, NA) & names(fields) != "coding"
  c(fields[plain], list(raised = I(raised)))
})
jsonlite::write_json(
  results, files[2],
  auto_unbox = TRUE, digits = I(17), null = "null", na = "null", force = TRUE
)
