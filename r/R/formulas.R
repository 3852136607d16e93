# A formula and its data, as a response, its known parameters and a design.

# What a generic dispatches on: the formula, if it is named or follows piped data.
leading_argument <- function(x, ...) {
  names <- ...names() %||% character(...length())
  if ("formula" %in% names) return(...elt(match("formula", names)))
  second <- if (is.data.frame(x)) match(TRUE, names %in% c("", NA)) else NA
  if (!is.na(second) && inherits(...elt(second), "formula")) ...elt(second) else x
}

# The names that the formula takes away and uses nowhere else, as pct in y ~ . - pct.
removed_variables <- function(formula) {
  parts <- function(side, sign) {
    operator <- if (is.call(side)) deparse(side[[1]])[1] else ""
    if (!operator %in% c("+", "-", "(")) return(if (sign > 0 || is.name(side)) {
      stats::setNames(rep(sign, length(all.vars(side))), all.vars(side))
    })
    signs <- if (operator == "-") c(if (length(side) == 3) sign, -sign) else sign
    unlist(unname(Map(parts, as.list(side)[-1], signs)))
  }
  signs <- parts(formula[[length(formula)]], 1)
  setdiff(names(signs)[signs < 0], names(signs)[signs > 0])
}

# R's terms cannot hold tens of thousands of columns, so a wide table's leading dot is taken out of
# the formula, and its columns are returned as `plain`.
without_wide_dot <- function(formula, data) {
  first_is_one <- function(side) {
    if (identical(side, quote(.))) return(1)
    sum_like <- is.call(side) && length(side) == 3 && deparse(side[[1]])[1] %in% c("+", "-")
    if (sum_like) side[[2]] <- first_is_one(side[[2]])
    side
  }
  if (!is.data.frame(data) || ncol(data) <= 1000) return(list(formula = formula))
  narrow <- formula
  narrow[[3]] <- first_is_one(formula[[3]])
  if (identical(narrow, formula) || "." %in% all.vars(narrow)) return(list(formula = formula))
  dotted <- setdiff(names(data), c(all.vars(formula[[2]]), removed_variables(formula)))
  list(formula = narrow, plain = as.list(data)[dotted])
}

take_rows <- function(column, rows) {
  if (is.null(dim(column))) column[rows] else column[rows, , drop = FALSE]
}

drops_rows <- function(na_action) {
  identical(na_action, stats::na.omit) || identical(na_action, stats::na.exclude)
}

# Screens the frame's variables, and then applies `na_action` to those that stay.
complete_rows <- function(frame, plain, named, na_action, predictors) {
  na_action <- if (is.null(na_action)) stats::na.pass else match.fun(na_action)
  used <- setdiff(used_variables(frame), names(plain))
  extras <- which(startsWith(names(frame), "(") & !names(frame) %in% used)
  required <- as.list(frame)[c(1, attr(attr(frame, "terms"), "offset"), extras)]
  candidates <- c(plain, as.list(frame)[used])
  if (!predictors) required <- c(required, candidates)
  kept <- screened(
    candidates[predictors], nrow(frame), named, required, drops_rows(na_action),
    frame[["(weights)"]]
  )
  if (drops_rows(na_action)) return(kept)
  staying <- lapply(c(required, candidates[kept$columns]), take_rows, kept$rows)
  staying$.at <- kept$rows
  left <- na_action(structure(staying, class = "data.frame", row.names = kept$rows))
  dropped <- length(kept$rows) - nrow(left)
  if (dropped > 0) {
    note <- sprintf("Dropped %d of %d rows for missing values.", dropped, nrow(frame))
    kept$notes["missing-values"] <- note
  }
  replace(kept, "rows", list(left$.at))
}

# Applies `subset` and `na.action` to the formula's variables and the known parameters together.
# `known` and `subset` are unevaluated, and may name the data's columns, as lm's weights may.
# Without `predictors`, the right side is no design, and is never left out.
formula_inputs <- function(formula, data, known, subset, na_action, env, named = NULL,
                           predictors = TRUE, may_cluster = FALSE) {
  if (inherits(data, "formula")) {
    # A pipe puts the data first.
    return(formula_inputs(
      data, formula, known, subset, na_action, env, named, predictors, may_cluster
    ))
  }
  if (length(formula) != 3) refuse("the formula needs a response, as in y ~ x")
  outside <- setdiff(all.vars(formula), if (is.list(data)) names(data))
  environment(formula) <- plain_environment(environment(formula) %||% env, outside)
  data <- if (is.environment(data)) plain_environment(data, outside) else plain_columns(data)
  unclustered <- is.null(eval(check_one_way(known[["cluster"]]), data, env))
  special <- without_special_terms(formula, data, may_cluster & unclustered)
  if (!is.null(special$cluster)) known$cluster <- check_one_way(special$cluster)
  known <- name_columns(known, data, env)
  formula <- without_roles(special$formula, data, known)
  known <- lapply(known, eval, data, env)
  model <- without_wide_dot(formula, data)
  whole <- whole_frame(model$formula, data)
  count <- nrow(whole)
  pooled <- if (predictors) pooled_calls(whole, data)
  rm(whole)
  by_row <- setdiff(names(known)[lengths(known) > 1], "covariance")
  frame <- plain_columns(do.call(stats::model.frame, c(
    list(model$formula, quote(data), subset = eval(subset, data, env), na.action = stats::na.pass),
    list(.row = seq_len(count)), known[by_row]
  )))
  plain <- lapply(model$plain, take_rows, frame[["(.row)"]])
  dotted <- if ("." %in% all.vars(formula)) setdiff(names(data), all.vars(formula))
  named <- c(setdiff(names(frame), dotted), as.character(named))
  kept <- complete_rows(frame, plain, named, na_action, predictors)
  dropped <- nrow(frame) - length(kept$rows)
  excluding <- identical(match.fun(na_action %||% stats::na.pass), stats::na.exclude)
  padded_rows <- if (excluding) frame[["(.row)"]]
  if (!identical(kept$rows, seq_len(nrow(frame)))) {
    frame <- frame[kept$rows, , drop = FALSE]
    plain <- lapply(plain, take_rows, kept$rows)
  }
  rows <- frame[["(.row)"]]
  if (anyDuplicated(rows)) refuse("subset repeats a row, but the rows must be independent")
  for (name in by_row) known[[name]] <- frame[[paste0("(", name, ")")]]
  design <- if (predictors) c(table_design(frame, plain, kept$columns), list(pooled = pooled))
  context <- list(rows = rows, dropped = dropped, notes = c(kept$notes, design$notes))
  context$padded_rows <- padded_rows
  list(
    formula = formula, data = data,
    frame = frame, y = stats::model.response(frame), response = names(frame)[1],
    known = known_in_rows(known, stats::model.offset(frame), rows, count),
    design = design, context = context
  )
}

known_in_rows <- function(known, offset, rows, count) {
  if (!is.null(offset)) known$offset <- offset + if (length(known$offset) == 1) known$offset else 0
  if (is.null(known$covariance)) return(known)
  if (!identical(dim(known$covariance), c(count, count))) {
    refuse("covariance must have a row and a column for each of the data's ", count, " rows")
  }
  known$covariance <- known$covariance[rows, rows, drop = FALSE]
  known
}

plain_inputs <- function(y, known, design = NULL) {
  list(y = plain_values(y), known = plain_columns(known), design = design,
       context = list(notes = design$notes))
}
