#' Intervals After Choosing Predictors
#'
#' Splits the response into two pieces, chooses predictors from the selection piece, and gives
#' intervals from the inference piece. Each interval covers its coefficient in the chosen model's
#' best fit to the true mean, which is the true coefficient if no real predictor is missing.
#'
#' @param x A matrix, `dgCMatrix` or data frame of predictors, or the pieces that [fission_split()]
#'   made.
#' @param y The response. A binomial one is two labels, a factor whose second level counts as 1, or
#'   `cbind(successes, failures)`.
#' @param formula The response and the candidate predictors, written as for [lm()], with factors and
#'   `offset()`. Every model has an intercept. `cluster(id)` means `cluster = id`. Other packages'
#'   special terms, such as `(1 | id)`, `strata()` and `s()`, are refused.
#' @param data A data frame with the formula's variables.
#' @param subset Which rows of `data` to use, as for [lm()].
#' @param na.action What to do with rows that have missing values, as for [lm()]. Dropped rows get a
#'   warning.
#' @param family The response's distribution: `"gaussian"`, `"poisson"`, `"binomial"`, `"negbin"`
#'   (negative binomial) or `"gamma"`. Or a family object with the identity, log or logit link that
#'   goes with it.
#' @param sigma For Gaussian data, the standard deviation of the noise. See "Known parameters".
#' @param covariance For Gaussian data, in place of `sigma`: the noise's known covariance matrix,
#'   with a row and a column for each row of the data.
#' @param trials For binomial counts of successes, the number of trials.
#' @param size For negative binomial counts, the size: a count of mean `mu` has the variance
#'   `mu + mu^2 / size`.
#' @param shape For gamma data, the shape: a value of mean `mu` has the variance `mu^2 / shape`.
#' @param offset A known part of the linear predictor, such as the log of an exposure. With pieces,
#'   it replaces the split's.
#' @param cluster A label for each row, such as its patient or site, or with a formula a column of
#'   `data`. Rows that share a label may be correlated; without it, rows are taken as independent.
#'   It implies `noise = "residual"`.
#' @param weights A sampling weight or a precision for each row, or with a formula a column of
#'   `data`. Rows of weight 0 are dropped, with a warning. It implies `noise = "residual"`.
#' @param select How to choose the predictors, with pieces or with unsplit data:
#'   * `"lasso"`, the default, takes the largest penalty whose cross-validated error is within one
#'     standard error of the least.
#'   * `"lasso-min"` takes the penalty with the least such error, and so tends to choose more.
#'   * `"lasso-plugin"`, the default when carving, sets the penalty from the size of the noise.
#'   * `"forward"` adds the best remaining predictor until none is strong enough.
#'   * `"top:K"`, such as `"top:3"`, takes the K that are most correlated with the selection piece.
#'   * Your own function takes the predictors' matrix and the selection piece, and returns names,
#'     positions or a logical vector. It must read the response in no other way. Sparse
#'     predictors of over 100 million cells come as a `dgCMatrix`, and dense only if that fails.
#' @param model Your own choice, made from the selection piece: names of columns or terms,
#'   positions, a logical vector, or a formula such as `~ wt + log(hp)`.
#' @param predictors A matrix or data frame of predictors, in place of those given to the split.
#' @param preview `TRUE` fits the selection piece only, which you may do as often as you like. There
#'   are no intervals.
#' @param ... The options under "Common options", and these:
#'   * `carve`: `TRUE` is recommended for unsplit data. It shortens the intervals, by also using the
#'     information in the selection piece that the choice did not use up. To do so it replays the
#'     selector. One other than `"lasso-plugin"` runs 10 to 20 times for each coefficient, and must
#'     give the same answer whenever the selection piece is the same.
#'   * `noise`: where the split's random noise comes from. `"residual"` draws it from the residuals,
#'     which stays valid with unequal variances and overdispersion. `"model"` trusts the stated
#'     family. `"auto"`, the default, takes the first for Gaussian data with no sigma whose
#'     variances differ.
#'   * `keep`: the names of columns or terms that are always in the model.
#'   * `whole_terms`: `TRUE` takes or leaves each factor, spline or interaction whole, whatever its
#'     contrasts, and gives it a joint test in `term_tests`. For a matrix, give each column the
#'     label of its term. By default each column is a candidate by itself.
#'   * `l1_ratio`: 1 by default. Below 1, the lassos become the elastic net, which takes correlated
#'     predictors together. It is glmnet's `alpha`.
#'   * `se`: the standard errors. `"model"`, the default for Gaussian data, trusts the family's
#'     variance. `"hc0"` is the plain sandwich estimate, made from the residuals. `"cr2"`, the
#'     default otherwise, is a sandwich corrected for small samples.
#'   * `success`: the label of a binary response that counts as 1.
#'   * `sigma_estimator`: how to estimate an unknown sigma. `"full-model"` uses the residuals of a
#'     fit on every predictor, and `"lasso"` those of the lasso. `"auto"`, the default, takes the
#'     first if there are rows enough.
#'   * `folds`: the number of cross-validation folds, 10 by default.
#'   * `weighted`: by default noisier rows count for less. `FALSE` gives all rows equal weight.
#'   * `rule_offset`: the split flips some binary responses at random, and the fit corrects for
#'     that. `FALSE` leaves out the correction, as the paper does; useless predictors then seem real
#'     too often.
#'
#'   With pieces, the split has already settled `noise`, `success` and `sigma_estimator`, and there
#'   is no carving.
#'
#' @section Known parameters:
#' `sigma`, `trials`, `size` and `shape` each take one value, or one for each row. With a formula
#' they may name columns of `data`. An unknown sigma, size or shape is estimated, and the guarantee
#' is then approximate.
#'
#' @section Common options:
#' * `fraction`: the share of the information that goes to the selection piece, 0.5 by default. More
#'   finds more, and less gives shorter intervals.
#' * `level`: the confidence level, 0.95 by default.
#' * `seed`: a whole number that makes the random split repeatable. Without it, [set.seed()] decides
#'   the result. See [datafission-package].
#' * `threads`: the number of threads, by default one for each core.
#' * `progress`: `TRUE` shows how far a long call has come. The default is `FALSE`.
#'
#' With pieces, the split has already settled `fraction` and `seed`.
#'
#' @return A [fission_result], with the chosen terms in `selected` and the lasso's penalty in
#'   `lambda`. Its `rows` have `term`, `estimate`, `std_error`, `statistic`, `df`, `p_value`, and
#'   the interval's ends `conf_low` and `conf_high`.
#' @seealso [predict.fission_regression()] for predictions and other model methods.
#' @examples
#' set.seed(1)
#' summary(fission_regress(Fertility ~ ., data = swiss, carve = TRUE))
#'
#' # Counts, and then repeated measurements of each chick
#' fission_regress(breaks ~ wool * tension, data = warpbreaks, family = "negbin", select = "top:2")
#' fission_regress(weight ~ Time + Diet, data = ChickWeight, cluster = Chick)
#'
#' # A factor is taken or left whole
#' fission_regress(breaks ~ wool * tension, data = warpbreaks, select = "top:1", whole_terms = TRUE)
#'
#' # Your own selector
#' strongest <- function(x, selection) which.max(abs(cor(x, selection)))
#' confint(fission_regress(mpg ~ ., data = mtcars, select = strongest))
#' @export
fission_regress <- function(x, ...) UseMethod("fission_regress", leading_argument(x, ...))

