"""Every case through the program, Python and R: the same fields, warnings and refusals."""

import json
import os
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from cases import CASES as INPUT_CASES
from cases import ROOT, Column
from option_cases import OPTION_CASES

import datafission

CASES = INPUT_CASES | OPTION_CASES
SEED = {"seed": 5}
BY_ROW = {"sigma", "trials", "size", "shape", "null"}
SWITCHED_OFF = {"weighted": "--unweighted", "rule_offset": "--no-rule-offset"}
# These name files, or are worded for their front end.
OWN_FIELDS = {"warnings", "warning_codes", "raised", "format", "matrix_rows", "matrix_columns"}
OWN_FIELDS |= {"thinned_columns", "copied_columns"}


def flags(options):
    for name, value in options.items():
        suffix = "-column" if isinstance(value, Column) and name in BY_ROW else ""
        flag = "--" + name.rstrip("_").replace("_", "-") + suffix
        shown = ",".join(map(str, value)) if isinstance(value, list) else value
        if name == "effects":
            yield "--effect=" + ",".join(f"{column}={size}" for column, size in value.items())
        elif value is False:
            yield SWITCHED_OFF[name]
        else:
            yield flag if value is True else f"{flag}={shown}"


def other_columns(case):
    taken = [value for value in case.options.values() if isinstance(value, Column)]
    return [name for name in case.table if name not in ["y", *taken]]


def program(*arguments):
    path = os.environ.get("FISSION", ROOT / "build/bin/fission")
    call = [path, *map(str, arguments), "--format=json", "--quiet"]
    run = subprocess.run(call, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        return {"error": run.stderr}
    fields = json.loads(run.stdout)
    # Only the program has to guess which columns are factors.
    return fields | {"raised": [code for code in fields["warning_codes"] if code != "factor"]}


def in_program(case, file, scratch):
    call = [case.command, file, *flags(case.options | SEED)]
    if case.command == "thin":
        fields = program(*call, "--per=row", "--out", scratch / "folds")
        fold = pd.read_csv(fields.pop("rows")[0]["file"])
        return fields | {"fold": fold.to_numpy().ravel().tolist()}
    call.append("--response=y")
    if case.command == "plan":
        return program("simulate", *call)
    if case.command == "split":
        drawn = program(*call, *["--x=x"] * (case.then == "trend"), "--out", scratch / "study")
        if "error" in drawn:
            return drawn
        fields = program(case.then, scratch / "study", *flags(case.later))
        return fields | {"raised": list(dict.fromkeys(drawn["raised"] + fields["raised"]))}
    if case.command == "discover" and other_columns(case):
        call.append("--covariates=" + ",".join(other_columns(case)))
    return program(*call, *["--x=x"] * (case.command == "trend"))


def python_fields(case, table):
    options = SEED | {
        name: table[value] if isinstance(value, Column) else value
        for name, value in case.options.items()
    }
    others = table[other_columns(case)]
    if case.command == "thin":
        folds = datafission.thin(table, per="row", **options)
        return vars(folds) | {"command": "thin", "fold": folds[0].to_numpy().ravel().tolist()}
    if case.command == "plan":
        return datafission.plan(others, **options).to_dict()
    if case.command == "split":
        given = {"regress": {"X": others}, "trend": {"x": table.get("x")}}.get(case.then, {})
        pieces = datafission.split(table.y, **given, **options)
        return getattr(pieces, case.then)(**given, **case.later).to_dict()
    if case.command == "trend":
        return datafission.trend(table.x, table.y, **options).to_dict()
    if case.command == "discover":
        return datafission.discover(table.y, others if others.size else None, **options).to_dict()
    return datafission.regress(others, table.y, **options).to_dict()


def in_python(case, file):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        try:
            fields = python_fields(case, pd.read_csv(file, float_precision="round_trip"))
        except ValueError as error:
            return {"error": str(error)}
    return fields | {"raised": [getattr(w.message, "code", w.message) for w in seen]}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    paths = {name: folder / f"{k}.csv" for k, name in enumerate(CASES)}
    for name, path in paths.items():
        CASES[name].table.to_csv(path, index=False)
    return paths


@pytest.fixture(scope="module")
def in_r(files, tmp_path_factory):
    """All at once, since R is slow to start."""
    folder = tmp_path_factory.mktemp("r")

    def for_r(options):
        return {
            option.rstrip("_"): {"column": value} if isinstance(value, Column) else value
            for option, value in options.items()
        }

    calls = {
        name: {
            "command": case.command,
            "table": str(files[name]),
            "options": for_r(case.options | SEED),
            "then": case.then,
            "later": for_r(case.later),
        }
        for name, case in CASES.items()
    }
    (folder / "calls.json").write_text(json.dumps(calls))
    script = Path(__file__).with_name("run_cases.R")
    subprocess.run(["Rscript", script, folder / "calls.json", folder / "out.json"], check=True)
    return json.loads((folder / "out.json").read_text())


def assert_equal(ours, printed, place, in_r):
    if in_r and isinstance(printed, list) and not isinstance(ours, list):
        ours = [ours]  # R has no scalars.
    if isinstance(printed, dict):
        for name in printed.keys() - OWN_FIELDS:
            assert name in ours or (in_r and printed[name] is None), f"{place} lacks {name}"
            assert_equal(ours.get(name), printed[name], f"{place}.{name}", in_r)
    elif isinstance(printed, list):
        assert len(ours) == len(printed), place
        for k, pair in enumerate(zip(ours, printed, strict=True)):
            assert_equal(*pair, f"{place}[{k}]", in_r)
    elif in_r and isinstance(printed, str):
        assert ours.replace("=", "") == printed.replace("=", ""), (
            place
        )  # R's site=west is sitewest.
    elif in_r and isinstance(printed, float):
        # R's reader of numbers can be off in the last place.
        assert np.isclose(ours, printed, rtol=1e-8, atol=0), place
    else:
        assert ours == printed, place


@pytest.mark.parametrize("name", CASES)
def test_the_front_ends_agree(name, files, in_r, tmp_path):
    case = CASES[name]
    printed = in_program(case, files[name], tmp_path)
    results = {"program": printed, "Python": in_python(case, files[name]), "R": in_r[name]}
    for front_end, fields in results.items():
        assert ("error" in fields) == bool(case.refusal), (front_end, fields.get("error"))
        if case.refusal:
            assert case.refusal in fields["error"], front_end
            continue
        once = dict.fromkeys if case.command == "split" else list
        assert list(once(fields["raised"])) == list(once(case.codes)), front_end
        assert_equal(fields, printed, front_end, front_end == "R")
