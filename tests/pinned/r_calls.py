"""The pinned calls of the R package, as expressions, and how to run them."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from pinned_tables import write_tables

CALLS = [
    "fission_regress(y ~ ., gaussian, seed = 1)",
    "fission_regress(x, y, select = 'forward', keep = 'x8', seed = 2)",
    "{set.seed(3); fission_regress(mpg ~ ., mtcars, carve = TRUE)}",
    "fission_regress(body_mass_g ~ ., penguins, whole_terms = TRUE, seed = 4)",
    "fission_regress(factor(sex) ~ . - year, penguins, family = 'binomial', seed = 5)",
    "fission_regress(y ~ x1 * site + x2, gaussian, subset = x3 > -1, seed = 6)",
    "fission_regress(y ~ poly(x1, 2) + ordered(site), poisson, family = 'poisson', seed = 7)",
    "fission_regress(y ~ . - t + offset(t), exposed, family = 'poisson', l1_ratio = 0.5, seed = 8)",
    "fission_regress(cbind(y, m - y) ~ x1 + x2 + x3, trials, family = 'binomial', seed = 9)",
    "fission_regress(y ~ . - school, clustered, cluster = school, seed = 10)",
    "fission_regress(y ~ . - w, precisions, weights = w, carve = TRUE, seed = 11)",
    "fission_regress(y ~ ., negbin, family = 'negbin', noise = 'residual', seed = 12)",
    "fission_regress(y ~ ., gaussian, select = strongest, seed = 13)",
    "fission_regress(x, y, select = strongest, carve = TRUE, seed = 14)",
    "fission_regress(x, gamma$y, family = 'gamma', select = strongest, seed = 15)",
    "fission_regress(sparse_sites, sparse$y, select = 'lasso-plugin', seed = 16)",
    "intervals(fission_regress(y ~ splines::ns(x1, 3) + x2 + site, gaussian, seed = 17))",
    "intervals(fission_regress(y ~ ., poisson, family = 'poisson', carve = TRUE, seed = 18))",
    "intervals(fission_regress(y ~ ., binomial, family = 'binomial', seed = 9), type = 'response')",
    "methods_of(fission_regress(y ~ x1 + x2 + x3, gaussian, seed = 20))",
    "methods_of(fission_regress(y ~ x1 + x2 + x3, poisson, family = 'poisson', seed = 21))",
    "fission_split(y ~ ., gaussian, seed = 22)$data$y",
    "fission_regress(fission_split(y ~ ., gaussian, seed = 22), model = ~ x1 + I(x2^2) + site)",
    "fission_regress(fission_split(y ~ ., uneven, noise = 'residual', seed = 23), preview = TRUE)",
    "fission_regress(fission_split(y ~ ., uneven, noise = 'residual', seed = 23))",
    "fission_estimate(fission_split(poisson$y, rule = 'poisson', seed = 24), rows = 1:20)",
    "fission_trend(fission_split(y ~ t, series, trend = TRUE, seed = 25), knots = c(22, 42))",
    "fission_p_values(fission_split(tests$z, sigma = 1, seed = 26))",
    "fission_discover(fission_split(tests$z, sigma = 1, seed = 26), rows = c(4, 91, 92))",
    "fission_trend(weekly ~ as.Date(day), series, period = 7, seed = 27)",
    "fission_trend(ldeaths, family = 'negbin', period = 12, seed = 28)",
    "fission_discover(z ~ east + north, tests, sigma = 1, method = 'adapt', seed = 29)",
    "fission_thin(counts, shares = c(0.7, 0.3), seed = 30)[[2]]",
    "as.matrix(fission_thin(as(counts, 'CsparseMatrix'), 'negbin', per = 'gene', seed = 31)[[1]])",
    "fission_plan(x, c(x1 = 0.4), sigma = 1, fractions = 0.5, trials = 4, seed = 32)",
    "fission_simulate('linear-leverage', gamma = 3, trials = 4, seed = 33)",
]


def all_calls() -> list[str]:
    return CALLS


def run_calls(calls: list[str]) -> dict[str, Any]:
    """Runs them through the package that R finds."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_tables(folder)
        (folder / "calls.txt").write_text("".join(f"{call}\n" for call in calls))
        subprocess.run(["Rscript", Path(__file__).with_name("run_calls.R"), folder], check=True)
        return dict(zip(calls, json.loads((folder / "results.json").read_text()), strict=True))
