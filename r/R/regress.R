fission_regress <- function(x, ...) UseMethod("fission_regress")

fission_regress.formula <- function(formula, data = environment(formula), family = "gaussian", ...,
                                    sigma = NULL, covariance = NULL, trials = NULL, size = NULL,
                                    shape = NULL, offset = NULL, subset = NULL,
                                    na.action = getOption("na.action")) { # nolint: object_name.
  known <- eval(substitute(alist(sigma, covariance, trials, size, shape, offset)))
  names(known) <- c("sigma", "covariance", "trials", "size", "shape", "offset")
  inputs <- formula_inputs(formula, data, known, substitute(subset), na.action, parent.frame())
  regress_whole(inputs, frame_design(inputs$frame), family, ...)
}

fission_regress.default <- function(x, y, family = "gaussian", ..., sigma = NULL, covariance = NULL,
                                    trials = NULL, size = NULL, shape = NULL, offset = NULL) {
  known <- mget(c("sigma", "covariance", "trials", "size", "shape", "offset"))
  regress_whole(plain_inputs(y, known), matrix_design(x, "x"), family, ...)
}

fission_regress.fission_pieces <- function(x, model = NULL, predictors = NULL, ..., select = NULL,
                                           offset = NULL, preview = FALSE) {
  design <- matrix_design(predictors, "predictors") %||% x$sealed$design
  if (inherits(model, "formula")) {
    table <- if (is.null(predictors)) x$sealed$candidates else as.data.frame(predictors)
    frame <- model_frame(model, table %||% as.data.frame(design$x), NROW(x$selection))
    if (!is.null(stats::model.offset(frame))) offset <- (offset %||% 0) + stats::model.offset(frame)
    design <- frame_design(frame)
    model <- seq_along(design$names)
  }
  if (is.null(design)) refuse("predictors is missing, and the split was made without any")
  if (is.function(select) && is.null(model)) {
    model <- selected_by(select, design, x$selection)
    select <- NULL
  }
  arguments <- c(pieces_arguments(x, preview), list(
    select = select, offset = numbers(offset, "offset"),
    model = design_columns(model, design, "model")
  ))
  fields <- note_look(x, run_regress(arguments, design, x$sealed$context, ...))
  new_result(fields, "fission_regression", arguments, x$sealed$context)
}

# A variable that the table lacks could be the unsplit response, so it is refused.
model_frame <- function(model, table, count) {
  model <- model[c(1, length(model))]
  lacking <- setdiff(all.vars(model), c(names(table), "."))
  lacking <- Filter(function(name) NROW(get0(name, environment(model))) %in% c(0, count), lacking)
  if (length(lacking) > 0) {
    refuse("model uses '", lacking[1], "', which is not a predictor. Pass it in predictors")
  }
  whole_frame(model, table)
}

selected_by <- function(select, design, selection) {
  x <- design$x
  colnames(x) <- design$names
  chosen <- select(x, selection)
  design_columns(chosen %||% integer(), design, "the selector's result")
}

regress_whole <- function(inputs, design, family, ..., select = "lasso", fraction = 0.5,
                          seed = NULL, success = NULL, sigma_estimator = NULL, model = NULL) {
  if (!is.null(model)) {
    refuse(
      "model cannot be given with unsplit data, since it was chosen with all of them in view. ",
      "Call fission_split first, and choose from the selection piece"
    )
  }
  options <- list(fraction = fraction, seed = settled_seed(seed))
  if (is.function(select)) {
    pieces <- split_family(inputs, family, design, NULL, success, sigma_estimator, options)
    result <- fission_regress(pieces, select = select, ...)
    for (name in c("warnings", "warning_codes")) {
      result[[name]] <- c(pieces$sealed$fields[[name]], result[[name]])
    }
    return(result)
  }
  arguments <- c(
    law_arguments(inputs, family, success), options,
    list(select = select, sigma_estimator = sigma_estimator)
  )
  fields <- run_regress(arguments, design, inputs$context, ...)
  new_result(fields, "fission_regression", arguments, inputs$context)
}

run_regress <- function(arguments, design, context, keep = NULL, level = 0.95, se = NULL,
                        folds = 10, weighted = TRUE, rule_offset = TRUE, threads = NULL,
                        progress = FALSE) {
  options <- mget(c("level", "se", "folds", "weighted", "rule_offset", "threads"))
  columns <- list(
    predictors = design$x, names = design$names, keep = design_columns(keep, design, "keep")
  )
  run_core("regress", c(arguments, columns, options), c(context, design["names"]), progress)
}
