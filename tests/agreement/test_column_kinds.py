"""However a table holds its columns, every front end gives one result, with or without a formula.

The right result is that of a plain matrix, whose columns are written out here.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from test_front_ends import program

import datafission

pytestmark = pytest.mark.filterwarnings("ignore::datafission.FissionWarning")

HERE = Path(__file__).parent
LEVELS = {
    "site": ["east", "north", "west"],
    "dose": ["low", "mid", "high"],
    "arm": [1, 2, 3],
    "size": ["2", "10", "33"],
}
CROSSED = ["whole:count", "real:dose", "site:arm"]
FORMULAS = {"main": ".", "crossed": " + ".join([".", *CROSSED])}


def random_columns(random, rows, gaps):
    """Every number is exact in the narrowest type that holds it, though products are not."""
    columns = {
        "real": random.integers(-80, 80, rows) / 8,
        "whole": random.integers(0, 120, rows),
        "count": random.integers(0, 120, rows),
        "flag": random.integers(0, 2, rows),
        **{name: random.choice(levels, rows) for name, levels in LEVELS.items()},
        "day": random.integers(18000, 19000, rows),
        "time": random.integers(18000 * 8, 19000 * 8, rows) / 8,
        "wait": random.integers(0, 32, rows) / 32,
    }
    columns = {name: values.tolist() for name, values in columns.items()}
    for values in columns.values() if gaps else ():
        values[random.integers(rows)] = None
    return columns


def written_out(columns, model):
    def parts(name):
        values = pd.Series(columns[name], dtype=object)
        if name not in LEVELS:
            return [values.astype(float)]
        return [(values == level).astype(float).mask(values.isna()) for level in LEVELS[name][1:]]

    found = [part for name in columns if name != "y" for part in parts(name)]
    for first, second in (term.split(":") for term in CROSSED if model == "crossed"):
        found += [a * b for b in parts(second) for a in parts(first)]
    return np.column_stack(found)


def make_problem(seed, gaps):
    random = np.random.default_rng(seed)
    table = random_columns(random, 150, gaps)
    x = np.nan_to_num(written_out(table, "crossed"))
    table["y"] = (
        x @ (random.normal(size=x.shape[1]) / x.std(0)) + random.normal(size=150)
    ).tolist()
    widths = {model: written_out(table, model).shape[1] for model in FORMULAS}
    new = random_columns(random, 30, gaps)
    return {"table": table, "new": new, "formulas": FORMULAS, "widths": widths}


PROBLEMS = [make_problem(seed, gaps) for seed, gaps in enumerate([False, True])]


def right_numbers(problem, model):
    x = written_out(problem["table"], model)
    fit = datafission.regress(
        x, problem["table"]["y"], keep=range(x.shape[1]), select="top:1", missing="drop", seed=1
    )
    found = fit.predict(written_out(problem["new"], model))
    assert np.isfinite(fit.conf_low).all()
    assert np.isfinite(found.conf_low).mean() > 0.5
    return {
        "n": fit.n,
        "limits": np.append(fit.conf_low, fit.conf_high),
        "predictions": np.append(found.conf_low, found.conf_high),
    }


def assert_right(results, least):
    for problem, own in zip(PROBLEMS, results, strict=True):
        right = {model: right_numbers(problem, model) for model in FORMULAS}
        assert len(own) >= least
        assert [result for result in own if "error" in result] == []
        for result in own:
            for name, values in right[result["model"]].items():
                found = np.array(result[name], dtype=float)
                np.testing.assert_allclose(found, values, 1e-7, err_msg=f"{name}: {result['call']}")


def run_script(folder, *command, **variables):
    (folder / "problems.json").write_text(json.dumps(PROBLEMS))
    files = [folder / "problems.json", folder / "results.json"]
    subprocess.run([*command, *files], env=os.environ | variables, check=True)
    return json.loads(files[1].read_text())


@pytest.mark.parametrize("version", [2, 3])
def test_pandas_polars_and_arrow(version, tmp_path):
    paths = [str(ROOT / "build/pandas3")] * (version == 3) + [os.environ.get("PYTHONPATH", "")]
    script = HERE / "column_kinds.py"
    python = [sys.executable, "-X", f"pycache_prefix={ROOT / 'build/pycache'}"]
    found = run_script(tmp_path, *python, script, PYTHONPATH=os.pathsep.join(paths))
    assert found["version"].startswith(f"{version}."), "tools/python-env installs both"
    assert_right(found["results"], least=100)


def test_base_r_haven_bit64_and_zoo(tmp_path):
    assert_right(run_script(tmp_path, "Rscript", HERE / "column_kinds.R")["results"], least=30)


def as_text(columns, path):
    """A file has no order of levels but the alphabet's."""
    table = pd.DataFrame(columns, dtype=object)
    table["dose"] = table.dose.map({"low": "a low", "mid": "b mid", "high": "c high"})
    for name in "day", "time":
        table[name] = pd.to_datetime(table[name].astype(float), unit="D")
    table.to_csv(path, index=False)
    return path


def test_the_program(tmp_path):
    def result(problem, model):
        names = [*problem["new"], *CROSSED * (model == "crossed")]
        fields = program(
            *["regress", as_text(problem["table"], tmp_path / "table.csv"), "--response=y"],
            *["--factors=arm,size", "--keep=" + ",".join(names), "--select=top:1", "--seed=1"],
            *["--predict", as_text(problem["new"], tmp_path / "new.csv")],
        )
        ends = {
            name: [row[end] for end in ("conf_low", "conf_high") for row in fields[field]]
            for name, field in {"limits": "rows", "predictions": "predictions"}.items()
        }
        return ends | {"n": fields["n"], "model": model, "call": model}

    assert_right([[result(problem, model) for model in FORMULAS] for problem in PROBLEMS], least=2)
