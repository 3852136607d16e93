import contextlib
import itertools
import tracemalloc

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import datafission as df


def unaligned(values):
    record = np.zeros(values.shape, [("pad", "u1"), ("value", "f8")])
    record["value"] = values
    return record["value"]


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


LAYOUTS = [
    *(lambda v, kind=kind: v.astype(kind) for kind in [">f4", ">f8", ">i2", "u1", "f2", "g", "O"]),
    np.asfortranarray,
    lambda v: v[::-1].copy()[::-1],
    lambda v: np.repeat(v, 2, axis=0)[::2],
    np.ma.masked_invalid,
    np.ndarray.tolist,
    unaligned,
    read_only,
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_changes_nothing(data, layout):
    X, y = data
    assert df.regress(layout(X), layout(y), seed=1).to_dict() == df.regress(X, y, seed=1).to_dict()
    assert np.array_equal(df.thin(layout(X), seed=1)[0], df.thin(X, seed=1)[0])


@pytest.mark.parametrize("wrap", [np.asarray, np.asfortranarray, pd.DataFrame])
def test_doubles_are_not_copied(wrap):
    values = np.random.default_rng(0).normal(size=(20_000, 100))
    X, y = wrap(values), values[:, 0] + values[::-1, 1]
    tracemalloc.start()
    df.regress(X, y, sigma=1, select="top:1", seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.nbytes / 4


def test_factors_keep_their_order_and_names(data):
    X, y = data
    dose = pd.Categorical(["low", "mid", "high", "low"] * 20, ["low", "none", "mid", "high"])
    frame = pd.DataFrame(
        {
            "id": [f"p{k}" for k in range(80)],
            "dose": dose,
            "a": pd.array(X[:, 1], "Int64"),
            "flag": X[:, 0] > 4,
        }
    )
    with pytest.warns(df.FissionWarning, match="identifier"):
        result = df.regress(frame, y, keep=["dose", "flag"], seed=1)
    assert result.term == ["(Intercept)", "dose=mid", "dose=high", "a", "flag"]
    with pytest.raises(TypeError, match="'n/a'"):
        df.regress(pd.DataFrame({"a": [*map(str, X[1:, 1]), "n/a"]}), y)


def test_missing_values_are_dropped_aloud_or_named(data):
    X, y = data
    X[7, 2] = np.nan
    with pytest.raises(df.DataError, match=r"X\[7, 2\]") as caught:
        df.regress(X, y)
    assert (caught.value.row, caught.value.column) == (7, 2)
    with pytest.warns(df.FissionWarning, match="Dropped 1 of 80") as seen:
        result = df.regress(pd.DataFrame(X), y, seed=1)
    assert (seen[0].filename, seen[0].message.code) == (__file__, "missing-values")
    complete = df.regress(np.delete(X, 7, 0), np.delete(y, 7), seed=1)
    assert np.array_equal(result.estimate, complete.estimate)
    y[9] = 0.5
    with pytest.raises(df.DataError, match=r"y\[9\]"):
        df.regress(X, y, "poisson", missing="drop")


def test_discoveries_keep_their_labels_when_rows_are_dropped():
    z = pd.Series([np.nan, 0, 30, 0], index=list("abcd"))
    with pytest.warns(df.FissionWarning):
        result = df.discover(z, sigma=1, method="top:1", seed=1)
    assert (list(result.indices), list(result.row), list(result.to_frame().index)) == (
        [2],
        [3],
        ["c"],
    )


@pytest.mark.parametrize(
    ("kind", "words", "call"),
    [
        (ValueError, "X has 79", lambda X, y: df.regress(X[1:], y)),
        (ValueError, "indexes", lambda X, y: df.regress(pd.DataFrame(X), pd.Series(y)[::-1])),
        (ValueError, "2\\*\\*53", lambda X, y: df.thin(np.array([[2**53 + 1]]))),
        (ValueError, "sigma belongs", lambda X, y: df.regress(X, y, "poisson", sigma=1)),
        (ValueError, "sigma is missing", lambda X, y: df.split(y)),
        (ValueError, "fraction is 2", lambda X, y: df.regress(X, y, fraction=2)),
        (ValueError, "seed is -1", lambda X, y: df.regress(X, y, seed=-1)),
        (ValueError, "from 0 to 4", lambda X, y: df.regress(X, y, keep=[5])),
        (ValueError, "^per ", lambda X, y: df.thin(X, "negbin", size=np.ones(5))),
        (TypeError, "real numbers", lambda X, y: df.regress(X + 1j, y)),
        (TypeError, "level must be one number", lambda X, y: df.regress(X, y, level="high")),
        (TypeError, "sigam", lambda X, y: df.split(y, sigam=1)),
        (TypeError, "sizes", lambda X, y: df.thin(X, sizes=1)),
    ],
)
def test_mistakes_are_named(data, kind, words, call):
    with pytest.raises(kind, match=words):
        call(*data)


ODD = [
    np.empty(0),
    np.empty((0, 0)),
    np.empty((0, 3)),
    np.empty((6, 0)),
    np.ones(1),
    np.ones((1, 1)),
    np.ones((2, 3, 4)),
    np.full(6, np.nan),
    np.full((6, 2), np.inf),
    np.arange(6.0),
    read_only(np.arange(12.0).reshape(6, 2)),
    np.broadcast_to(1.0, 6),
    np.array(list("abcdef")),
    np.full(6, 1e308),
    [[1], [2, 3]],
    3,
    -1.5,
    None,
    "y",
    {},
    pd.DataFrame(),
    sparse.csr_array((6, 2)),
]
CALLS = {
    "regress": lambda a, b: df.regress(a, b),
    "logistic": lambda a, b: df.regress(a, b, "binomial"),
    "sigma": lambda a, b: df.regress(np.eye(6), np.arange(6), sigma=a, offset=b),
    "covariance": lambda a, b: df.split(a, covariance=b).trend(),
    "trend": lambda a, b: df.trend(a, b),
    "filter": lambda a, b: df.trend_filter(a, b, 1),
    "lasso": lambda a, b: df.lasso(a, b),
    "discover": lambda a, b: df.discover(a, b, sigma=1, method="adapt"),
    "thin": lambda a, b: df.thin(a, "negbin", size=b, per="row"),
    "loss": df.held_out_loss,
    "model": lambda a, b: df.split(np.arange(6), sigma=1).regress(a, b),
    "knots": lambda a, b: df.split(np.arange(6), sigma=1).trend(a, b),
    "rows": lambda a, b: df.split(a, "poisson").estimate(b),
    "bands": lambda a, b: df.split(a, sigma=1).bands(b),
    "vectors": lambda a, b: df.split(a, rule="multinomial", categories=2).estimate(b),
    "law": lambda a, b: df.Rule("bernoulli").law(1, a, b).cdf(a),
    "masked": lambda a, b: df.MaskedTest(np.linspace(0, 1, 6), 0.01).run(a) or df.MaskedTest(b),
    "plan": lambda a, b: df.plan(a, b, sigma=1, trials=1, fractions=0.5),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", CALLS)
def test_odd_arrays_give_a_result_or_an_ordinary_error(name):
    accepted = 0
    for a, b in itertools.product(ODD, ODD):
        with contextlib.suppress(ValueError, TypeError):
            CALLS[name](a, b)
            accepted += 1
    assert accepted < len(ODD) ** 2 / 4


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.csc_array, sparse.coo_array])
@pytest.mark.parametrize("dtype", [np.float32, np.uint16, np.int64])
def test_sparse_stays_sparse_and_equals_dense(data, kind, dtype):
    counts = kind(data[0].astype(dtype))
    for fold, dense in zip(
        df.thin(counts, folds=3, seed=1), df.thin(data[0], folds=3, seed=1), strict=True
    ):
        assert (fold.dtype, sparse.isspmatrix(fold)) == (dtype, sparse.isspmatrix(counts))
        assert np.array_equal(fold.toarray(), dense)
        assert fold.data.all()


def test_a_corrupt_sparse_matrix_is_refused(data):
    for part, value in [("indices", 99), ("indices", -1), ("indptr", 10**6), ("indptr", -5)]:
        counts = sparse.csr_array(data[0])
        getattr(counts, part)[3] = value
        with pytest.raises(ValueError, match=r"offsets|ind"):
            df.thin(counts)


def test_anndata_sizes_go_with_genes_by_name():
    cells = anndata.AnnData(np.full((40, 40), 1000))
    size = pd.Series(np.inf, cells.var_names[::-1])
    size["3"] = 0.01
    df.thin(cells, "negbin", size=size, seed=1)
    assert np.array_equal(cells.layers["fold1"] + cells.layers["fold2"], cells.X)
    assert list(np.flatnonzero(cells.layers["fold1"].std(axis=0) > 100)) == [3]
    with pytest.raises(ValueError, match="exists already"):
        df.thin(cells)
    cells.X[5, 2] = -1
    with pytest.raises(df.DataError, match=r"counts\[5, 2\]"):
        df.thin(cells, prefix="other")
