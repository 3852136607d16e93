# Fits the tables in one JSON file, held in every kind of column, and writes the results to another.
library(datafission)
files <- commandArgs(TRUE)
set.seed(1)

spss <- function(values, code, ...) haven::labelled_spss(replace(values, is.na(values), code), ...)
as_day <- function(days) as.Date(days, origin = "1970-01-01")
as_time <- function(days, zone) as.POSIXct(86400 * days, tz = zone, origin = "1970-01-01")
numeric_kinds <- list(
  double = as.double, as_is = I, zoo = zoo::zoo, ts = stats::ts, matrix = cbind,
  labelled = function(v) haven::labelled(v, c(none = 0)),
  spss_values = function(v) spss(v, -99, na_values = -99),
  spss_range = function(v) spss(v, 998, na_range = c(997, 999)),
  stata = function(v) haven::labelled(replace(v, is.na(v), haven::tagged_na("a")))
)
whole_kinds <- c(numeric_kinds, integer = as.integer, integer64 = bit64::as.integer64)
doses <- c("low", "unused", "mid", "high")
kinds <- list(
  real = numeric_kinds, whole = whole_kinds, count = whole_kinds,
  flag = list(logical = as.logical, as_is = function(v) I(as.logical(v)), double = as.double),
  site = list(
    character = identity, factor = factor, as_is = I, labelled = haven::labelled,
    spss = function(v) spss(v, "refused", na_values = "refused")
  ),
  dose = list(
    factor = function(v) factor(v, doses),
    ordered = function(v) C(droplevels(ordered(v, doses)), "contr.treatment"),
    as_factor = function(v) haven::as_factor(haven::labelled(match(v, doses), setNames(1:4, doses)))
  ),
  arm = list(factor = factor, character = as.character),
  size = list(factor = function(v) factor(v, c("2", "10", "33"))),
  day = list(date = as_day, whole_date = function(v) structure(as.integer(v), class = "Date")),
  time = list(
    utc = function(v) as_time(v, "UTC"), zoned = function(v) as_time(v, "Asia/Tokyo"),
    fields = function(v) as.POSIXlt(as_time(v, "Asia/Tokyo"))
  ),
  wait = list(
    days = function(v) as.difftime(v, units = "days"),
    minutes = function(v) as.difftime(1440 * v, units = "mins"),
    hms = function(v) hms::hms(days = v)
  )
)
turns <- max(lengths(kinds))

# Tables that between them hold each column in every kind.
tables <- function(columns, kinds) {
  orders <- lapply(kinds, function(own) rep_len(sample(names(own)), turns))
  lapply(seq_len(turns), function(turn) {
    chosen <- vapply(orders, `[`, "", turn)
    held <- lapply(columns, function(cells) unlist(lapply(cells, function(x) x %||% NA)))
    for (name in names(chosen)) held[[name]] <- kinds[[name]][[chosen[name]]](held[[name]])
    class <- c(if (turn %% 2 == 0) c("tbl_df", "tbl"), "data.frame")
    table <- structure(held, class = class, row.names = seq_along(columns[[1]]))
    list(kinds = toString(paste(names(chosen), chosen)), table = table)
  })
}
`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

# R counts times in seconds and durations in their own units, and the others count days.
numbers <- function(fit, table, new) {
  per_day <- rep(1, nrow(fit$rows))
  per_day[fit$rows$term == "time"] <- 86400
  day <- as.difftime(1, units = "days")
  per_day[fit$rows$term == "wait"] <- as.double(day, units = units(table$wait))
  list(
    n = nobs(fit), limits = as.vector(confint(fit) * per_day),
    predictions = as.vector(predict(fit, new, interval = "confidence")[, -1])
  )
}

# Without a formula R drops no rows, so this drops those that lm would.
without_formula <- function(table, ...) {
  complete <- !Reduce(`|`, lapply(table, function(column) as.vector(is.na(column))))
  fission_regress(table[complete, names(table) != "y"], table$y[complete], ...)
}

results <- function(problem) {
  new_kinds <- kinds
  new_kinds$arm <- c(kinds$arm, whole_kinds)
  models <- c("main", names(problem$formulas))
  sides <- c(list(NULL), problem$formulas)
  unlist(recursive = FALSE, Map(function(fitted, new) {
    if (is.logical(fitted$table$flag)) new$table$flag <- as.logical(new$table$flag)
    unname(Map(function(model, right) {
      options <- list(keep = seq_len(problem$widths[[model]]), select = "top:1", seed = 1)
      found <- tryCatch(suppressWarnings(classes = "fission_warning", {
        fit <- if (is.null(right)) {
          do.call(without_formula, c(list(fitted$table), options))
        } else {
          do.call(fission_regress, c(list(reformulate(right, "y"), fitted$table), options))
        }
        numbers(fit, fitted$table, new$table)
      }), error = function(error) list(error = conditionMessage(error)))
      c(found, model = model, call = paste("y ~", right, "on", fitted$kinds, "then", new$kinds))
    }, models, sides))
  }, tables(problem$table, kinds), tables(problem$new, new_kinds)))
}

jsonlite::write_json(
  list(results = lapply(jsonlite::read_json(files[1]), results)), files[2],
  auto_unbox = TRUE, digits = I(17), na = "null"
)
