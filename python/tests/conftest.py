import json
import os
import subprocess
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[2]
matplotlib.use("agg")


def example(name):
    return pd.read_csv(ROOT / "examples" / name, float_precision="round_trip")


def program(call, *more):
    path = os.environ.get("FISSION", ROOT / "build/bin/fission")
    arguments = [path, *call.split(), *map(str, more), "--format", "json"]
    return json.loads(subprocess.check_output(arguments, cwd=ROOT / "examples"))


def assert_same(result, printed):
    """Every field of the program's, bit for bit. A few name files or flags, or repeat the input."""
    ours = result.to_dict()
    printed["warning_codes"] = [code for code in printed["warning_codes"] if code != "factor"]
    for name in printed.keys() - {"warnings", "covariates", "response"}:
        assert ours[name] == printed[name], name


@pytest.fixture
def data():
    random = np.random.default_rng(0)
    X = random.integers(0, 10, (80, 5)).astype(float)
    return X, np.round(2 * X[:, 1] - X[:, 3] + random.normal(size=80)) + 20
