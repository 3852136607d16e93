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
#'   `offset()`. Every model has an intercept. `cluster(id)` means `cluster = id`. The special
#'   terms of other packages, such as `(1 | id)`, `strata()` and `s()`, are refused.
#' @param data A data frame with the formula's variables.
#' @param subset Which rows of `data` to use, as for [lm()].
#' @param na.action What to do with rows that have missing values, as for [lm()]. Dropped rows get a
#'   warning.
#' @param family `r option_help("regress", "family")` A family object with that link serves too.
#' @eval option_params("regress", "sigma", "covariance", "trials", "size", "shape", "cluster")
#' @param offset `r option_help("regress", "offset")` With pieces, it replaces the split's.
#' @eval option_params("regress", "weights", "preview")
#' @param select `r option_help("regress", "select")`
#' - Your own function takes the predictors' matrix and the selection piece, and returns names,
#'   positions or a logical vector. It must read the response in no other way. Sparse
#'   predictors of over 100 million cells come as a `dgCMatrix`, and dense only if that fails.
#' @param model Your own choice, made from the selection piece: names of columns or terms,
#'   positions, a logical vector, or a formula such as `~ wt + log(hp)`.
#' @param predictors A matrix or data frame of predictors, in place of those given to the split.
#' @param ... Options, by name:
#' `r option_items("regress", c("keep", "success"), except = "select")`
#'
#' With pieces, the split has already settled `fraction`, `seed`, `noise`, `success` and
#' `sigma_estimator`.
#'
#' @section Known parameters:
#' With a formula, `sigma`, `trials`, `size`, `shape`, `offset`, `cluster` and `weights` may name
#' columns of `data`.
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
  check_one_way(substitute(cluster))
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
    offset = numbers(offset, "offset"), all_predictors = x$sealed$design$x,
    model = design_columns(model, design, "model")
  ))
  context <- x$sealed$context
  context$notes <- c(context$notes, design$notes)
  options <- dotted_options("regress", list(..., select = select))
  fields <- note_look(x, run_regress(arguments, options, design, context))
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

regress_whole <- function(inputs, family, ..., success = NULL, model = NULL) {
  if (!is.null(model)) {
    refuse(
      "model cannot be given with unsplit data, since it was chosen with all of them in view. ",
      "Call fission_split first, and choose from the selection piece"
    )
  }
  options <- dotted_options("regress", list(...))
  options[["seed"]] <- settled_seed(options[["seed"]])
  arguments <- law_arguments(inputs, family, success)
  fields <- run_regress(arguments, options, inputs$design, inputs$context)
  fields$coding$response <- unname(inputs$y)
  new_result(fields, "fission_regression")
}

run_regress <- function(arguments, options, design, context) {
  arguments <- c(arguments, term_arguments(options[["whole_terms"]] %||% FALSE, design), list(
    predictors = design$x, names = design$names,
    keep = design_columns(options[["keep"]], design, "keep")
  ))
  own <- options[["select"]]
  selector <- NULL
  if (is.function(own)) {
    selector <- function(question) selected_by(own, design, question)
    arguments[c("select", "own_selector")] <- list(NULL, TRUE)
  }
  fields <- run_command("regress", arguments, options, c(context, design["names"]), selector)
  fields["term_tests"] <- list(term_test_table(fields$term_tests))
  fields$coding <- model_coding(design, fields$fit$columns)
  c(fields, method_fields(arguments, context))
}
