"""The predictions that need recoded coefficients reach Python and R."""

import pickle
import subprocess

import pandas as pd
import pytest
from cases import ROOT

import datafission

TABLES = ROOT / "tests/cli/hard_fits"
MEANS = [2.867, 5.024]


def test_python_predicts_beside_a_baseline_without_events():
    table = pd.read_csv(TABLES / "zero_first.csv")
    with pytest.warns(UserWarning, match="Separation"):
        fit = datafission.regress(table, "y", family="poisson", keep="site", seed=1)
    found = pickle.loads(pickle.dumps(fit)).predict(pd.read_csv(TABLES / "new_bc.csv"))
    assert found.to_frame()["estimate"].tolist() == pytest.approx(MEANS, abs=5e-4)
    assert pd.isna(fit.fitted).tolist() == (table["site"] == "A").tolist()


def test_r_does_too_and_has_intervals_for_times():
    script = """
      library(datafission)
      table <- read.csv("zero_first.csv")
      table$site <- factor(table$site, c("A", "b", "c"))
      fit <- fission_regress(y ~ ., table, family = "poisson", keep = "site", seed = 1)
      hour <- transform(read.csv("hour.csv"), time = as.POSIXct(time, tz = "UTC"))
      times <- fission_regress(y ~ time, hour, keep = "time", seed = 1)
      cat(predict(fit, read.csv("new_bc.csv"), type = "response"),
          sum(is.na(predict(times, hour, interval = "confidence"))))
    """
    run = subprocess.run(
        ["Rscript", "-e", script], cwd=TABLES, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr
    assert list(map(float, run.stdout.split())) == pytest.approx([*MEANS, 0], abs=5e-4)
