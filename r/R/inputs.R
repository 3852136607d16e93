# Users' vectors, matrices, formulas and families, as the core reads them.

numbers <- function(values, name) {
  if (is.null(values)) return(NULL)
  if (is.data.frame(values) || inherits(values, "Matrix")) values <- as.matrix(values)
  if (!is.numeric(values) && !is.logical(values)) {
    refuse(name, " holds ", class(values[0])[1], " values, but must hold numbers")
  }
  if (length(dim(values)) > 2) refuse(name, " has more than two dimensions")
  if (is.double(values) && !is.object(values)) return(values)
  structure(as.double(values), dim = if (is.matrix(values)) dim(values))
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
  binomial <- identical(family, "binomial")
  if (binomial && NCOL(y) == 2) {
    if (!is.null(trials)) refuse("trials cannot be given with successes and failures")
    y <- numbers(y, "y")
    return(list(y = y[, 1], trials = y[, 1] + y[, 2]))
  }
  if (!binomial || !is.null(trials)) {
    if (!is.null(success)) refuse("success is for a binomial response of two labels")
    return(list(y = number_vector(y, "y"), trials = numbers(trials, "trials")))
  }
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

# A design has `x`, without the intercept; `names`; and `terms`, which says whose each column is.
frame_design <- function(frame) {
  terms <- stats::delete.response(attr(frame, "terms"))
  if (attr(terms, "intercept") == 0) {
    refuse("the formula removes the intercept, but every model has one")
  }
  x <- stats::model.matrix(terms, frame)
  list(
    x = x[, -1, drop = FALSE], names = colnames(x)[-1],
    terms = attr(terms, "term.labels")[attr(x, "assign")]
  )
}

whole_frame <- function(formula, data) {
  stats::model.frame(formula, data, na.action = stats::na.pass, drop.unused.levels = TRUE)
}

matrix_design <- function(x, name) {
  if (is.null(x)) return(NULL)
  if (is.data.frame(x)) return(frame_design(whole_frame(~., x)))
  if (inherits(x, "Matrix") || is.null(dim(x))) x <- as.matrix(x)
  values <- numbers(x, name)
  colnames(values) <- colnames(x)
  names <- colnames(x) %||% sprintf("x%d", seq_len(ncol(x)))
  list(x = values, names = names, terms = names)
}

# From names of columns or of terms, from positions, or from a logical vector.
design_columns <- function(chosen, design, name) {
  if (!is.character(chosen)) return(positions(chosen, length(design$names), name))
  unknown <- setdiff(chosen, c(design$names, design$terms, "(Intercept)"))
  if (length(unknown) > 0) {
    refuse(name, " names '", unknown[1], "', but the columns are ", toString(design$names, 80))
  }
  as.double(unlist(lapply(chosen, function(one) which(design$names == one | design$terms == one))))
}

# Applies `subset` and `na.action` to the formula's variables and the known parameters together.
# `known` and `subset` are unevaluated, and may name the data's columns, as lm's weights may.
formula_inputs <- function(formula, data, known, subset, na_action, env) {
  if (length(formula) != 3) refuse("the formula needs a response, as in y ~ x")
  known <- lapply(known, eval, data, env)
  count <- nrow(whole_frame(formula, data))
  by_row <- setdiff(names(known)[lengths(known) > 1], "covariance")
  chosen <- eval(subset, data, env)
  frame <- do.call(stats::model.frame, c(
    list(formula, quote(data), subset = chosen, na.action = na_action, drop.unused.levels = TRUE),
    list(.row = seq_len(count)), known[by_row]
  ))
  rows <- frame[["(.row)"]]
  if (anyDuplicated(rows)) refuse("subset repeats a row, but the rows must be independent")
  for (name in by_row) known[[name]] <- frame[[paste0("(", name, ")")]]
  if (!is.null(stats::model.offset(frame))) {
    shared <- if (length(known$offset) == 1) known$offset else 0
    known$offset <- stats::model.offset(frame) + shared
  }
  if (!is.null(known$covariance)) {
    if (!identical(dim(known$covariance), c(count, count))) {
      refuse("covariance must have a row and a column for each of the data's ", count, " rows")
    }
    known$covariance <- known$covariance[rows, rows, drop = FALSE]
  }
  dropped <- length(attr(frame, "na.action"))
  note <- sprintf("Dropped %d of %d rows for missing values.", dropped, dropped + length(rows))
  notes <- if (dropped > 0) c("missing-values" = note)
  list(
    frame = frame, y = stats::model.response(frame), response = names(frame)[1], known = known,
    context = list(rows = rows, dropped = dropped, notes = notes)
  )
}

plain_inputs <- function(y, known) list(y = y, known = known, context = list())

# The arguments that describe the response and its law.
law_arguments <- function(inputs, family, success = NULL) {
  family <- family_name(family)
  known <- inputs$known
  c(
    list(family = family, response = inputs$response),
    response_fields(inputs$y, family, known$trials, success),
    known_parameters(known[names(known) != "trials"])
  )
}

# A trend's x. Dates and times become days from the midnight before the first, in UTC.
days_of <- function(x) if (inherits(x, "Date")) as.double(x) else as.double(as.POSIXct(x)) / 86400

axis_arguments <- function(x, name = "x") {
  if (!inherits(x, c("Date", "POSIXt"))) return(list(x = number_vector(x, "x"), x_name = name))
  origin <- floor(min(days_of(x), na.rm = TRUE))
  list(x = days_from(x, origin), x_name = name, origin_day = origin)
}

days_from <- function(x, origin) {
  if (inherits(x, "Date")) return(as.double(x) - origin)
  (as.double(as.POSIXct(x)) - 86400 * origin) / 86400
}
