# Users' vectors, matrices and families, as the core reads them.

check_numeric <- function(values, name) {
  if (inherits(values, "Surv")) {
    refuse(name, " is a Surv object, but censored times follow none of the families")
  }
  if (!is.numeric(values) && !is.logical(values)) {
    refuse(name, " holds ", class(values[0])[1], " values, but must hold numbers")
  }
  if (length(dim(values)) > 2) refuse(name, " has more than two dimensions")
}

# as.matrix would show the bits of an integer64, and lose what SPSS declares missing.
data_matrix <- function(table, name) {
  classed <- vapply(table, is.object, NA)
  if (any(classed)) table[classed] <- lapply(table[classed], numbers, name)
  if (ncol(table) == 0) matrix(0, nrow(table), 0) else as.matrix(table)
}

numbers <- function(values, name) {
  if (is.null(values)) return(NULL)
  if (is.data.frame(values)) values <- data_matrix(values, name)
  values <- if (inherits(values, "Matrix")) as.matrix(values) else plain_values(values)
  check_numeric(values, name)
  as_doubles(values)
}

number_vector <- function(values, name) {
  values <- numbers(values, name)
  if (is.matrix(values) && ncol(values) == 1) values[, 1] else values
}

known_parameters <- function(parameters) {
  if (length(parameters) > 0 && !all(nzchar(names(parameters) %||% ""))) {
    refuse("every parameter must be named, as in sigma = 1")
  }
  Map(numbers, parameters, names(parameters))
}

positions <- function(chosen, count, name) {
  # Positions neither repeat nor hold 0, so these can only be a mask.
  zeros_and_ones <- is.numeric(chosen) && length(chosen) == count && all(chosen %in% 0:1)
  if (zeros_and_ones) chosen <- chosen == 1
  if (!is.logical(chosen)) return(as.vector(numbers(chosen, name)))
  if (length(chosen) != count || anyNA(chosen)) {
    refuse(name, " is logical, so it needs ", count, " values and no NA")
  }
  as.double(which(chosen))
}

family_name <- function(family) {
  if (is.function(family)) family <- family()
  if (!inherits(family, "family")) return(family)
  links <- c(gaussian = "identity", poisson = "log", binomial = "logit", gamma = "log")
  name <- tolower(family$family)
  if (!identical(unname(links[name]), family$link)) {
    refuse(
      "family is ", family$family, " with the ", family$link, " link, but must be \"negbin\" or ",
      "one of ", toString(paste0(names(links), " (", links, ")"))
    )
  }
  name
}

# As in glm, a factor's second level counts as 1, and two columns are successes and failures.
response_fields <- function(y, family, trials = NULL, success = NULL) {
  binomial <- isTRUE(family_trait(family, "has_trials"))
  if (binomial && NCOL(y) == 2) {
    if (!is.null(trials)) refuse("trials cannot be given with successes and failures")
    y <- numbers(y, "y")
    return(list(y = y[, 1], trials = y[, 1] + y[, 2]))
  }
  if (!binomial || !is.null(trials)) {
    if (!is.null(success)) refuse("success is for a binomial response of two labels")
    return(list(y = number_vector(y, "y"), trials = numbers(trials, "trials")))
  }
  if (inherits(y, "haven_labelled")) y <- as.vector(unclass(y))
  labels <- levels(factor(y))
  if (length(labels) != 2) {
    refuse(
      "y has ", length(labels), " different values, but a binary response has two. For counts ",
      "of successes, give trials",
      class = "fission_data_error"
    )
  }
  if (is.character(y)) success <- success %||% call_core("success", list(levels = labels))$success
  success <- as.character(success %||% labels[2])
  if (!isTRUE(success %in% labels)) refuse("success must be one of ", toString(labels))
  list(y = as.double(as.character(y) == success), success = success)
}

# The arguments that describe the response and its law.
law_arguments <- function(inputs, family, success = NULL) {
  family <- family_name(family)
  known <- inputs$known
  known$cluster <- cluster_codes(known[["cluster"]], inputs$context)
  c(
    list(family = family, response = inputs$response),
    response_fields(inputs$y, family, known$trials, success),
    known_parameters(known[names(known) != "trials"])
  )
}

# A trend's x. Dates and times become days from the midnight before the first, in UTC.
days_of <- function(x) if (inherits(x, "Date")) as.double(x) else as.double(as.POSIXct(x)) / 86400

axis_arguments <- function(x, name = "x") {
  if (inherits(x, c("yearmon", "yearqtr"))) x <- as.double(unclass(x))
  if (!inherits(x, c("Date", "POSIXt"))) return(list(x = number_vector(x, "x"), x_name = name))
  origin <- floor(min(days_of(x), na.rm = TRUE))
  list(x = days_from(x, origin), x_name = name, origin_day = origin, utc_offsets = utc_offsets(x))
}

# The seconds by which each time's own clock is ahead of UTC.
utc_offsets <- function(x) {
  if (inherits(x, "Date")) return(NULL)
  clock <- as.POSIXlt(x)
  seconds <- 86400 * as.double(as.Date(clock)) + 3600 * clock$hour + 60 * clock$min + clock$sec
  round(seconds - as.double(as.POSIXct(x)))
}

days_from <- function(x, origin) {
  if (inherits(x, "Date")) return(as.double(x) - origin)
  (as.double(as.POSIXct(x)) - 86400 * origin) / 86400
}
