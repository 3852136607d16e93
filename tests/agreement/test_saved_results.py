"""Results and pieces that release 0.2 saved give the predictions that it saved beside them."""

import pickle
import subprocess

import numpy as np
import pandas as pd
import pytest
from cases import ROOT

SAVED = ROOT / "tests/formats/results-2"


@pytest.mark.parametrize("name", ["table", "formula", "array"])
def test_pythons_results(name):
    fit, new, expected = pickle.loads((SAVED / "results.pickle").read_bytes())[name]
    found = fit.predict(new if name == "array" else pd.DataFrame(new))
    np.testing.assert_allclose(found.conf_low, expected)


def test_rs_results_and_pieces():
    script = """
    library(datafission)
    saved <- readRDS(commandArgs(TRUE))
    fit <- fission_regress(saved$pieces, "wool:tension", whole_terms = TRUE)
    stopifnot(
      all.equal(lapply(saved$fits, predict, saved$new, interval = "confidence"), saved$predictions),
      all.equal(fit$term_tests, saved$term_tests),
      all.equal(predict(fit, saved$new), saved$from_pieces),
      length(coef(lm(formula(saved$fits[[1]]), saved$new))) == 9
    )"""
    subprocess.run(["Rscript", "-e", script, SAVED / "results.rds"], check=True)
