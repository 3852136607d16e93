# The predictors of pieces, which the analyst may have edited while exploring.

# `pieces$data` as it now stands, without the selection piece.
explored_table <- function(pieces) {
  table <- pieces$data
  before <- pieces$sealed$candidates
  if (is.null(table)) return(before)
  name <- pieces$sealed$selection_name %||% setdiff(names(table), names(before))[1]
  in_order <- if (name %in% names(table)) {
    isTRUE(all.equal(as.vector(table[[name]]), as.vector(pieces$selection)))
  } else {
    identical(row.names(table), row.names(before))
  }
  if (!in_order) {
    refuse(
      "pieces$data no longer has the split's rows and selection piece. Its rows must keep their ",
      "order, and '", name, "' its values. Add or change other columns only"
    )
  }
  table[setdiff(names(table), name)]
}

# The split's own design. An edit that it cannot follow is refused.
split_design <- function(pieces) {
  design <- pieces$sealed$design
  if (is.null(design)) refuse("predictors is missing, and the split was made without any")
  design$notes <- NULL
  before <- pieces$sealed$candidates
  shared <- intersect(names(pieces$data), intersect(names(before), pieces$sealed$variables))
  same <- mapply(identical, as.list(pieces$data)[shared], as.list(before)[shared])
  if (!all(as.logical(same))) {
    refuse(
      "pieces$data has changed in '", shared[!same][1], "' since the split. To use the change, ",
      "give model as a formula, or pass the table as predictors"
    )
  }
  shown <- pieces$sealed$shown %||% design$x
  if (is.null(pieces$predictors) || identical(pieces$predictors, shown)) return(design)
  matrix_design(pieces$predictors, "pieces$predictors")
}

check_left_side <- function(model, pieces) {
  if (length(model) < 3) return()
  side <- deparse1(model[[2]])
  names <- c(pieces$sealed$labels$response, pieces$sealed$selection_name)
  if (side %in% names || (length(names) == 0 && is.name(model[[2]]))) return()
  refuse(
    "model has ", side, " on its left, but the response was fixed by the split. Write ~ ",
    deparse1(model[[3]]), ", or split ", side, " itself"
  )
}

# A variable that the table lacks could be the unsplit response, so it is refused.
model_design <- function(model, pieces, predictors) {
  check_left_side(model, pieces)
  table <- if (is.null(predictors)) explored_table(pieces) else as.data.frame(predictors)
  table <- table %||% as.data.frame(pieces$predictors)
  model <- without_special_terms(model[c(1, length(model))], table)$formula
  lacking <- setdiff(all.vars(model), c(names(table), "."))
  count <- NROW(pieces$selection)
  lacking <- Filter(function(name) NROW(get0(name, environment(model))) %in% c(0, count), lacking)
  if (length(lacking) > 0) {
    refuse("model uses '", lacking[1], "', which is not a predictor. Pass it in predictors")
  }
  if (ncol(table) == 0) table <- list2DF(nrow = count)
  frame <- whole_frame(model, table)
  named <- setdiff(names(frame), setdiff(names(table), all.vars(model)))
  c(
    screened_design(frame, named = named),
    list(offset = stats::model.offset(frame), pooled = pooled_calls(frame, table))
  )
}
