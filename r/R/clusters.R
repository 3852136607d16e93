# Clusters and weights, which make a regression take its noise from the residuals.

cluster_codes <- function(labels, context) {
  if (is.null(labels)) return(NULL)
  if (!is.atomic(labels) || length(labels) < 2) refuse("cluster must hold one label for each row")
  if (inherits(labels, "integer64")) labels <- as.character(labels)
  if (anyNA(labels)) {
    row <- user_rows(which(is.na(labels))[1], context)
    refuse("cluster, row ", row, ": the label is missing", class = "fission_data_error")
  }
  as.double(match(labels, unique(labels)))
}

# Elsewhere school + year asks for two kinds of cluster, but here it would be their sum.
check_one_way <- function(cluster) {
  joined <- function(call) {
    name <- called_name(call)
    if (is.name(call) || name %in% c("$", "[[")) return(deparse1(call))
    if (!name %in% c("+", "*", "/", "|", "&", "(", "list", "cbind")) return(NA)
    unlist(lapply(as.list(call)[-1], joined))
  }
  columns <- if (is.call(cluster)) joined(cluster)
  if (length(columns) < 2 || anyNA(columns)) return(cluster)
  refuse(
    "cluster = ", deparse1(cluster), " is not supported, since each row has one cluster. Give the ",
    "widest grouping, as in cluster = ", columns[1], ", or for a cluster of each combination ",
    "cluster = interaction(", toString(columns), ")"
  )
}

# cluster = "id" and cluster = ~id both mean cluster = id, and likewise for weights.
name_columns <- function(known, data, env) {
  for (role in intersect(names(known), c("cluster", "weights"))) {
    value <- eval(known[[role]], data, env)
    named <- if (inherits(value, "formula")) as.list(value)[-1] else column_names(value, data)
    if (length(named) == 0) next
    if (length(named) > 1 || !is.name(named[[1]])) {
      refuse(role, " must name one column, as in ", role, " = id")
    }
    known[[role]] <- named[[1]]
  }
  known
}

# Longer text is a label for each row.
column_names <- function(value, data) {
  naming <- is.character(value) && length(value) <= 3
  if (naming && (length(value) == 1 || all(value %in% names(data)))) lapply(value, as.name)
}

# A dot does not stand for the columns of clusters and weights.
without_roles <- function(formula, data, known) {
  if (!"." %in% all.vars(formula)) return(formula)
  roles <- Filter(is.name, known[intersect(names(known), c("cluster", "weights"))])
  columns <- intersect(vapply(roles, as.character, ""), names(data))
  for (name in setdiff(columns, all.vars(formula))) {
    formula[[3]] <- call("-", formula[[3]], as.name(name))
  }
  formula
}

# For inputs that come without a formula.
without_zero_weights <- function(inputs) {
  count <- NROW(inputs$y)
  weights <- inputs$known$weights
  if (length(weights) != count || nrow(inputs$design$x) != count) return(inputs)
  kept <- screened(list(), count, character(), weights = weights)
  by_row <- lengths(inputs$known) == count
  inputs$known[by_row] <- lapply(inputs$known[by_row], take_rows, kept$rows)
  inputs$y <- take_rows(inputs$y, kept$rows)
  inputs$design$x <- take_rows(inputs$design$x, kept$rows)
  inputs$design$frame <- take_rows(inputs$design$frame, kept$rows)
  inputs$context <- list(
    rows = kept$rows, dropped = count - length(kept$rows),
    notes = c(inputs$context$notes, kept$notes)
  )
  inputs
}
