# What a result keeps of its design, and new rows coded as the fit's own were.

# The values that a formula takes from a function's frame. That frame may hold the whole data, and
# differs from call to call, so the result does not keep it.
local_values <- function(calls, env, count) {
  names <- Filter(function(name) {
    NROW(get0(name, env)) != count && !identical(get0(name, env), get0(name, topenv(env)))
  }, unique(unlist(lapply(calls, all.names))))
  mget(as.character(names), env, inherits = TRUE)
}

# Release 0.2 saved one row of each variable, with every level, and the names of the columns.
released_coding <- function(frame, plain, names, count) {
  frame <- structure(frame, class = "data.frame", row.names = 1L)
  design <- table_design(frame, plain, c(names(frame), names(plain)), every_level = TRUE)
  design$frame <- NULL
  model_coding(design, match(names, design$names), count)
}

current_coding <- function(coding) {
  if (is.null(coding[["formula_terms"]])) return(coding)
  frame <- structure(coding$frame, terms = coding$formula_terms)
  replace(released_coding(frame, coding$plain, coding$names, 0), "locals", coding["locals"])
}

# The design, cut down to the terms that have some of these columns.
model_coding <- function(design, columns, count = nrow(design$x)) {
  names <- design$names[columns]
  whole <- design[["coding"]]
  if (is.null(whole)) {
    if (!is.null(design$frame)) return(released_coding(design$frame, design$plain, names, count))
    return(list(names = names, terms = unique(names), columns = columns, count = ncol(design$x)))
  }
  chosen <- sort(unique(whole$origins[columns]))
  theirs <- which(whole$origins %in% chosen)
  used <- sort(unique(unlist(lapply(whole$terms[chosen], `[[`, "variables"))))
  structures <- lapply(whole$terms[chosen], function(term) {
    replace(term, "variables", list(as.double(match(term$variables, used))))
  })
  frame <- design$frame[c(used, length(whole$variables) + seq_along(whole$offsets))]
  list(
    names = names, terms = unique(design$terms[theirs]), columns = match(columns, theirs),
    origins = match(whole$origins[theirs], chosen), structures = structures,
    variables = whole$variables[used], calls = whole$calls[used], offsets = whole$offsets,
    env = topenv(whole$env),
    locals = local_values(c(whole$calls[used], whole$offsets), whole$env, count),
    frame = frame, pooled = intersect(design[["pooled"]], names(frame))
  )
}

check_columns <- function(needed, newdata) {
  lacking <- setdiff(needed, names(newdata))
  if (length(lacking) > 0) refuse("newdata has no column '", lacking[1], "', which the model uses")
}

new_values <- function(call, newdata, env) {
  constant <- function(name) exists(name, env) && !is.function(get(name, env))
  needed <- if (is.name(call)) all.vars(call) else Filter(Negate(constant), all.vars(call))
  if (is.name(call)) check_columns(needed, newdata)
  # The fit has kept the contrasts, which C() could not set on one row.
  if (called_name(call) == "C") return(new_values(match.call(stats::C, call)$object, newdata, env))
  # A function's name may be an argument, as in sapply(x, sqrt), so only a failure shows a lack.
  values <- withCallingHandlers(
    eval(call, newdata, env),
    error = function(error) check_columns(needed, newdata)
  )
  if (NROW(values) != nrow(newdata)) check_columns(all.vars(call), newdata)
  values
}

# A vector is one row, unless the fit had a single predictor.
as_rows <- function(newdata, count) {
  newdata <- plain_columns(plain_values(newdata))
  x <- if (is.null(dim(newdata)) && count > 1) t(newdata) else newdata
  if (stays_sparse(x) || is.data.frame(x)) x else as.matrix(x)
}

new_matrix <- function(coding, newdata) {
  x <- as_rows(newdata, coding$count)
  by_name <- !is.null(colnames(x)) && all(coding$names %in% colnames(x))
  if (!by_name && ncol(x) != coding$count) {
    refuse("newdata has ", ncol(x), " columns, but the fit's predictors had ", coding$count)
  }
  unnamed <- identical(coding$names, sprintf("x%d", coding$columns))
  if (!by_name && !unnamed && !is.null(colnames(x))) check_columns(coding$names, as.data.frame(x))
  list(x = numbers(x[, if (by_name) coding$names else coding$columns, drop = FALSE], "newdata"))
}

new_rows <- function(coding, newdata) {
  coding <- current_coding(coding)
  if (!is.null(coding[["count"]])) return(new_matrix(coding, newdata))
  newdata <- plain_columns(as.data.frame(newdata, optional = TRUE))
  env <- list2env(coding$locals, parent = coding$env)
  values <- Map(function(variable, call) {
    typed_column(new_values(call, newdata, env), variable$name, length(variable$levels) > 0)
  }, coding$variables, coding$calls)
  coded <- call_core("new_rows", list(
    variables = coding$variables, terms = coding$structures, columns = as.double(coding$columns),
    rows = as.double(nrow(newdata)), values = values, pooled = as.list(coding[["pooled"]])
  ))
  offsets <- lapply(lapply(coding$offsets, new_values, newdata, env), numbers, "offset")
  list(x = coded$x, offset = Reduce(`+`, offsets))
}
