"""The designs of lasso.R for the Python benchmarks, and the library's time on them."""

import os
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

FAMILIES = ["gaussian", "poisson", "binomial"]
SHAPES = [(1000, 100), (10_000, 1000), (100_000, 100), (200, 10_000)]


@dataclass
class Case:
    family: str
    x: np.ndarray
    y: np.ndarray
    folds: np.ndarray  # From 1.
    width: int = 1  # Of each group of columns.


@dataclass
class Fit:
    seconds: float
    lambdas: np.ndarray
    coefficients: np.ndarray  # A column for each penalty, the intercept first.


def mean_response(family: str, eta: np.ndarray) -> np.ndarray:
    if family == "gaussian":
        return eta
    return np.exp(eta) if family == "poisson" else 1 / (1 + np.exp(-eta))


def simulate(family: str, n: int, p: int, rho: float) -> Case:
    rng = np.random.default_rng(1)
    x = rng.normal(size=(p, n)).T
    for j in range(1, p):
        x[:, j] = rho * x[:, j - 1] + np.sqrt(1 - rho**2) * x[:, j]
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    mean = mean_response(family, x[:, :30] @ np.tile([0.2, 0.2, -0.2], 10))
    if family == "gaussian":
        y = rng.normal(mean)
    else:
        y = rng.poisson(mean) if family == "poisson" else rng.binomial(1, mean)
    return Case(family, x, y.astype(float), rng.permutation(n) % 10 + 1)


def run_fission(case: Case) -> Fit:
    arrays = {
        "x": case.x.T,
        "y": case.y,
        "foldid": case.folds,
        "family": FAMILIES.index(case.family),
        "threads": 1,
        "repeats": 1 if case.x.size > 5e6 and case.family != "gaussian" else 3,
    }
    if case.width > 1:
        arrays["term"] = np.arange(case.x.shape[1]) // case.width + 1
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out")
        out.mkdir()
        for name, values in arrays.items():
            np.asarray(values, float).tofile(Path(folder, name))
        subprocess.run(
            [os.environ.get("FISSION_DRIVER", "build/bin/bench_driver"), folder], check=True
        )
        lambdas = np.fromfile(out / "lambda")
        coefficients = np.fromfile(out / "coefficients").reshape(len(lambdas), -1).T
        return Fit(statistics.median(np.fromfile(out / "seconds")), lambdas, coefficients)
