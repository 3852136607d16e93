"""Separation and far predictors. The tables in hard_fits are synthetic."""

import numpy as np
import pytest
from conftest import ROOT

TABLES = ROOT / "tests/cli/hard_fits"


def regress(fission, name, options):
    return fission.json("regress", TABLES / name, "--response", "y", *options.split())


@pytest.mark.parametrize("terms", ["", "--whole-terms"])
@pytest.mark.parametrize("name", ["zero_first.csv", "zero_last.csv"])
def test_a_level_without_events_spoils_only_its_own_predictions(fission, name, terms):
    new = fission.write((TABLES / "new_bc.csv").read_text())
    result = regress(
        fission, name, f"--family poisson --keep site --seed 1 --predict {new} {terms}"
    )
    assert "selection-not-converged" not in result["warning_codes"]
    rows = result["predictions"]
    assert [row["estimate"] for row in rows] == pytest.approx([2.867, 5.024], abs=5e-4)
    assert [row["conf_low"] for row in rows] == pytest.approx([2.453, 4.449], abs=2e-3)


def test_the_lattice_converges_on_eight_rows(fission):
    options = "--predictors x0,x1,g,h --family poisson --carve --l1-ratio 0.1 --keep g --seed 662"
    result = regress(fission, "eight_rows.csv", options)
    assert result["selected"] == ["x0", "x1", "g=b", "g=c"]
    assert "selection-not-converged" not in result["warning_codes"]


def test_a_separable_pilot_does_not_depend_on_the_names_of_levels(fission):
    options = "--family binomial --noise residual --whole-terms --select lasso-plugin --seed 6126"
    first, second = (regress(fission, f"relevel_{name}.csv", options) for name in "ab")
    assert "separable-pilot" in first["warning_codes"]
    assert first["rows"][1]["term"] == "x4"
    assert first["rows"][1] == pytest.approx(second["rows"][1], rel=1e-5)


def test_times_have_the_prediction_intervals_of_least_squares(fission):
    new = fission.write((TABLES / "hour.csv").read_text())
    result = regress(fission, "hour.csv", f"--keep time --sigma 1 --seed 1 --predict {new}")
    minutes = np.arange(60) - 29.5
    expected = np.sqrt(2 * (1 / 60 + minutes**2 / np.sum(minutes**2)))
    assert [row["std_error"] for row in result["predictions"]] == pytest.approx(expected, rel=1e-6)
