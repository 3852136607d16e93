# Whether a table's terms are held dense or sparse. The library decides.

layout_for <- function(rows, columns, nonzeros = 0) {
  call_core("layout", lapply(list(rows = rows, columns = columns, nonzeros = nonzeros), as.double))
}

# What a user's own code is given.
shown_predictors <- function(x) {
  if (is_sparse(x) && layout_for(nrow(x), ncol(x))$dense_copy) as.matrix(x) else x
}

# A few rows from all through a table, or all the rows of a small one.
probe_rows <- function(count) unique(round(seq(1, count, length.out = min(count, 250))))

with_factors <- function(columns) {
  text <- vapply(columns, is.character, NA)
  if (any(text)) columns[text] <- lapply(columns[text], factor)
  columns
}

# Whether the matrix that `code` makes from some of the rows of `columns` suits sparse columns.
suits_sparse <- function(columns, count, code) {
  if (count <= 250 || !any(vapply(columns, is.factor, NA))) return(FALSE)
  if (any(vapply(columns, anyNA, NA))) return(FALSE)
  probe <- code(probe_rows(count))
  nonzeros <- round(sum(is.na(probe) | probe != 0) / nrow(probe) * count)
  layout_for(count, ncol(probe), nonzeros)$sparse && requireNamespace("Matrix", quietly = TRUE)
}

# Matrix names some columns in its own way, and cannot code every kind of variable. So the names
# come from a few rows as stats codes them, and the values in those rows must agree.
model_matrix <- function(terms, frame, sparse) {
  if (!sparse) return(stats::model.matrix(terms, frame))
  rows <- probe_rows(nrow(frame))
  probe <- stats::model.matrix(terms, frame[rows, , drop = FALSE])
  x <- tryCatch(
    Matrix::sparse.model.matrix(terms, frame, row.names = FALSE),
    error = function(error) NULL
  )
  agrees <- !is.null(x) && ncol(x) == ncol(probe) &&
    isTRUE(all.equal(as.vector(x[rows, ]), as.vector(probe), tolerance = 1e-14))
  if (!agrees) return(stats::model.matrix(terms, frame))
  colnames(x) <- colnames(probe)
  structure(x, assign = attr(probe, "assign"))
}

side_by_side <- function(parts, count, sparse) {
  if (!sparse || length(parts) == 0) return(do.call(cbind, c(list(matrix(0, count, 0)), parts)))
  names <- unlist(lapply(parts, colnames))
  parts <- lapply(parts, function(x) {
    methods::as(methods::as(x, "CsparseMatrix"), "generalMatrix")
  })
  slots <- function(name) unlist(lapply(parts, methods::slot, name))
  lengths <- unlist(lapply(parts, function(x) diff(x@p)))
  methods::new(
    "dgCMatrix",
    i = slots("i"), p = c(0L, cumsum(lengths)), x = slots("x"),
    Dim = as.integer(c(count, length(lengths))), Dimnames = list(NULL, names)
  )
}
