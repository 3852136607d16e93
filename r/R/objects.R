# Bioconductor's and Seurat's objects: their counts, and folds with nothing else made from them.

marks_key <- "fission_seed_marks"

is_experiment <- function(x) isS4(x) && methods::is(x, "SummarizedExperiment")
is_seurat <- function(x) isS4(x) && methods::is(x, "Seurat")

chosen_assays <- function(layer, known, usual) {
  layer <- layer %||% if (usual %in% known) usual else if (length(known) == 1) known
  if (length(layer) == 0 || !all(layer %in% known) || anyDuplicated(layer)) {
    refuse("layer must name one or more of the assays, each once: ", toString(known))
  }
  stats::setNames(layer, layer)
}

experiment_layers <- function(x, layer) {
  if (is.null(SummarizedExperiment::assayNames(x))) refuse("x has no named assay. Name one counts")
  lapply(chosen_assays(layer, SummarizedExperiment::assayNames(x), "counts"), function(name) {
    counts <- SummarizedExperiment::assay(x, name)
    if (methods::is(counts, "DelayedArray")) counts <- methods::as(counts, "CsparseMatrix")
    list(
      counts = compressed(counts), marks = x@metadata[[marks_key]],
      genes = SummarizedExperiment::rowData(x), cells = SummarizedExperiment::colData(x)
    )
  })
}

seurat_layers <- function(x, layer) {
  lapply(chosen_assays(layer, names(x@assays), "RNA"), function(name) {
    assay <- x@assays[[name]]
    counts <- if (methods::.hasSlot(assay, "counts")) assay@counts else assay["counts"]
    if (!identical(colnames(counts), colnames(x))) {
      refuse("the assay ", name, " lacks counts for some cells. Add them, or call JoinLayers()")
    }
    list(
      counts = compressed(counts), marks = x@misc[[marks_key]], genes = assay[[]],
      cells = x@meta.data
    )
  })
}

count_layers <- function(x, layer, genes) {
  if (!is_experiment(x) && !is_seurat(x)) {
    if (!is.null(layer)) refuse("layer belongs to a SingleCellExperiment or a Seurat object")
    return(list(list(counts = compressed(if (is.data.frame(x)) data_matrix(x, "x") else x))))
  }
  if (!identical(genes, "rows")) refuse("genes must be \"rows\" for this object")
  layers <- if (is_seurat(x)) seurat_layers(x, layer) else experiment_layers(x, layer)
  if (length(layers) > 1) for (name in names(layers)) layers[[name]]$name <- name
  layers
}

# Which columns of each table a fold may keep, and the notes that say so. `lines` has "rows" for a
# table of genes and "columns" for one of cells.
fold_contents <- function(layers, tables, lines, left_out) {
  annotations <- unlist(unname(Map(function(table, frame, along) {
    lapply(names(table), function(name) {
      column <- table[[name]]
      plain <- is.numeric(column) && is.null(dim(column))
      list(frame = frame, name = name, lines = along, values = if (plain) as.double(column))
    })
  }, tables, names(tables), lines)), recursive = FALSE)
  matrices <- lapply(unname(layers), function(one) {
    x <- one$counts
    list(counts = counts_argument(x, FALSE), rows = nrow(x), columns = ncol(x))
  })
  found <- run_core("fold_contents", list(
    annotations = annotations, matrices = matrices, left_out = if (length(left_out) > 0) left_out
  ))
  of_table <- factor(rep(seq_along(tables), vapply(tables, ncol, 0L)), seq_along(tables))
  keep <- split(found$keep == 1, of_table)
  list(
    tables = Map(function(table, kept) table[, kept, drop = FALSE], tables, keep),
    notes = if (length(found$notes) > 0) found[c("notes", "note_codes")]
  )
}

parts_of <- function(where, names) sprintf("%s/%s", where, as.character(names))

experiment_source <- function(x, layers) {
  single_cell <- methods::is(x, "SingleCellExperiment")
  left_out <- c(
    parts_of("assays", setdiff(SummarizedExperiment::assayNames(x), names(layers))),
    parts_of("metadata", setdiff(names(x@metadata), marks_key)),
    if (single_cell) parts_of("reducedDims", SingleCellExperiment::reducedDimNames(x)),
    if (single_cell) parts_of("altExps", SingleCellExperiment::altExpNames(x))
  )
  tables <- list(colData = layers[[1]]$cells, rowData = layers[[1]]$genes)
  kept <- fold_contents(layers, tables, c("columns", "rows"), left_out)
  make <- SummarizedExperiment::SummarizedExperiment
  if (single_cell) make <- SingleCellExperiment::SingleCellExperiment
  list(layers = layers, notes = kept$notes, fold = function(matrices, marks) {
    if (length(matrices) == 1) names(matrices) <- "counts"
    parts <- list(matrices, colData = kept$tables$colData)
    if (methods::is(x, "RangedSummarizedExperiment")) {
      parts$rowRanges <- SummarizedExperiment::rowRanges(x)
    }
    fold <- do.call(make, parts)
    SummarizedExperiment::rowData(fold) <- kept$tables$rowData
    fold@metadata[[marks_key]] <- marks
    fold
  })
}

seurat_source <- function(x, layers) {
  left_out <- c(
    parts_of("assays", setdiff(names(x@assays), names(layers))),
    parts_of("reductions", names(x@reductions)), parts_of("graphs", names(x@graphs)),
    parts_of("neighbors", names(x@neighbors)), parts_of("misc", setdiff(names(x@misc), marks_key)),
    if (length(x@commands) > 0) "normalised and scaled data"
  )
  tables <- c(list(meta.data = x@meta.data), lapply(layers, `[[`, "genes"))
  kept <- fold_contents(layers, tables, c("columns", rep("rows", length(layers))), left_out)
  list(layers = layers, notes = kept$notes, fold = function(matrices, marks) {
    assays <- names(matrices)
    fold <- SeuratObject::CreateSeuratObject(
      matrices[[1]], project = x@project.name, assay = assays[1],
      meta.data = if (ncol(kept$tables[[1]]) > 0) kept$tables[[1]]
    )
    for (name in assays[-1]) fold[[name]] <- SeuratObject::CreateAssayObject(matrices[[name]])
    for (name in assays[vapply(kept$tables[-1], ncol, 0L) > 0]) {
      fold[[name]] <- SeuratObject::AddMetaData(fold[[name]], kept$tables[-1][[name]])
    }
    # Places on a slide, and its pictures, owe nothing to the counts.
    fold@images <- x@images
    fold@misc[[marks_key]] <- marks
    fold
  })
}

# The `layers` to thin, `notes` on them, and a function that makes a `fold` of their matrices.
count_source <- function(x, layer, genes) {
  layers <- count_layers(x, layer, genes)
  if (is_seurat(x)) return(seurat_source(x, layers))
  if (is_experiment(x)) return(experiment_source(x, layers))
  list(layers = layers, fold = function(matrices, marks) matrices[[1]])
}
