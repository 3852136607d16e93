# R's vectors as numbers, labels or times. The fit, formulas and new rows all start here.

# Without its package's methods, an object would be read as the bits or the steps that it stores.
load_methods <- function(values, package) {
  if (requireNamespace(package, quietly = TRUE)) return()
  refuse("the data hold ", class(values)[1], " values, which need the package ", package)
}

needs_converting <- function(values) {
  is.object(values) && inherits(values, c("haven_labelled_spss", "integer64", "POSIXlt"))
}

# What a formula may compute with. A value that SPSS declares missing becomes NA.
plain_values <- function(values) {
  if (!needs_converting(values)) return(values)
  if (inherits(values, "POSIXlt")) return(as.POSIXct(values))
  if (inherits(values, "integer64")) {
    load_methods(values, "bit64")
    # Larger ones may be identifiers, which rounding would merge.
    if (any(abs(values) > 2^53, na.rm = TRUE)) return(values)
    return(structure(suppressWarnings(as.double(values)), dim = dim(values)))
  }
  bare <- unclass(values)
  range <- attr(values, "na_range")
  absent <- bare %in% attr(values, "na_values")
  if (!is.null(range)) absent <- absent | (bare >= range[1] & bare <= range[2])
  structure(replace(bare, which(absent), NA), class = class(values))
}

plain_columns <- function(table) {
  if (!is.list(table)) return(table)
  for (k in which(vapply(table, needs_converting, NA))) table[[k]] <- plain_values(table[[k]])
  table
}

# `env`, or a child of it in which the variables of these names are plain.
plain_environment <- function(env, names) {
  found <- lapply(stats::setNames(nm = names), function(name) {
    tryCatch(get0(name, env), error = function(error) NULL)
  })
  found <- Filter(needs_converting, found)
  if (length(found) == 0) env else list2env(lapply(found, plain_values), parent = env)
}

time_scale <- function(values) {
  if (inherits(values, "Date")) return(list(time = "dates"))
  if (inherits(values, "POSIXct")) return(list(time = "dates", per_day = 86400))
  if (!inherits(values, "difftime")) return(NULL)
  day <- as.difftime(1, units = "days")
  list(time = "durations", per_day = as.double(day, units = units(values)))
}

as_factor <- function(values) {
  if (is.factor(values)) return(values)
  # Labelled text keeps its class, which decides its order for lm too.
  coded <- inherits(values, "haven_labelled") && !is.character(values)
  factor(if (coded) as.vector(unclass(values)) else values)
}

check_kind <- function(values, name) {
  readable <- typeof(values) %in% c("logical", "integer", "double", "character")
  if (readable && !inherits(values, "Surv") && length(dim(values)) <= 2) return()
  refuse(
    "'", name, "' holds ", setdiff(c(class(values), typeof(values)), "AsIs")[1],
    " values, but must hold numbers, labels or dates. Convert it, or leave it out"
  )
}

as_doubles <- function(values) {
  if (is.double(values) && !is.object(values)) return(values)
  doubles <- as.double(if (inherits(values, "integer64")) values else unclass(values))
  if (is.matrix(values)) dim(doubles) <- dim(values)
  doubles
}

# A column as the core reads it: `values`, which are NA at a gap, and any `levels` or time scale.
typed_column <- function(values, name, as_labels = FALSE) {
  # A wide table has thousands of plain columns.
  plain <- is.double(values) && is.null(attributes(values))
  if (plain && !as_labels) return(list(name = name, values = values))
  values <- plain_values(values)
  check_kind(values, name)
  if (!as_labels && !is.factor(values) && !is.character(values)) {
    return(c(list(name = name, values = as_doubles(values)), time_scale(values)))
  }
  labels <- as_factor(values)
  list(name = name, values = as.integer(labels) - 1, levels = as.character(levels(labels)))
}

typed_columns <- function(columns) unname(Map(typed_column, columns, names(columns)))

# A zoo series' own times, or else NULL.
series_times <- function(values) {
  if (!inherits(values, "zoo")) return(NULL)
  for (package in intersect(class(values), c("xts", "zoo"))) load_methods(values, package)
  stats::time(values)
}
