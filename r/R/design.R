# Tables and formulas as the columns of a model.
#
# A design has `x`, without the intercept; `names`; `terms`, which says whose each column is; and
# `left_out`, the names of the variables that screening took out. One from a table also has the
# `frame` of its variables, their `coding`, and the `structure` of its terms as the core gave it.
# One from a formula has the names of its `pooled_calls`.

# The candidates' names and the rows that stay, and the notes on the rest.
screened <- function(candidates, count, named, required = list(), drop = FALSE, weights = NULL) {
  gaps <- lapply(required, function(values) {
    absent <- is.na(values)
    ifelse(if (is.matrix(absent)) rowSums(absent) > 0 else as.vector(absent), NA, 0)
  })
  kept <- run_core("screen", context = list(names = names(candidates)), list(
    rows = count, drop = drop, candidates = typed_columns(candidates),
    named = as.double(which(names(candidates) %in% named)), required = typed_columns(gaps),
    weights = number_vector(weights, "weights")
  ))
  list(
    columns = names(candidates)[kept$columns], rows = kept$rows,
    notes = stats::setNames(kept$notes, kept$note_codes)
  )
}

whole_frame <- function(formula, data) {
  plain_columns(stats::model.frame(formula, plain_columns(data), na.action = stats::na.pass))
}

# The names of the frame's variables that some term uses.
used_variables <- function(frame) {
  uses <- attr(attr(frame, "terms"), "factors")
  if (length(uses) == 0) character() else names(frame)[which(rowSums(uses) > 0)]
}

quoted_names <- function(columns) {
  names <- as.character(names(columns))
  odd <- names != make.names(names)
  quoted <- function(name) deparse(as.name(name), backtick = TRUE)
  replace(names, odd, vapply(names[odd], quoted, ""))
}

# A factor's own contrasts or the option's, unless they are the usual 0/1 columns.
unusual_contrasts <- function(labels, name, every_level) {
  if (!every_level && any(tabulate(labels, nlevels(labels)) == 0)) {
    if (!is.null(attr(labels, "contrasts"))) {
      warn("contrasts-dropped", paste0(
        "'", name, "' loses its contrasts, since some level has no row. Call droplevels, and then ",
        "set them again."
      ))
    }
    labels <- droplevels(labels)
  }
  rule <- attr(labels, "contrasts") %||% getOption("contrasts")[[1 + is.ordered(labels)]]
  if (identical(rule, "contr.treatment")) return(NULL)
  weights <- numbers(as.matrix(stats::contrasts(labels)), "contrasts")
  suffixes <- colnames(stats::contrasts(labels)) %||% seq_len(ncol(weights))
  list(names = paste0(name, suffixes), weights = weights)
}

# A typed column with what else the core needs to code it as lm would.
design_variable <- function(values, name, every_level) {
  if (is.logical(values) && is.null(dim(values))) {
    values <- factor(values, c(FALSE, TRUE))
    every_level <- TRUE
  }
  text <- is.character(values)
  variable <- typed_column(if (text) values <- as_factor(values) else values, name)
  if (NCOL(values) > 1) variable$basis <- paste0(name, colnames(values) %||% seq_len(ncol(values)))
  if (!is.factor(values)) return(variable)
  variable$order <- if (every_level) "fixed" else if (text) "language"
  variable$contrasts <- unusual_contrasts(values, name, every_level)
  variable
}

# R's code for each variable in each term, without the terms that use a variable that is not `kept`.
usable_terms <- function(frame, kept) {
  terms <- attr(frame, "terms")
  if (attr(terms, "intercept") == 0) {
    refuse("the formula removes the intercept, but every model has one")
  }
  uses <- attr(terms, "factors")
  if (length(uses) == 0) return(matrix(0, 0, 0))
  if (attr(terms, "response") == 1 && rownames(uses)[1] %in% colnames(uses)) {
    warn("response-as-predictor", "Left out the response, which is on the formula's right too.")
    uses <- uses[, colnames(uses) != rownames(uses)[1], drop = FALSE]
  }
  uses[, colSums(uses[!names(frame)[seq_len(nrow(uses))] %in% kept, , drop = FALSE]) == 0,
    drop = FALSE
  ]
}

