# The core reads genes as rows, so that one seed gives the same folds either way round.

is_sparse <- function(x) methods::is(x, "sparseMatrix")

compressed <- function(x) {
  if (!is_sparse(x) || inherits(x, "dgCMatrix")) return(x)
  methods::as(methods::as(methods::as(x, "dMatrix"), "generalMatrix"), "CsparseMatrix")
}

counts_argument <- function(x, transposed) {
  if (!is_sparse(x)) return(if (transposed) t(numbers(x, "x")) else numbers(x, "x"))
  shape <- if (transposed) rev(x@Dim) else x@Dim
  list(
    lines = if (transposed) "rows" else "columns", rows = shape[1], columns = shape[2],
    offsets = I(as.double(x@p)), indices = I(x@i), values = I(x@x)
  )
}

like_input <- function(fold, x, transposed, whole) {
  if (is_sparse(x)) {
    return(methods::new(
      "dgCMatrix",
      i = fold$indices, p = fold$offsets, x = fold$values, Dim = x@Dim, Dimnames = x@Dimnames
    ))
  }
  if (transposed) fold <- t(fold)
  if (whole && is.integer(x)) storage.mode(fold) <- "integer"
  if (is.null(dim(x))) return(stats::setNames(as.vector(fold), names(x)))
  dimnames(fold) <- dimnames(x)
  fold
}

# Named values go by their names, where the matrix has names too.
by_name <- function(values, name, labels) {
  named <- length(values) > 1 && !is.null(names(values)) && !is.null(labels)
  if (!named || identical(names(values), labels)) return(values)
  if (anyDuplicated(names(values))) refuse(name, " repeats a name. Give each one value")
  lacking <- setdiff(labels, names(values))
  if (length(lacking) > 0) refuse(name, " has no value for '", lacking[1], "'. Add one")
  values[labels]
}

matrix_layout <- function(x, genes, per) {
  if (!isTRUE(genes %in% c("rows", "columns"))) refuse("genes must be \"rows\" or \"columns\"")
  if (!isTRUE(per %in% c("gene", "cell"))) refuse("per must be \"gene\" or \"cell\"")
  transposed <- genes == "columns"
  list(
    transposed = transposed, per = if (per == "gene") "rows" else "columns",
    labels = if (transposed == (per == "gene")) colnames(x) else rownames(x)
  )
}

# A label for each gene or cell, from a column of `frame` or from the values themselves.
line_labels <- function(given, name, labels, frame) {
  if (is.null(given)) return(NULL)
  if (is.character(given) && length(given) == 1) {
    if (!given %in% names(frame)) refuse(name, " is '", given, "', which names no column")
    given <- frame[[given]]
  }
  given <- by_name(given, name, labels)
  if (length(given) == 0) refuse(name, " is empty. Give a label for each")
  if (anyNA(given)) {
    refuse(name, " is missing at ", which(is.na(given))[1], ". Give it a label, such as 'other'")
  }
  as.character(given)
}

# `layer` has `counts`, and for an object its `name`, `marks` and tables of `genes` and `cells`.
layer_arguments <- function(layer, layout, given, groups, feature_types) {
  x <- layer$counts
  sides <- if (layout$transposed) 2:1 else 1:2
  shape <- c(NROW(x), NCOL(x))[sides]
  labels <- list(rownames(x), colnames(x))[sides]
  pooled <- identical(feature_types, "none")
  own_types <- if (!pooled) layer$genes[["feature_types"]] %||% layer$genes[["Type"]]
  list(
    counts = counts_argument(x, layout$transposed), rows = shape[1], columns = shape[2],
    parameters = known_parameters(
      Map(by_name, given, names(given) %||% "", list(layout$labels))[seq_along(given)]
    ),
    genes = "rows", per = layout$per, layer = layer$name, seed_marks = layer$marks,
    groups = line_labels(groups, "groups", labels[[2]], layer$cells),
    feature_types = if (!pooled) {
      line_labels(feature_types, "feature_types", labels[[1]], layer$genes)
    },
    own_feature_types = if (!is.null(own_types)) as.character(own_types)
  )
}

