# The options that the core declares: passing them on, and their help.

declared <- new.env()

declared_options <- function(command) {
  declared$all <- declared$all %||% call_core("options")
  declared$all[[command]]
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

# Those in a list of a function's `...`, and `progress`. As with any argument, a name may be
# shortened, and `first` may go without its own.
dotted_options <- function(command, given, first) {
  keys <- c(plain_options(command), progress = "progress")
  keys[first] <- first
  written <- names(given) %||% character(length(given))
  written[match("", written, 0)] <- first
  found <- pmatch(written, names(keys), duplicates.ok = TRUE)
  if (anyNA(found)) {
    unknown <- written[is.na(found)][1]
    if (unknown == "") refuse("every option must be named, as in level = 0.9")
    refuse("unused argument (", unknown, "). ?fission_", command, " lists the options")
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