regression_inputs <- c(
  "sigma", "covariance", "trials", "size", "shape", "offset", "cluster", "weights"
)

#' @rdname fission_regress
#' @export
fission_regress.formula <- function(formula, data = environment(formula), family = "gaussian", ...,
                                    sigma = NULL, covariance = NULL, trials = NULL, size = NULL,
                                    shape = NULL, offset = NULL, subset = NULL,
                                    na.action = getOption("na.action"), # nolint: object_name.
                                    cluster = NULL, weights = NULL) {
  known <- eval(substitute(alist(sigma, covariance, trials, size, shape, offset, cluster, weights)))
  names(known) <- regression_inputs
  inputs <- formula_inputs(
    formula, data, known, substitute(subset), na.action, parent.frame(), list(...)[["keep"]],
    may_cluster = TRUE
  )
  with_call(regress_whole(inputs, family, ...), match.call(), formula)
}

#' @rdname fission_regress
#' @export
fission_regress.default <- function(x, y, family = "gaussian", ..., sigma = NULL, covariance = NULL,
                                    trials = NULL, size = NULL, shape = NULL, offset = NULL,
                                    cluster = NULL, weights = NULL) {
  inputs <- plain_inputs(y, mget(regression_inputs), matrix_design(x, "x", list(...)[["keep"]]))
  with_call(regress_whole(without_zero_weights(inputs), family, ...), match.call())
}