#' Thin a Count Matrix into Independent Folds
#'
#' Divides every entry at random among folds that add up to it. Each fold has all the genes and all
#' the cells, so you can cluster or fit on one fold and check the result on another. **Genes are the
#' rows**, as in Seurat and Bioconductor, unless `genes = "columns"`.
#'
#' The folds are independent only if the rule's distribution holds for each entry. For tests between
#' clusters that means the distribution *within* each cluster, which a size estimated over a mixture
#' of cell types does not give. So p-values between clusters found in one fold carry no guarantee,
#' unless that distribution is known from elsewhere.
#'
#' @inheritParams fission_split
#' @param x A matrix or vector. A sparse matrix gives `dgCMatrix` folds. Names are kept. A
#'   `SingleCellExperiment`, `SummarizedExperiment` or `Seurat` object gives new objects of its
#'   kind, without the other assays, the embeddings and the summaries that came from the unsplit
#'   counts.
#' @param rule `r option_help("thin", "rule")` [fission_rules()] lists them.
#' @param ... The rule's known parameter, by name, such as the negative binomial `size` or the
#'   Gaussian standard deviation `sigma`; [fission_rule()] lists them all. Give one value, or one
#'   `per` gene or cell. Named values are matched by name. Without `size`, the negbin rule estimates
#'   one for each gene.
#' @eval option_params("thin", "folds", "shares", "seed", "groups", "feature_types")
#' @param genes Whether the genes are the `"rows"` or the `"columns"`. One seed gives the same folds
#'   either way round.
#' @param per Whether a known parameter with several values has one for each `"gene"` or `"cell"`.
#' @param progress `TRUE` shows how far a long call has come.
#' @param layer The object's assays to thin: by default `"counts"`, or `"RNA"` for Seurat. Several
#'   get independent draws, and keep their names.
#' @eval option_params("thin", "round_at_random")
#' @section From countsplit and datathin:
#' | there | here |
#' | --- | --- |
#' | `countsplit(X, folds = 3)` | `fission_thin(X, folds = 3, genes = "columns")` |
#' | `countsplit(X, epsilon = e)` | `fission_thin(X, shares = e, genes = "columns")` |
#' | `countsplit(X, overdisps = b)` | `fission_thin(X, "negbin", size = b, genes = "columns")` |
#' | `datathin(X, "poisson", K = 3)` | `fission_thin(X, folds = 3)` |
#' | `datathin(X, "negative binomial", arg = r)` | `fission_thin(X, "negbin", size = r)` |
#' | `datathin(X, "normal", arg = v)` | `fission_thin(X, "gaussian", sigma = sqrt(v))` |
#' | `datathin(X, "gamma", arg = a)` | `fission_thin(X, "gamma", shape = a)` |
#' | `datathin(...)[, , k]` | `fission_thin(...)[[k]]` |
#' @return A list of the folds. It has the attributes `seed`, `shares`, `guarantee`, `warnings`,
#'   `overdispersion` (how many genes vary more than Poisson counts would) and, if it was estimated,
#'   `size`.
#' @seealso [fission_held_out_loss()], to score a fit to one fold on another.
#' @examples
#' set.seed(1)
#' counts <- matrix(rpois(600, 1:20), 20, 30)
#' folds <- fission_thin(counts, shares = c(0.8, 0.2))
#' folds
#' all(folds[[1]] + folds[[2]] == counts)
#' @export
fission_thin <- function(x, rule = "poisson", ..., folds = NULL, shares = NULL, genes = "rows",
                         per = "gene", seed = NULL, threads = NULL, progress = FALSE, layer = NULL,
                         groups = NULL, feature_types = NULL, round_at_random = FALSE) {
  source <- count_source(x, layer, genes)
  layouts <- lapply(source$layers, function(one) matrix_layout(one$counts, genes, per))
  seed <- settled_seed(seed)
  shares <- numbers(shares, "shares")
  shared <- c(named_options("thin"), list(round_at_random = round_at_random))
  given <- list(...)
  calls <- Map(function(one, layout) {
    c(layer_arguments(one, layout, given, groups, feature_types), shared)
  }, source$layers, layouts)
  calls[[1]] <- c(calls[[1]], source$notes)
  result <- run_core("thin", list(layers = unname(calls)), layouts[[1]], progress)
  thinned <- result$thinned
  made <- lapply(seq_along(result$shares), function(k) {
    source$fold(Map(function(one, done) {
      like_input(done$folds[[k]], one$counts, genes == "columns", done$counts)
    }, source$layers, thinned), unique(unlist(lapply(thinned, `[[`, "seed_marks"))))
  })
  sizes <- Map(function(layout, done) {
    if (!is.null(done$size)) stats::setNames(done$size, layout$labels)
  }, layouts, thinned)
  about <- result[setdiff(names(result), "thinned")]
  about$size <- if (length(sizes) == 1 || is.null(sizes[[1]])) sizes[[1]] else sizes
  names(made) <- paste0("fold", seq_along(made))
  do.call(structure, c(list(made, class = "fission_folds", genes = genes), about))
}

