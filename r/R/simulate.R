#' @rdname fission_simulate
#' @order 2
#' @export
fission_studies <- function() {
  do.call(rbind, lapply(call_core("studies")$studies, function(study) {
    settings <- toString(names(study$blocks[[1]]))
    data.frame(study = study$name, trials = study$trials, settings, description = study$description)
  }))
}

#' The Paper's Simulation Studies
#'
#' @description
#' `fission_simulate()` runs one of the studies of Leiner, Duan, Wasserman and Ramdas, and
#' `fission_studies()` lists them. A study draws many data sets whose truth is known, and scores
#' several methods on them. The methods are called arms: they include data fission, splitting the
#' rows, and using the same data twice.
#'
#' A long study or plan can be run in parts, called shards, which `fission_merge()` joins.
#'
#' @inheritParams fission_thin
#' @param study The study's name: one of `fission_studies()$study`, or `"all"`.
#' @param ... Values that replace those of a study's setting, by name, such as `gamma = c(2, 4)`.
#'   `fission_studies()` lists each study's settings:
#'   * `signal`: the size of the true effects.
#'   * `gamma`: how extreme the predictors of one row are.
#'   * `rho`: the correlation between predictors.
#'   * `errors` and `variance`: the noise's distribution, and whether its variance is known.
#'   * `fraction`: the share of the information that selects. `flip`, `tau` and `prob` take its
#'     place for binary data, and for the Gaussian and Poisson grids; see [fission_rule()].
#'   * `knot_prob`, `slope` and `sigma`: a trend's chance of a knot at each point, the size of its
#'     slopes, and the standard deviation of its noise.
#'   * `tune` and `estimator`: how a trend's penalty is chosen, and how its sigma is estimated.
#'   * `method` and `fdr`: how discoveries are made, and the target false discovery rate.
#' @eval option_params("simulate", "trials", "level", "seed", "carve")
#' @param shard `c(I, N)` runs part I of N. All parts need the same `seed`.
#' @param parts A list of every shard's result. Merging gives exactly the unsharded result.
#' @return A [fission_result], whose `rows` have the settings, the `arm`, the `measure` (such as
#'   `power`), its `value` and `std_error`, and the numbers of `trials` and of those that `failed`.
#'   With `shard`, a part for `fission_merge()`. `fission_studies()` gives a data frame.
#' @seealso [fission_plan()], for a simulation on your own predictors.
#' @examples
#' fission_studies()[c("study", "settings")]
#' plot(fission_simulate("linear-leverage", gamma = c(2, 4), trials = 20, seed = 1), "power")
#'
#' parts <- lapply(1:2, function(part) {
#'   fission_simulate("linear-leverage", gamma = 4, trials = 100, seed = 1, shard = c(part, 2))
#' })
#' fission_merge(parts)
#' @order 1
#' @export
fission_simulate <- function(study, ..., trials = NULL, level = NULL, seed = NULL, shard = NULL,
                             threads = NULL, progress = FALSE, carve = FALSE) {
  if (...length() > 0 && !all(nzchar(...names() %||% ""))) {
    refuse("every setting must be named, as in gamma = 4")
  }
  arguments <- c(list(study = study), named_options("simulate"))
  run_simulation(arguments, list(...), list(), shard, progress)
}

#' Plan an Analysis of Your Own Predictors
#'
#' Helps you to choose a fraction, and shows whether fission beats splitting the rows on your
#' predictors. It simulates responses from the effects that you suppose, and compares the two
#' methods over a range of fractions. It reads no real response, so nothing is estimated from one.
#'
#' @inheritParams fission_simulate
#' @inheritParams fission_regress
#' @param x A matrix or data frame of predictors.
#' @eval option_params("simulate", "effects", "baseline", "sigma", "binomial_trials", "size")
#' @eval option_params("simulate", "shape", "offset", "fractions", "wrong_by", "select", "keep")
#' @eval option_params("simulate", "noise_ratio", "cluster", "cluster_correlation", "noise")
#' @param shard `c(I, N)` runs part I of N, for [fission_merge()]. All parts need the same `seed`.
#' @return A [fission_result] with the rows of [fission_simulate()], and `advice` in words.
#' @examples
#' fission_plan(swiss[-1], c(Education = -0.9), sigma = 7, trials = 20, seed = 1)$advice
#' @export
fission_plan <- function(x, effects, family = "gaussian", baseline = NULL, sigma = NULL,
                         binomial_trials = NULL, size = NULL, shape = NULL, offset = NULL,
                         fractions = NULL, wrong_by = NULL, select = NULL, keep = NULL,
                         trials = NULL, level = NULL, seed = NULL, shard = NULL, threads = NULL,
                         progress = FALSE, noise_ratio = 1, cluster = NULL,
                         cluster_correlation = NULL, noise = "auto", carve = FALSE) {
  check_one_way(substitute(cluster))
  design <- dense_design(x, "x", c(keep, names(effects)))
  if (!is.null(names(effects))) {
    places <- match(names(effects), design$names)
    if (anyNA(places) || anyDuplicated(places)) {
      refuse("effects must name different columns among ", toString(design$names, 80))
    }
    effects <- replace(numeric(length(design$names)), places, effects)
  }
  known <- c(mget(c("effects", "sigma", "size", "shape", "offset")), list(trials = binomial_trials))
  plan <- c(known_parameters(known), list(
    predictors = design$x, family = family_name(family),
    keep = design_columns(keep, design, "keep"), cluster = cluster_codes(cluster, list())
  ))
  settings <- list(fraction = fractions, wrong_by = wrong_by)
  context <- list(names = design$names, notes = design$notes)
  arguments <- c(list(plan = plan), named_options("simulate"))
  run_simulation(arguments, settings, context, shard, progress)
}

run_simulation <- function(arguments, settings, context, shard, progress) {
  if (!is.null(shard) && length(shard) != 2) refuse("shard must be c(I, N), with I from 1 to N")
  if (!is.null(shard) && is.null(arguments[["seed"]])) {
    refuse("seed is missing, but every shard needs the same one")
  }
  arguments[["seed"]] <- settled_seed(arguments[["seed"]])
  fields <- run_core("simulate", context = context, progress = progress, c(arguments, list(
    settings = lapply(Filter(Negate(is.null), settings), function(values) as.list(unname(values))),
    shard = shard[1], shards = shard[2]
  )))
  if (!is.null(shard)) return(structure(fields, class = "fission_part"))
  new_result(fields, "fission_simulation")
}

#' @rdname fission_simulate
#' @order 2
#' @export
fission_merge <- function(parts) {
  if (!is.list(parts) || !all(vapply(parts, inherits, NA, "fission_part"))) {
    refuse("parts must be a list of what fission_simulate or fission_plan gave for each shard")
  }
  fields <- run_core("merge", list(parts = unname(parts)))
  new_result(fields, "fission_simulation")
}

#' @export
print.fission_part <- function(x, ...) {
  note_unused()
  cat(sprintf("Shard %.0f of %.0f of %s, for fission_merge()\n", x$index + 1, x$count, x$study))
  invisible(x)
}
