# The options that the core declares: passing them on, and their help.

declared <- new.env()

declared_options <- function(command) {
  declared$all <- declared$all %||% call_core("options")
  declared$all[[command]]
}

# NULL for an unknown family, which the core refuses in its own words.
family_trait <- function(family, name) {
  declared$families <- declared$families %||% call_core("families")
  if (is.character(family) && length(family) == 1) declared$families[[family]][[name]]
}

# The keys of the options that the core reads just as they are given, by their names here.
plain_options <- function(command) {
  vapply(Filter(function(option) option$plain, declared_options(command)), `[[`, "", "key")
}

# Those of them that are arguments of the calling function.
named_options <- function(command, frame = parent.frame()) {
  keys <- plain_options(command)
  keys <- keys[names(keys) %in% ls(frame)]
  stats::setNames(mget(names(keys), frame), keys)
}

# The order in which `...` takes options that have no name.
by_position <- list(
  regress = c("keep", "level", "se", "folds", "weighted", "rule_offset", "threads", "progress"),
  trend = c("order", "tune", "lambda", "level", "band", "folds", "weighted", "threads", "progress"),
  discover = c("fdr", "alternative", "level", "threads", "progress")
)

# The options in a list of a function's `...`. As with any argument, a name may be shortened.
dotted_options <- function(command, given) {
  keys <- plain_options(command)
  keys[by_position[[command]]] <- by_position[[command]]
  written <- names(given) %||% character(length(given))
  found <- pmatch(written, names(keys), duplicates.ok = TRUE)
  free <- setdiff(match(by_position[[command]], names(keys)), found)
  found[written == ""] <- free[seq_len(sum(written == ""))]
  if (anyNA(found)) {
    refuse("unused argument (", written[is.na(found)][1], "). ?fission_", command, " lists options")
  }
  if (anyDuplicated(found)) refuse(names(keys)[found[anyDuplicated(found)]], " is given twice")
  stats::setNames(given, keys[found])
}

# Runs a command with the options from `dotted_options`.
run_command <- function(command, arguments, options, context, selector = NULL) {
  progress <- options[["progress"]] %||% FALSE
  options[c("progress", intersect(names(options), names(arguments)))] <- NULL
  run_core(command, c(arguments, options), context, progress, selector)
}

# The rest write the help pages, as Markdown for roxygen.

option_help <- function(command, name) {
  option <- declared_options(command)[[name]]
  help <- gsub("\\b(True|False)\\b", "`\\U\\1`", option$help, perl = TRUE)
  help <- gsub("[{](.*?)[}]", "`\"\\1\"`", help)
  if (name == "seed") help <- paste(help, "Without it, [set.seed()] decides the result.")
  if (is.null(option$default)) return(help)
  sub("(\n|$)", sprintf(" The default is `%s`.\\1", deparse(option$default, control = NULL)), help)
}

option_params <- function(command, ...) {
  vapply(c(...), function(name) paste("@param", name, option_help(command, name)), "")
}

# An item for each option that `...` takes.
option_items <- function(command, also = NULL, except = NULL) {
  names <- c(also, setdiff(names(plain_options(command)), except))
  help <- vapply(names, option_help, "", command = command)
  items <- c(help, progress = "`TRUE` shows how far a long call has come.")
  paste0("* `", names(items), "`: ", items, collapse = "\n")
}
