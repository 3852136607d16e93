# Whole terms: their labels on the way in, and their joint tests on the way out.

# `whole_terms` is TRUE, FALSE, or a label for each column.
term_arguments <- function(whole_terms, design) {
  if (is.logical(whole_terms)) {
    # Pieces that release 0.2 saved have only their terms' labels.
    released <- is.null(design$structure) && !is.null(design$frame) && length(design$terms) > 0
    labels <- if (released) as.list(design$terms)
    return(list(whole_terms = whole_terms, terms = design$structure, term_labels = labels))
  }
  if (anyNA(whole_terms)) refuse("whole_terms lacks a label. Give one for each column")
  list(whole_terms = TRUE, term_labels = as.list(as.character(whole_terms)))
}

term_test_table <- function(records) {
  if (is.null(records)) return(NULL)
  kinds <- list(term = "", df = 0, denominator_df = 0, statistic = 0, p_value = 0)
  as.data.frame(Map(function(name, kind) vapply(records, `[[`, kind, name), names(kinds), kinds))
}

# A small sparse matrix costs nothing to make dense.
stays_sparse <- function(x) inherits(x, "dgCMatrix") && prod(dim(x)) > 1e6

layout_for <- function(rows, columns) {
  call_core("layout", list(rows = as.double(rows), columns = as.double(columns)))
}

# What a user's own code is given.
shown_predictors <- function(x) {
  if (is_sparse(x) && layout_for(nrow(x), ncol(x))$dense_copy) as.matrix(x) else x
}