#' @export
print.fission_folds <- function(x, ...) {
  note_unused()
  about <- attributes(x)
  cat(
    sprintf("%d folds of %d by %d, ", length(x), NROW(x[[1]]), NCOL(x[[1]])),
    "with genes in ", about$genes, "\nShares:    ", toString(signif(about$shares, 3)), "\n",
    about$summary,
    sep = ""
  )
  invisible(x)
}

#' Score a Fit to One Fold on Another
#'
#' Gives the mean negative log-likelihood of one fold from [fission_thin()], under means that were
#' fitted to another. Use it to compare fits, such as those with different numbers of clusters.
#'
#' @param held_out The fold that the fit did not see: a matrix, a vector or an object, as
#'   [fission_thin()] gave it.
#' @param fitted The fitted mean of every entry, on the scale of the training fold, which is the
#'   fold that was fitted. The means are rescaled for you.
#' @param training_share,held_out_share Those two folds' shares of the information.
#' @param size The negative binomial size of the unsplit counts: one value, or one `per` gene or
#'   cell. By default the counts are Poisson.
#' @param genes Whether the genes are the `"rows"` or the `"columns"`.
#' @param per Whether `size` has a value for each `"gene"` or each `"cell"`.
#' @param depths Each cell's sequencing depth, such as its total in the training fold. `fitted` then
#'   holds the means for a depth of 1.
#' @param floor The least mean; smaller ones are raised to it. Without one, a count where the mean
#'   is 0 makes the loss infinite.
#' @return One number. Lower is better.
#' @examples
#' set.seed(1)
#' counts <- matrix(rpois(600, 1:20), 20, 30)
#' folds <- fission_thin(counts, shares = c(0.8, 0.2))
#' shares <- matrix(rowSums(folds[[1]]) / sum(folds[[1]]), 20, 30)
#' fission_held_out_loss(folds[[2]], shares, 0.8, 0.2, depths = colSums(folds[[1]]), floor = 1e-3)
#' @export
fission_held_out_loss <- function(held_out, fitted, training_share = 0.5, held_out_share = 0.5,
                                  size = NULL, genes = "rows", per = "gene", depths = NULL,
                                  floor = 0) {
  held_out <- count_layers(held_out, NULL, genes)[[1]]$counts
  cells <- matrix_layout(held_out, genes, "cell")$labels
  layout <- matrix_layout(held_out, genes, per)
  run_core("held_out_loss", context = layout, list(
    counts = counts_argument(held_out, layout$transposed),
    fitted = counts_argument(as.matrix(fitted), layout$transposed),
    training_share = training_share, held_out_share = held_out_share,
    size = numbers(by_name(size, "size", layout$labels), "size"), per = layout$per,
    depths = numbers(by_name(depths, "depths", cells), "depths"), cells = "columns", floor = floor
  ))$loss
}
