# The rows of a series that were not measured.

flag_columns <- function(columns) {
  plain <- function(values) is.null(dim(values)) && (is.numeric(values) || is.logical(values))
  typed_columns(Filter(plain, columns))
}

# Takes `mask` out of the known parameters, and drops the rows that it flags or that have no sigma.
# The result has the remaining `along`. `data` is searched for flags that are going unused.
without_unmeasured <- function(inputs, along, data = NULL) {
  count <- NROW(inputs$y)
  known <- inputs$known
  mask <- known$mask
  known$mask <- NULL
  if (!is.null(mask) && (length(mask) != count || !(is.numeric(mask) || is.logical(mask)))) {
    refuse("mask must hold a number, TRUE or FALSE for each of the ", count, " rows")
  }
  places <- inputs$context$rows %||% seq_len(count)
  found <- run_core("unmeasured", list(
    sigma = if (length(known$sigma) == count) flag_columns(list(sigma = known$sigma)),
    mask = flag_columns(list(mask = mask)),
    others = if (is.null(mask) && is.data.frame(data)) flag_columns(lapply(data, take_rows, places))
  ))
  inputs$context$notes <- c(inputs$context$notes, stats::setNames(found$notes, found$note_codes))
  if (length(found$rows) > 0) {
    if (length(along) != count) refuse("x has ", length(along), " rows, but y has ", count)
    kept <- seq_len(count)[-found$rows]
    by_row <- setdiff(names(known)[lengths(known) == count], "covariance")
    known[by_row] <- lapply(known[by_row], take_rows, kept)
    known <- known_in_rows(known, NULL, kept, count)
    inputs$y <- take_rows(inputs$y, kept)
    along <- along[kept]
    inputs$context$rows <- places[kept]
    inputs$context$dropped <- (inputs$context$dropped %||% 0) + length(found$rows)
  }
  inputs$known <- known
  inputs$along <- along
  inputs
}

# A trend's `changes` and `cycle` as data frames, and its dates as they were given.
trend_tables <- function(fields, along, dated) {
  restored <- function(x) if (dated) along[match(x, fields$rows$x)] else x
  for (name in intersect(c("changes", "cycle"), names(fields))) {
    columns <- c("x", "estimate", "std_error", "conf_low", "conf_high")
    column <- function(part) vapply(fields[[name]], `[[`, 0, part)
    fields[[name]] <- as.data.frame(Map(column, columns))
    fields[[name]]$x <- restored(fields[[name]]$x)
  }
  fields$knots <- restored(fields$knots)
  if (dated) fields$rows$x <- along
  fields
}
