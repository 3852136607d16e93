# AdaPT on the estrogen data that adaptMT ships, with ord_high as the covariate. Ours is the whole
# program, files included. From the root: Rscript bench/adapt.R

if (!requireNamespace("adaptMT", quietly = TRUE)) {
  message("Skipped: the R package adaptMT is not installed.")
  quit()
}
library(splines)
data("estrogen", package = "adaptMT")

formulas <- paste0("ns(x, df = ", 6:10, ")")
peer_s <- system.time(capture.output(
  peer <- adaptMT::adapt_glm(data.frame(x = estrogen$ord_high), estrogen$pvals, formulas, formulas)
))[[3]]

table <- tempfile(fileext = ".csv")
write.csv(estrogen, table, row.names = FALSE)
call <- c(
  "discover", table, "--p-values pvals --covariates ord_high --method adapt",
  "--seed 1 --threads 1 --quiet --format csv"
)
run <- function() read.csv(text = system2("build/bin/fission", call, stdout = TRUE))
seconds <- median(replicate(5, system.time(run())[[3]]))
q_values <- run()$q_value

print(data.frame(peer_s, fission_s = seconds, ratio = peer_s / seconds), digits = 3)
print(data.frame(
  fdr = c(0.05, 0.1), peer = peer$nrejs[c(5, 10)],
  fission = c(sum(q_values <= 0.05), length(q_values))
))
