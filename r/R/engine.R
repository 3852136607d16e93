# Calls the core, and turns its faults and warnings into R's conditions.

# Interrupted jobs keep their arguments alive until their threads have noticed.
abandoned <- new.env()

refuse <- function(..., class = "fission_argument_error", fields = list()) {
  stop(do.call(errorCondition, c(list(paste0(...), class = c(class, "fission_error")), fields)))
}

warn <- function(code, message) {
  warning(warningCondition(message, code = code, class = "fission_warning"))
}

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value # nolint: object_name.

# `context` may have `rows`, the user's number for each of the core's rows; `names` of the columns;
# the number of rows `dropped`; `notes`, the warnings so far by their codes; and `seed_marks`.
context_arguments <- function(context) {
  list(
    row_places = numbers(context$rows, "rows"), rows_dropped = context$dropped,
    notes = unname(context$notes), note_codes = names(context$notes),
    seed_marks = context$seed_marks
  )
}

user_rows <- function(rows, context) {
  if (is.null(rows) || is.null(context$rows)) rows else context$rows[rows]
}

raise <- function(error, context) {
  if (error$kind != "data") {
    refuse(sub("Use another seed$", "Use another seed, here or in set.seed()", error$message))
  }
  place <- list(row = user_rows(error$row, context), column = error$column)
  if (isTRUE(context$transposed) && error$input == "matrix") place[] <- rev(place)
  column <- place$column
  if (!is.null(column) && !is.null(context$names) && error$input != "covariance") {
    column <- sQuote(context$names[column], FALSE)
  }
  where <- c(error$input, sprintf("row %.0f", place$row), sprintf("column %s", column))
  refuse(toString(where), ": ", error$problem, class = "fission_data_error", fields = place)
}

finish <- function(fields, context) {
  if (is.character(fields)) refuse(fields)
  if (!is.null(fields[["error"]])) raise(fields[["error"]], context)
  for (k in seq_along(fields[["warnings"]])) warn(fields$warning_codes[k], fields$warnings[k])
  fields
}

# For a quick call.
call_core <- function(name, arguments = list()) finish(.Call(C_call_now, name, arguments), list())

# For a call that may be long. It runs on a thread of its own, while R watches for an interrupt.
# `selector` answers, on R's thread, whenever the core asks which columns to choose from a piece.
run_core <- function(name, arguments, context = list(), progress = FALSE, selector = NULL) {
  # A forked child has none of its parent's threads.
  process <- as.character(Sys.getpid())
  abandoned[[process]] <- Filter(function(job) !.Call(C_job_wait, job, 0L), abandoned[[process]])
  suspendInterrupts({
    job <- .Call(C_job_start, name, c(arguments, context_arguments(context)))
    running <- !is.character(job)
    on.exit(if (running) {
      abandoned[[process]] <- c(abandoned[[process]], job)
      .Call(C_job_cancel, job)
    })
  })
  if (!running) refuse(job)
  while (!.Call(C_job_wait, job, 100L)) {
    question <- .Call(C_job_question, job)
    if (is.character(question)) refuse(question)
    if (!is.null(question)) .Call(C_job_answer, job, as.double(selector(question)))
    if (progress) message("\r", format(.Call(C_job_progress, job), width = 40), appendLF = FALSE)
  }
  running <- FALSE
  if (progress) message("\r", strrep(" ", 40), "\r", appendLF = FALSE)
  finish(.Call(C_job_result, job), context)
}

settled_seed <- function(seed) seed %||% sample.int(.Machine$integer.max, 1)
