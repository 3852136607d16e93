skip_on_os("windows")

test_that("calls work inside mclapply, and shards merge exactly", {
  run <- function(...) {
    quietly(fission_simulate("poisson-leverage", gamma = 2, trials = 9, seed = 1, ...))
  }
  whole <- run(threads = 2)
  parts <- parallel::mclapply(3:1, function(k) run(shard = c(k, 3), threads = 2), mc.cores = 2)
  expect_identical(quietly(fission_merge(parts)), whole)
})

test_that("an interrupt ends a call that would take hours", {
  started <- tempfile()
  child <- parallel::mcparallel(tryCatch(
    withCallingHandlers(
      fission_simulate("all", trials = 2000, progress = TRUE),
      message = function(condition) {
        file.create(started)
        invokeRestart("muffleMessage")
      }
    ),
    interrupt = function(condition) Reduce(`+`, fission_thin(3))
  ))
  for (attempt in 1:1200) if (!file.exists(started)) Sys.sleep(0.05)
  tools::pskill(child$pid, tools::SIGINT)
  answer <- parallel::mccollect(child, wait = FALSE, timeout = 60)
  if (is.null(answer)) tools::pskill(child$pid, tools::SIGKILL)
  expect_equal(unname(answer), list(3))
})
