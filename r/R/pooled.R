# Expressions such as x - mean(x), which mean something else in new rows than they did in the fit.

# A row's labels or numbers, with times in days.
row_cells <- function(values, row) {
  if (is.factor(values) || is.character(values)) return(as.character(take_rows(values, row)))
  column <- typed_column(values, "")
  as.vector(take_rows(column$values, row)) / (column$per_day %||% 1)
}

# Whether the least or the greatest of the call's `values` changes once its row stands alone.
pools_rows <- function(call, values, data, env) {
  inputs <- lapply(stats::setNames(nm = all.vars(call)), function(name) {
    tryCatch(eval(as.name(name), data, env), error = function(error) NULL)
  })
  inputs <- Filter(Negate(is.null), inputs)
  by_row <- vapply(inputs, NROW, 0) == NROW(values)
  bare <- unclass(values)[seq_len(NROW(values))]
  key <- if (is.character(bare)) match(bare, bare) else bare
  any(by_row) && any(vapply(c(which.min(key), which.max(key)), function(row) {
    inputs[by_row] <- lapply(inputs[by_row], take_rows, c(row, row))
    alone <- eval(call, inputs, env)
    NROW(alone) == 2 && !isTRUE(all.equal(row_cells(alone, 1), row_cells(values, row), 1e-6))
  }, NA))
}

# Those among the predictors and offsets of a frame that has all the data's rows.
pooled_calls <- function(frame, data) {
  terms <- attr(frame, "terms")
  calls <- as.list(attr(terms, "predvars"))[-1]
  # An expression may draw random numbers, and must not change the seed that follows.
  state <- globalenv()$.Random.seed
  on.exit(if (!is.null(state)) assign(".Random.seed", state, globalenv())) # nolint: object_name.
  pooled <- Filter(function(k) {
    # What cannot be computed from few rows says so itself, when it is given new ones.
    tryCatch(error = function(error) FALSE, suppressWarnings(
      pools_rows(calls[[k]], frame[[k]], data, environment(terms))
    ))
  }, setdiff(which(vapply(calls, is.call, NA)), attr(terms, "response")))
  names(frame)[pooled]
}
