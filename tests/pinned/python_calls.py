"""The pinned calls of the Python package, as expressions, and how to run them."""

import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import scipy.sparse
from pinned_tables import write_tables

import datafission

CALLS = [
    "regress(gaussian, 'y', seed=1)",
    "regress(X, y, select='forward', keep=['x8'], seed=2)",
    "regress(X.to_numpy(np.float32), y.to_numpy(), carve=True, seed=3)",
    "regress(penguins, 'body_mass_g', whole_terms=True, seed=4)",
    "regress(penguins.astype({'year': 'category'}), 'sex', 'binomial', seed=5)",
    "regress('y ~ x1 * site + x2', gaussian, whole_terms=True, seed=6)",
    "regress('y ~ bs(x1, df=4) + np.exp(x2) + C(site)', poisson, 'poisson', seed=7)",
    "regress('y ~ bs(x1, df=4) + x2 + site', gaussian, seed=8).predict(gaussian.head(5))",
    "regress(poisson, 'y', 'poisson', carve=True, seed=9).predict(poisson.head(5))",
    "regress(X, binomial.y, 'binomial', seed=10).predict(X.head(5))",
    "regress(X, clustered.y, cluster=clustered.school, seed=11)",
    "regress(X, precisions.y, weights=precisions.w, carve=True, seed=12)",
    "regress(X, exposed.y, 'poisson', offset=exposed.t, l1_ratio=0.5, seed=13)",
    "regress(X, negbin.y, 'negbin', noise='residual', seed=14)",
    "regress(X, y, select=strongest, seed=15)",
    "regress(X, y, select=strongest, carve=True, seed=16)",
    "regress(X, gamma.y, 'gamma', select=strongest, seed=17)",
    "regress(sparse_sites, sparse.y.to_numpy(), select='lasso-plugin', seed=18)",
    "split(y, X=X, seed=19).selection",
    "split(y, X=X, seed=19).regress(X, model=['x1', 'x5'])",
    "split(uneven.y, X=X, noise='residual', seed=20).regress(X, preview=True)",
    "split(uneven.y, X=X, noise='residual', seed=20).regress(X, select='lasso-plugin')",
    "split(binomial.y, 'binomial', seed=21).regress(X, select=strongest).predict(X.head(5))",
    "split(poisson.y, rule='poisson', fraction=0.3, seed=22).estimate(range(20))",
    "split(series.y, x=series.t, seed=23).trend(series.t, knots=[22, 42])",
    "split(series.y, sigma=0.2, seed=24).bands(np.vander(series.t / 56, 3))",
    "split(tests.z, sigma=1, seed=25).p_values()",
    "split(tests.z, sigma=1, seed=25).discover(rows=[3, 90, 91])",
    "trend(pd.to_datetime(series.day), series.weekly, period=7, seed=26)",
    "trend(series.t, series['count'], family='poisson', order=0, seed=27)",
    "discover(tests.z, tests[['east', 'north']], sigma=1, method='adapt', seed=28)",
    "discover(p_values=tests.p, fdr=0.2, seed=29)",
    "list(thin(counts, shares=[0.7, 0.3], seed=30))",
    "list(thin(scipy.sparse.csr_array(counts), 'negbin', per='row', seed=31))",
    "plan(X, {'x1': 0.4}, sigma=1, fractions=[0.5], trials=4, seed=32)",
    "simulate('linear-leverage', gamma=3, trials=4, seed=33)",
    "lasso(X, y, path_length=8, seed=34).cv_error",
    "trend_filter(series.t, series.y, 2).fit",
    "regress('y ~ flag_with_gap + flag_with_gap:site', kinds, select='top:9', seed=35)",
    "regress('y ~ C(arrow_whole) + C(arrow_labels)', kinds, select='top:9', seed=36)",
    "regress('y ~ 2:x1 + x2', kinds, whole_terms=True, select='top:9', seed=37)",
]


def all_calls() -> list[str]:
    return CALLS


def strongest(X: pd.DataFrame, f: np.ndarray) -> list[str]:
    return list(X.corrwith(pd.Series(f, index=X.index)).abs().nlargest(2).index)


def with_other_kinds(table: pd.DataFrame) -> pd.DataFrame:
    turns = [k % 3 for k in range(len(table))]
    labels = pa.DictionaryArray.from_arrays(sorted(turns), ["west", "East", "north"])
    return table.assign(
        flag_with_gap=[None, *(table.x1[1:] > 0)],
        arrow_whole=pd.array([None, *turns[1:]], "int64[pyarrow]"),
        arrow_labels=pd.arrays.ArrowExtensionArray(labels),
    )


def names_in_scope(folder: Path) -> dict[str, Any]:
    tables = {
        file.stem.removeprefix("narrow-"): pd.read_csv(file) for file in folder.glob("narrow-*")
    }
    tables |= {name: pd.read_csv(folder / f"{name}.csv") for name in ["series", "tests"]}
    sparse = pd.read_csv(folder / "sparse-gaussian.csv")
    sites = pd.factorize(sparse.site, sort=True)[0]
    return (
        vars(datafission)
        | tables
        | {
            "np": np,
            "pd": pd,
            "scipy": scipy,
            "strongest": strongest,
            "X": tables["gaussian"].drop(columns=["y", "site"]),
            "y": tables["gaussian"].y,
            "kinds": with_other_kinds(tables["gaussian"]),
            "sparse": sparse,
            "sparse_sites": scipy.sparse.csc_array(
                (np.ones(len(sites)), (range(len(sites)), sites))
            ),
            "counts": pd.read_csv(folder / "matrix.csv", index_col=0).to_numpy(),
            "penguins": pd.read_csv(folder / "examples/penguins.csv"),
        }
    )


def plain(value: Any) -> Any:
    if isinstance(value, datafission.Result):
        return value.to_dict()
    if isinstance(value, list):
        return [plain(entry) for entry in value]
    if scipy.sparse.issparse(value):
        return value.toarray().tolist()
    return None if value is None else np.asarray(value).tolist()


def run_calls(calls: list[str]) -> dict[str, Any]:
    """Runs them through the package that Python finds."""
    with tempfile.TemporaryDirectory() as scratch:
        write_tables(Path(scratch))
        scope = names_in_scope(Path(scratch))

    def run(call: str) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", datafission.FissionWarning)
            try:
                return plain(eval(call, scope))
            except (TypeError, ValueError, AttributeError) as error:
                return {"error": repr(error)}

    return {call: run(call) for call in calls}
