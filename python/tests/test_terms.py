"""Whole terms, the elastic net and sparse predictors."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import datafission

pytestmark = pytest.mark.filterwarnings("ignore")


def test_labels_group_an_arrays_columns_as_a_factor_does():
    random = np.random.default_rng(0)
    table = pd.DataFrame({"x": random.normal(size=150), "g": random.choice(list("abcd"), 150)})
    y = 2.0 * (table.g == "a") + random.normal(size=150)
    array = pd.get_dummies(table, drop_first=True).to_numpy(float)
    framed = datafission.regress(table, y, whole_terms=True, seed=1)
    labelled = datafission.regress(array, y.to_numpy(), whole_terms=list("xggg"), seed=1)
    assert [test["term"] for test in framed.term_tests] == ["g"]
    assert labelled.term_tests == framed.term_tests
    with pytest.raises(ValueError, match="has 2 labels, but needs one for each of the 4"):
        datafission.regress(array, y, whole_terms=["x", "g"])


def test_a_colon_in_a_columns_name_makes_no_interaction():
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(100, 3)), columns=["a", "b", "a:b"])
    y = 3 * table["a:b"] + random.normal(size=100)
    fit = datafission.regress(table, y, select="top:1", whole_terms=True, seed=1)
    assert fit.selected == ["a:b"]


def test_the_elastic_net_path_agrees_with_scikit_learn():
    from sklearn.linear_model import ElasticNet

    random = np.random.default_rng(0)
    x = random.normal(size=(80, 6)) + random.normal(size=(80, 1))
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    y = x[:, 0] + random.normal(size=80)
    y /= y.std()
    path = datafission.lasso(x, y, lambdas=[0.2], l1_ratio=0.3, folds=None, tolerance=1e-10)
    peer = ElasticNet(alpha=0.2, l1_ratio=0.3, tol=1e-12).fit(x, y)
    np.testing.assert_allclose(path.coefficients[0], peer.coef_, atol=1e-8)


def sparse_table(rows, columns, filled):
    random = np.random.default_rng(0)
    count = int(rows * columns * filled)
    places = random.integers(rows, size=count), random.integers(columns, size=count)
    x = scipy.sparse.coo_matrix((random.integers(1, 4, size=count), places), (rows, columns))
    return x, x @ np.repeat([2.0, 0.0], [3, columns - 3]) + random.normal(size=rows)


@pytest.mark.parametrize("layout", ["coo", "csr", "csc"])
def test_sparse_predictors_give_the_dense_result_without_a_dense_copy(layout):
    x, y = sparse_table(8000, 150, 0.01)
    y[5] = np.nan
    options = {"seed": 1, "missing": "drop"}
    dense = datafission.regress(x.toarray(), y, **options)
    given = x.asformat(layout)
    tracemalloc.start()
    fit = datafission.regress(given, y, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8000 * 150 * 8 / 3
    assert (fit.selected, fit.n) == (dense.selected, 7999)
    np.testing.assert_allclose(fit.conf_low, dense.conf_low, rtol=1e-8)


def test_sparse_predictors_serve_pieces_and_ones_own_selector():
    x, y = sparse_table(8000, 150, 0.01)
    pieces = datafission.split(y, X=x, seed=1)
    fit = pieces.regress(x, select=lambda columns, f: [np.argmax(f @ np.asarray(columns))])
    assert fit.selected[0] in {"x1", "x2", "x3"}
    x = x.astype(float).tolil()
    x[7, 2] = np.inf
    with pytest.raises(datafission.DataError, match=r"X\[7, 2\]"):
        datafission.regress(x, y)


def many_levels():
    random = np.random.default_rng(0)
    site = random.integers(220, size=24000)
    table = pd.DataFrame({"x": random.normal(size=24000), "site": [f"s{k:03}" for k in site]})
    return table, table.x / 10 + (site == 7) + random.normal(size=24000)


def test_a_factor_with_many_levels_gives_its_dense_codings_result_without_a_dense_copy():
    table, y = many_levels()
    dummies = pd.get_dummies(table, drop_first=True, prefix_sep="=", dtype=float)
    dense = datafission.regress(dummies, y, select="forward", seed=1)
    tracemalloc.start()
    fit = datafission.regress(table, y, select="forward", seed=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < dummies.size * 8 / 3
    assert fit.selected == dense.selected
    assert {"x", "site=s007"} <= set(fit.selected)
    np.testing.assert_allclose(fit.conf_low, dense.conf_low, rtol=1e-8)
    by_formula = datafission.regress("y ~ x + site", table.assign(y=y), select="forward", seed=1)
    np.testing.assert_allclose(by_formula.conf_low, dense.conf_low, rtol=1e-8)
    expected = dense.predict(dummies[:500]).conf_low
    for result in fit, by_formula:
        np.testing.assert_allclose(result.predict(table[:500]).conf_low, expected)


def test_ones_own_selector_gets_a_factor_with_many_levels_as_a_plain_frame():
    table, y = many_levels()
    fit = datafission.regress(table, y, select=lambda X, f: [X.corrwith(pd.Series(f)).idxmax()])
    assert fit.selected in (["x"], ["site=s007"])