#' @rdname fission_regress
#' @export
fission_regress.fission_pieces <- function(x, model = NULL, predictors = NULL, ..., select = NULL,
                                           offset = NULL, preview = FALSE) {
  if (inherits(model, "formula")) {
    design <- model_design(model, x, predictors)
    if (!is.null(design$offset)) offset <- (offset %||% 0) + design$offset
    model <- as.double(seq_along(design$names))
  } else {
    named <- c(model, list(...)[["keep"]])
    design <- matrix_design(predictors, "predictors", named) %||% split_design(x)
  }
  if (is.null(model) && preview) {
    checked <- c(pieces_arguments(x, preview = FALSE), list(predictors = design$x))
    run_core("check_predictors", checked, design["names"])
  }
  arguments <- c(pieces_arguments(x, preview), list(
    select = select, offset = numbers(offset, "offset"), all_predictors = x$sealed$design$x,
    model = design_columns(model, design, "model")
  ))
  context <- x$sealed$context
  context$notes <- c(context$notes, design$notes)
  fields <- note_look(x, run_regress(arguments, design, context, ...))
  with_call(new_result(fields, "fission_regression"), match.call())
}

# Large sparse predictors are made dense only for a selector that fails on them as they are.
selected_by <- function(select, design, question) {
  x <- shown_predictors(design$x)
  colnames(x) <- design$names
  selection <- question$selection
  advise <- function(error) {
    if (!nzchar(question$advice)) return()
    error$message <- paste(error$message, question$advice, sep = "\n")
    stop(error)
  }
  chosen <- withCallingHandlers(error = advise, {
    if (is_sparse(x) && layout_for(nrow(x), ncol(x))$dense_at_all) {
      tryCatch(select(x, selection), error = function(error) select(as.matrix(x), selection))
    } else {
      select(x, selection)
    }
  })
  design_columns(chosen %||% integer(), design, "the selector's result")
}

regress_whole <- function(inputs, family, ..., select = NULL, fraction = 0.5,
                          seed = NULL, success = NULL, sigma_estimator = NULL, model = NULL,
                          noise = "auto", carve = FALSE) {
  if (!is.null(model)) {
    refuse(
      "model cannot be given with unsplit data, since it was chosen with all of them in view. ",
      "Call fission_split first, and choose from the selection piece"
    )
  }
  options <- list(fraction = fraction, seed = settled_seed(seed), noise = noise)
  arguments <- c(
    law_arguments(inputs, family, success), options,
    list(select = select, sigma_estimator = sigma_estimator)
  )
  fields <- run_regress(arguments, inputs$design, inputs$context, ..., carve = carve)
  fields$coding$response <- unname(inputs$y)
  new_result(fields, "fission_regression")
}

run_regress <- function(arguments, design, context, keep = NULL, level = 0.95, se = NULL,
                        folds = 10, weighted = TRUE, rule_offset = TRUE, threads = NULL,
                        progress = FALSE, whole_terms = FALSE, l1_ratio = 1, carve = FALSE) {
  options <- mget(c("level", "se", "folds", "weighted", "rule_offset", "threads", "carve"))
  options <- c(options, list(l1_ratio = l1_ratio), term_arguments(whole_terms, design))
  columns <- list(
    predictors = design$x, names = design$names, keep = design_columns(keep, design, "keep")
  )
  own <- arguments[["select"]]
  selector <- NULL
  if (is.function(own)) {
    selector <- function(question) selected_by(own, design, question)
    arguments[c("select", "own_selector")] <- list(NULL, TRUE)
  }
  context <- c(context, design["names"])
  fields <- run_core("regress", c(arguments, columns, options), context, progress, selector)
  fields["term_tests"] <- list(term_test_table(fields$term_tests))
  fields$coding <- model_coding(design, fields$fit$columns)
  c(fields, method_fields(arguments, context))
}
