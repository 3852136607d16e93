"""The same seed gives the same results as the program."""

import anndata
import numpy as np
import pandas as pd
import pytest
from conftest import assert_same, example, program
from scipy import io, sparse

import datafission as df

pytestmark = pytest.mark.filterwarnings("ignore::datafission.FissionWarning")


@pytest.mark.parametrize(
    ("table", "response", "options"),
    [
        ("diabetes.csv", "progression", {}),
        ("diabetes.csv", "progression", {"family": "negbin", "select": "forward", "se": "hc0"}),
        ("diabetes.csv", "progression", {"family": "poisson", "keep": "age", "fraction": 0.3}),
        ("diabetes.csv", "progression", {"family": "gamma", "shape": 7, "select": "top:3"}),
        ("penguins.csv", "sex", {"family": "binomial", "level": 0.9}),
        ("penguins.csv", "body_mass_g", {"select": "lasso-min"}),
    ],
)
def test_regress(table, response, options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    printed = program(f"regress {table} --response {response} --seed 4", *flags)
    assert_same(df.regress(example(table), response, seed=4, **options), printed)


@pytest.mark.parametrize("options", [{"order": 0}, {"order": 2, "tune": "cv", "sigma": 120}])
def test_trend(options):
    nile = example("nile.csv")
    flags = [f"--{name}={value}" for name, value in options.items()]
    printed = program("trend nile.csv --x year --response volume --seed 2", *flags)
    assert_same(df.trend(nile.year, nile.volume, seed=2, **options), printed)


def test_trend_on_dates(tmp_path):
    table = example("nile.csv").assign(year=pd.date_range("2020-01-01", periods=100, freq="3D"))
    table.to_csv(tmp_path / "dated.csv", index=False)
    printed = program("trend --x year --response volume --order 0 --seed 2", tmp_path / "dated.csv")
    result = df.trend(table.year, table.volume, order=0, seed=2)
    assert result.lambda_ == printed["lambda"]
    assert list(result.knots.astype("datetime64[D]").astype(str)) == printed["knots"]
    assert printed["knots"][0] in str(result)


@pytest.mark.parametrize("method", ["bh", "adapt", "star", "top:5", "by"])
def test_discover(method):
    field = example("field.csv")
    placed = method in ("adapt", "star")
    flags = ["--covariates", "east,north"] * placed
    printed = program(
        f"discover field.csv --response z --sigma 1 --method {method} --seed 3", *flags
    )
    covariates = field[["east", "north"]] if placed else None
    assert_same(df.discover(field.z, covariates, sigma=1, method=method, seed=3), printed)


def test_the_two_stages(tmp_path):
    table = example("diabetes.csv")
    program("split diabetes.csv --response progression --seed 5 --out", tmp_path / "study")
    y = table.pop("progression")
    pieces = df.split(y, X=table, seed=5)
    written = pd.read_csv(tmp_path / "study/selection.csv", float_precision="round_trip")
    assert np.array_equal(pieces.selection, written.progression)
    assert_same(
        pieces.regress(table, preview=True), program("regress --preview", tmp_path / "study")
    )
    assert_same(
        pieces.regress(table, ["bmi", "bp"]), program("regress --model bmi,bp", tmp_path / "study")
    )
    assert pieces.regress(table, preview=True).selected == df.regress(table, y, seed=5).selected


@pytest.mark.parametrize("rule", ["poisson", "negbin"])
def test_thin_of_anndata_and_matrix_market(tmp_path, rule):
    counts = sparse.csr_matrix(np.random.default_rng(0).negative_binomial(1, 0.4, (30, 12)))
    cells = anndata.AnnData(counts.astype(np.float32))
    cells.write_h5ad(tmp_path / "cells.h5ad")
    io.mmwrite(tmp_path / "counts.mtx", counts)
    call = f"thin --rule {rule} --shares 0.7,0.3 --seed 6"
    program(call, tmp_path / "cells.h5ad", "--out", tmp_path / "a")
    program(call, tmp_path / "counts.mtx", "--per", "column", "--out", tmp_path / "b")
    df.thin(cells, rule, shares=[0.7, 0.3], seed=6)
    assert (cells.layers["fold2"] != anndata.read_h5ad(tmp_path / "a/fold2.h5ad").X).nnz == 0
    folds = df.thin(counts, rule, shares=[0.7, 0.3], per="column", seed=6)
    assert (folds[0] != io.mmread(tmp_path / "b/fold1.mtx")).nnz == 0


def test_simulate_and_plan():
    printed = program("simulate trend --set sigma=0.1 --set knot_prob=0.01,0.1 --trials 4 --seed 1")
    options = {"sigma": 0.1, "knot_prob": np.array([0.01, 0.1]), "trials": 4, "seed": 1}
    assert_same(df.simulate("trend", **options), printed)
    assert_same(df.merge(df.simulate_part("trend", k, 3, **options) for k in (2, 0, 1)), printed)
    printed = program(
        "simulate plan diabetes.csv --response progression --effect bmi=3,bp=0.5",
        "--sigma=54",
        "--trials=5",
        "--seed=1",
        "--fractions=0.4,0.6",
    )
    X = example("diabetes.csv").drop(columns="progression")
    assert_same(
        df.plan(X, {"bmi": 3, "bp": 0.5}, sigma=54, trials=5, seed=1, fractions=[0.4, 0.6]), printed
    )