# `frame` holds a formula's variables, and `plain` more columns, each a term by itself. R's terms
# could not hold tens of thousands of those. `kept` names the variables that may be used.
table_design <- function(frame, plain, kept, every_level = FALSE) {
  terms <- attr(frame, "terms")
  left_out <- setdiff(c(names(plain), used_variables(frame)), kept)
  plain <- plain[names(plain) %in% kept]
  singles <- quoted_names(plain)
  uses <- usable_terms(frame, kept)
  uses <- uses[, !colnames(uses) %in% singles, drop = FALSE]
  own <- which(rowSums(uses) > 0 & !rownames(uses) %in% singles)
  names <- c(singles, rownames(uses)[own])
  columns <- c(plain, as.list(frame)[own])
  variables <- unname(Map(design_variable, columns, names, rep(every_level, length(names))))
  places <- as.double(match(rownames(uses), names))
  structures <- c(
    lapply(as.double(seq_along(singles)), function(k) list(variables = k, uses = 1)),
    lapply(seq_len(ncol(uses)), function(k) {
      list(variables = places[uses[, k] > 0], uses = as.double(uses[uses[, k] > 0, k]))
    })
  )
  factors <- any(vapply(columns, function(x) is.factor(x) || is.character(x), NA))
  made <- call_core("design", list(
    rows = as.double(nrow(frame)), variables = variables, terms = structures, naming = "r",
    sparse = factors && nzchar(system.file(package = "Matrix"))
  ))
  if (is.list(made$x)) {
    loadNamespace("Matrix")
    made$x <- methods::new("dgCMatrix", i = made$x$indices, p = made$x$offsets, x = made$x$values,
                           Dim = c(nrow(frame), length(made$names)))
  }
  labelled <- (length(plain) == 0 || factors) && !is_sparse(made$x)
  dimnames(made$x) <- list(if (labelled) row.names(frame), made$names)
  fitted <- Map(function(variable, levels) {
    c(variable[!names(variable) %in% c("values", "levels", "order")], list(levels = levels))
  }, variables, made$levels)
  calls <- as.list(attr(terms, "predvars"))[-1]
  offsets <- attr(terms, "offset")
  list(
    x = made$x, names = made$names, terms = c(singles, colnames(uses))[made$origins],
    left_out = left_out, structure = made$terms,
    notes = stats::setNames(made$notes, made$note_codes),
    frame = structure(
      c(columns, as.list(frame)[offsets]),
      class = "data.frame", row.names = attr(frame, "row.names")
    ),
    coding = list(
      variables = fitted, terms = structures, origins = made$origins, env = environment(terms),
      calls = c(lapply(names(plain), as.name), calls[own]), offsets = calls[offsets]
    )
  )
}

# For rows that are already settled.
screened_design <- function(frame, plain = list(), named = character()) {
  candidates <- c(plain, as.list(frame)[setdiff(used_variables(frame), names(plain))])
  kept <- screened(candidates, nrow(frame), named)
  design <- table_design(frame, plain, kept$columns)
  replace(design, "notes", list(c(kept$notes, design$notes)))
}

matrix_design <- function(x, name, named = NULL) {
  if (is.null(x)) return(NULL)
  if (is.data.frame(x)) {
    if (anyDuplicated(names(x))) {
      refuse(name, " has two columns named '", names(x)[anyDuplicated(names(x))], "'. Rename one")
    }
    return(screened_design(whole_frame(~1, x), as.list(plain_columns(x)), as.character(named)))
  }
  values <- x
  if (!stays_sparse(x)) {
    x <- plain_values(x)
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
