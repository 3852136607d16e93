# The terms that mean more to other packages than a column of numbers.

called_name <- function(call) {
  head <- if (is.call(call)) call[[1]]
  if (is.call(head) && deparse1(head[[1]]) %in% c("::", ":::")) head <- head[[3]]
  if (is.name(head)) as.character(head) else ""
}

refuse_term <- function(name, term) {
  call_core("check_term", list(`function` = name, term = deparse1(term)))
}

# Whether a call whose name may be special is just a calculation.
is_calculation <- function(call, data, env) {
  name <- called_name(call)
  if (name %in% c("|", "||")) {
    is_logical <- function(side) tryCatch(is.logical(eval(side, data, env)), error = isTRUE)
    return(all(vapply(as.list(call)[-1], is_logical, NA)))
  }
  called <- if (is.name(call[[1]])) get0(name, env, mode = "function")
  if (name == "lag") return(!identical(called %||% eval(call[[1]], env), stats::lag))
  if (name == "~") return(FALSE)
  if (name == "offset") return(is.name(call[[1]]))
  own <- !is.null(called) && !isNamespace(environment(called) %||% globalenv())
  own && !name %in% c("cluster", "strata")
}

replaced <- function(call, old, new) {
  if (identical(call, old)) return(new)
  if (is.call(call)) as.call(lapply(call, replaced, old, new)) else call
}

# The `formula` without its term cluster(id), and that term's `cluster`. Other special terms are
# refused, as is that one unless the caller `may_cluster`.
without_special_terms <- function(formula, data, may_cluster = FALSE) {
  terms <- stats::terms(formula, allowDotAsName = TRUE)
  variables <- as.list(attr(terms, "variables"))[-1]
  cluster <- NULL
  for (k in which(vapply(variables, is.call, NA))) {
    call <- variables[[k]]
    name <- called_name(call)
    if (is_calculation(call, data, environment(formula) %||% globalenv())) next
    usable <- name == "cluster" && may_cluster && is.null(cluster) && length(call) == 2
    if (usable && identical(attr(terms, "order")[attr(terms, "factors")[k, ] > 0], 1L)) {
      cluster <- call[[2]]
      formula[[length(formula)]] <- replaced(formula[[length(formula)]], call, 1)
    } else {
      refuse_term(name, call)
    }
  }
  list(formula = formula, cluster = cluster)
}
