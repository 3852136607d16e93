# Tables and formulas as the columns of a model.
#
# A design has `x`, without the intercept; `names`; `terms`, which says whose each column is; and
# `left_out`, the names of the variables that screening took out. One from a table also has its
# `frame` and its `plain` columns, each cut to one row, by which new rows are coded.

is_categorical <- function(column) is.factor(column) || is.character(column)

# One number for each row, which is NA at a gap.
column_codes <- function(column) {
  if (is_categorical(column)) return(as.double(factor(column)) - 1)
  if (!is.numeric(unclass(column)) && !is.logical(column)) return(ifelse(is.na(column), NA, 0))
  if (!is.matrix(column)) return(as.double(column))
  drop(unclass(column) %*% sqrt(seq_len(ncol(column))))
}

columns_argument <- function(columns, count, named = character()) {
  values <- matrix(as.double(unlist(lapply(columns, column_codes), use.names = FALSE)), count)
  levels <- lapply(columns, function(x) if (is_categorical(x)) levels(factor(x)) else character())
  list(
    values = values, names = names(columns), levels = unname(levels),
    named = as.double(which(names(columns) %in% named))
  )
}

# The candidates' names and the rows that stay, and the notes on the rest.
screened <- function(candidates, count, named, required = list(), drop = FALSE, weights = NULL) {
  gaps <- lapply(required, function(values) ifelse(stats::complete.cases(values), 0, NA))
  kept <- run_core("screen", context = list(names = names(candidates)), list(
    rows = count, drop = drop, candidates = columns_argument(candidates, count, named),
    required = columns_argument(gaps, count), weights = number_vector(weights, "weights")
  ))
  list(
    columns = names(candidates)[kept$columns], rows = kept$rows,
    notes = stats::setNames(kept$notes, kept$note_codes)
  )
}

whole_frame <- function(formula, data) stats::model.frame(formula, data, na.action = stats::na.pass)

# The names of the frame's variables that some term uses.
used_variables <- function(frame) {
  uses <- attr(attr(frame, "terms"), "factors")
  if (length(uses) == 0) character() else names(frame)[which(rowSums(uses) > 0)]
}

without_unused_levels <- function(columns) {
  unused <- vapply(columns, function(x) is.factor(x) && !all(levels(x) %in% x), NA)
  if (any(unused)) columns[unused] <- lapply(columns[unused], droplevels)
  columns
}

# The variables that are not `kept` become zeros, and the others have just the levels in use.
ready_frame <- function(frame, kept) {
  idle <- !names(frame) %in% kept
  frame[idle] <- rep(list(numeric(nrow(frame))), sum(idle))
  with_factors(without_unused_levels(frame))
}

# `kept` names the variables that may be used. A term that uses another is left out.
frame_design <- function(frame, kept, sparse) {
  terms <- attr(frame, "terms")
  if (attr(terms, "intercept") == 0) {
    refuse("the formula removes the intercept, but every model has one")
  }
  left_out <- setdiff(used_variables(frame), kept)
  idle <- !names(frame) %in% kept
  x <- model_matrix(terms, frame, sparse)
  uses <- attr(terms, "factors")
  whole <- if (length(uses) > 0) colSums(uses[idle[seq_len(nrow(uses))], , drop = FALSE]) == 0
  columns <- which(attr(x, "assign") %in% which(as.logical(whole)))
  list(
    x = x[, columns, drop = FALSE], names = colnames(x)[columns],
    terms = attr(terms, "term.labels")[attr(x, "assign")[columns]], left_out = left_out,
    frame = structure(first_rows(frame), terms = terms)
  )
}

quoted_names <- function(columns) {
  quoted <- function(name) deparse(as.name(name), backtick = TRUE)
  vapply(names(columns), quoted, "", USE.NAMES = FALSE)
}

