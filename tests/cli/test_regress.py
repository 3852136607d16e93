import csv
import io

import numpy as np
import pytest

DIABETES = ("regress", "examples/diabetes.csv", "--response", "progression")
FIELDS = ["term", "estimate", "std_error", "statistic", "df", "p_value", "conf_low", "conf_high"]


def test_json_has_the_documented_fields_and_the_full_models_sigma(fission):
    result = fission.json(*DIABETES, "--seed", 7)
    data = np.loadtxt(fission.folder / DIABETES[1], delimiter=",", skiprows=1)
    squares = np.linalg.lstsq(np.c_[np.ones(442), data[:, :-1]], data[:, -1], rcond=None)[1][0]
    assert result["sigma"] == pytest.approx(np.sqrt(squares / 431), rel=1e-12)
    expected = {
        "command": "regress",
        "seed": 7,
        "family": "gaussian",
        "rule": "gaussian",
        "fraction": 0.5,
        "level": 0.95,
        "n": 442,
        "sigma_source": "full-model",
        "guarantee": "approximate",
        "warnings": [],
    }
    assert {name: result[name] for name in expected} == expected
    assert result["lambda"] > 0
    assert [row["term"] for row in result["rows"]] == ["(Intercept)", *result["selected"]]
    assert list(result["rows"][0]) == FIELDS


def test_csv_holds_the_same_numbers_and_the_table_explains_them(fission):
    rows = fission.json(*DIABETES, "--seed", 7)["rows"]
    output = fission.run(*DIABETES, "--seed", 7, "--format", "csv")
    assert "seed is 7" in output.stderr
    for row, line in zip(rows, csv.DictReader(io.StringIO(output.stdout)), strict=True):
        assert line.pop("term") == row.pop("term")
        assert {name: float(cell) for name, cell in line.items()} == row | {"df": np.inf}
    table = fission.run(*DIABETES, "--seed", 7, "--level", 0.9).stdout
    for words in ("Selected:", "bmi", "Std. Error", "90% probability", "approximate", "7 repeats"):
        assert words in table


def test_a_drawn_seed_repeats_the_run_on_any_number_of_threads(fission):
    first = fission.json(*DIABETES)
    assert first["seed"] != fission.json(*DIABETES)["seed"]
    for threads in (1, 3):
        assert fission.json(*DIABETES, "--seed", first["seed"], "--threads", threads) == first


def test_sigma_says_where_it_came_from(fission):
    given = fission.json(*DIABETES, "--sigma", 50)
    assert (given["sigma"], given["sigma_source"], given["guarantee"]) == (50, "given", "exact")
    lasso = fission.json(*DIABETES, "--sigma-estimator", "lasso")
    assert (lasso["sigma_source"], lasso["guarantee"]) == ("lasso", "approximate")


def test_keep_predictors_and_exclude(fission):
    top = (*DIABETES, "--seed", 1, "--select", "top:20")
    assert fission.json(*top, "--predictors", "bp, AGE")["selected"] == ["age", "bp"]
    assert len(fission.json(*top, "--exclude", "bp", "--exclude", "tc,ldl")["selected"]) == 7
    assert "age" in fission.json(*DIABETES, "--seed", 1, "--keep", "age")["selected"]


def test_factors_missing_rows_and_identifiers(fission):
    call = ("regress", "examples/penguins.csv", "--response", "body_mass_g", "--seed", 1)
    result = fission.json(*call, "--keep", "island,year", "--factors", "year")
    assert (result["n"], result["rows_dropped"]) == (333, 11)
    assert {"island=Dream", "island=Torgersen", "year=2008"} <= set(result["selected"])
    assert "Dropped 11 of 344 rows" in fission.run(*call).stderr
    assert fission.run(*call, "--quiet").stderr == ""
    crime = fission.json("regress", "examples/state_crime.csv", "--response", "murder")
    assert "Left out 'state'" in crime["warnings"][0]


def test_missing_rows_go_before_the_split(fission):
    call = ("--response", "y", "--sigma", 1, "--seed", 1, "--keep", "x")
    gaps = fission.table(x=[1, "NA", 2, 3, 4, 9], y=[1, 5, 2, "", 5, 8])
    whole = fission.table("whole.csv", x=[1, 2, 4, 9], y=[1, 2, 5, 8])
    assert (
        fission.json("regress", gaps, *call)["rows"]
        == fission.json("regress", whole, *call)["rows"]
    )


@pytest.mark.parametrize("weighted", [True, False])
def test_standard_errors_follow_the_given_noise(fission, weighted):
    rng = np.random.default_rng(1)
    x, y, sigma = rng.normal(size=12), rng.normal(size=12), rng.uniform(0.5, 3, 12)
    table = fission.table(x=x, y=[*y[:5], "NA", *y[6:]], s=sigma)
    full = np.outer(sigma, sigma) * 0.6 ** np.abs(np.subtract.outer(range(12), range(12)))
    np.savetxt(fission.folder / "cov.txt", full)
    kept = np.arange(12) != 5
    design = np.c_[np.ones(12), x][kept]
    call = ["regress", table, "--response", "y", "--predictors", "x", "--keep", "x"]
    call += ["--fraction", 0.75] + ([] if weighted else ["--unweighted"])
    for flags, noise in [
        (("--sigma-column", "s"), np.diag(sigma**2)),
        (("--covariance", "cov.txt"), full),
    ]:
        of_g = 4 * noise[np.ix_(kept, kept)]
        left = design.T @ np.linalg.inv(of_g) if weighted else design.T
        influence = np.linalg.solve(left @ design, left)
        result = fission.json(*call, *flags)
        assert result["weighted"] == weighted
        errors = [row["std_error"] for row in result["rows"]]
        assert errors == pytest.approx(np.sqrt(np.diag(influence @ of_g @ influence.T)), rel=1e-10)


def test_nothing_selected_is_a_plain_result(fission):
    table = fission.table(x=[7] * 9, y=range(9))
    output = fission.run("regress", table, "--response", "y", "--sigma", 1)
    assert "none of 1" in output.stdout
    assert "(Intercept)" in output.stdout
    assert "No predictor was selected" in output.stderr


def test_names_stay_text(fission):
    table = fission.write('y,=1+1,"a,""b""",\x1b[2J\n1,2,3,1\n2,1,1,7\n4,5,0,2\n3,3,8,2\n0,1,1,1\n')
    call = ("regress", table, "--response", "y", "--sigma", 1, "--select", "top:3")
    rows = list(csv.reader(io.StringIO(fission.run(*call, "--format", "csv").stdout)))
    assert [row[0] for row in rows[2:4]] == ["'=1+1", 'a,"b"']
    assert fission.json(*call)["selected"][0] == "=1+1"
    assert "\x1b" not in fission.run(*call).stdout


def test_output_goes_to_a_file(fission):
    assert fission.run(*DIABETES, "--seed", 1, "--output", "result.txt").stdout == ""
    assert (fission.folder / "result.txt").read_text() == fission.run(*DIABETES, "--seed", 1).stdout
