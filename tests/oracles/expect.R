expect_close <- function(ours, theirs, tolerance, what) {
  stopifnot(length(ours) == length(theirs))
  gap <- max(abs(ours - theirs)) / max(abs(theirs))
  if (!(gap < tolerance)) stop(what, " differ by ", gap)
}