# As `~ .` would code them, without the terms object, whose size is the square of their number.
plain_design <- function(columns, count, sparse = FALSE) {
  quoted <- quoted_names(columns)
  parts <- Map(function(column, name, label) {
    if (is.numeric(column) && is.null(dim(column))) {
      return(matrix(as.double(column), dimnames = list(NULL, label)))
    }
    frame <- whole_frame(~., stats::setNames(list2DF(list(column), count), name))
    model_matrix(attr(frame, "terms"), frame, sparse)[, -1, drop = FALSE]
  }, columns, names(columns), quoted)
  x <- side_by_side(unname(parts), count, sparse)
  terms <- rep(quoted, vapply(parts, ncol, 0L))
  list(x = x, names = as.character(colnames(x)), terms = terms)
}

# `frame` holds a formula's variables, and `plain` more columns, each a term by itself.
coded_design <- function(frame, columns, kept, sparse) {
  design <- frame_design(frame, kept, sparse)
  if (is.null(columns)) return(design)
  first <- plain_design(columns, nrow(frame), sparse)
  new <- !design$terms %in% first$terms
  list(
    x = side_by_side(list(first$x, design$x[, new, drop = FALSE]), nrow(frame), sparse),
    names = c(first$names, design$names[new]), terms = c(first$terms, design$terms[new]),
    frame = design$frame, plain = first_rows(columns), left_out = design$left_out
  )
}

# The same from variables as they came, in the layout that suits it.
table_design <- function(frame, plain, kept) {
  frame <- ready_frame(frame, kept)
  columns <- if (length(plain) > 0) {
    with_factors(without_unused_levels(plain[names(plain) %in% kept]))
  }
  sparse <- suits_sparse(c(columns, frame), nrow(frame), function(rows) {
    some <- if (!is.null(columns)) lapply(columns, take_rows, rows)
    coded_design(frame[rows, , drop = FALSE], some, kept, FALSE)$x
  })
  design <- coded_design(frame, columns, kept, sparse)
  design$left_out <- union(setdiff(as.character(names(plain)), kept), design$left_out)
  design
}

# For rows that are already settled. The design gains `notes`.
screened_design <- function(frame, plain = list(), named = character()) {
  candidates <- c(plain, as.list(frame)[setdiff(used_variables(frame), names(plain))])
  kept <- screened(candidates, nrow(frame), named)
  c(table_design(frame, plain, kept$columns), kept["notes"])
}

matrix_design <- function(x, name, named = NULL) {
  if (is.null(x)) return(NULL)
  if (is.data.frame(x)) {
    if (anyDuplicated(names(x))) {
      refuse(name, " has two columns named '", names(x)[anyDuplicated(names(x))], "'. Rename one")
    }
    return(screened_design(whole_frame(~1, x), as.list(x), as.character(named)))
  }
  values <- x
  if (!stays_sparse(x)) {
    if (inherits(x, "Matrix") || is.null(dim(x))) x <- as.matrix(x)
    values <- numbers(x, name)
    colnames(values) <- colnames(x)
  }
  names <- colnames(x) %||% sprintf("x%d", seq_len(ncol(x)))
  list(x = values, names = names, terms = names)
}

# For the commands that read single cells of it.
dense_design <- function(...) {
  design <- matrix_design(...)
  if (is_sparse(design$x)) design$x <- as.matrix(design$x)
  design
}

# From names of columns or of terms, from positions, or from a logical vector.
design_columns <- function(chosen, design, name) {
  if (!is.character(chosen)) return(positions(chosen, length(design$names), name))
  bare <- function(labels) gsub("`", "", labels, fixed = TRUE)
  names <- bare(design$names)
  terms <- bare(design$terms)
  unknown <- setdiff(bare(chosen), c(names, terms, design$left_out, "(Intercept)"))
  if (length(unknown) > 0) {
    refuse(name, " names '", unknown[1], "', but the columns are ", toString(design$names, 80))
  }
  as.double(unlist(lapply(bare(chosen), function(one) which(names == one | terms == one))))
}
