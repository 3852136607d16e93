import itertools
import threading

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import RandomForestRegressor
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.linear_model import Lasso, LogisticRegression

import datafission


@pytest.fixture
def table():
    random = np.random.default_rng(1)
    X = pd.DataFrame(random.normal(size=(100, 5)), columns=list("abcde"))
    return X, 0.5 * X.a - 0.35 * X.c + random.normal(size=100)


def carve(table, select, **options):
    return datafission.regress(*table, select=select, carve=True, sigma=1, seed=3, **options)


def test_ones_own_selector_runs_on_this_thread_and_equals_the_built_in_one(table):
    threads = set()

    def strongest(X, f):
        threads.add(threading.get_ident())
        return X.corrwith(pd.Series(f)).abs().nlargest(2).index

    built_in = carve(table, "top:2")
    for select in (strongest, SelectKBest(f_regression, k=2)):
        own = carve(table, select, threads=2)
        assert own.carved
        assert own.carving == "lattice"
        pd.testing.assert_frame_equal(own.to_frame(), built_in.to_frame())
    assert threads == {threading.get_ident()}


def test_a_seeded_forest_is_carved_and_a_selector_that_wavers_is_refused(table):
    forest = RandomForestRegressor(5, max_depth=2, random_state=0)
    plain = datafission.regress(*table, select=forest, sigma=1, seed=3)
    carved = carve(table, forest)
    assert carved.selected == plain.selected
    assert np.all(carved.std_error <= plain.std_error * (1 + 1e-9))
    assert carved.std_error.sum() < 0.95 * plain.std_error.sum()
    turns = itertools.cycle([["a"], ["b"]])
    with pytest.raises(ValueError, match="two models from the same f"):
        carve(table, lambda X, f: next(turns))


def test_a_selectors_faults_come_back_as_they_are(table):
    calls = itertools.count()

    def fails_later(X, f):
        return ["a"] if next(calls) < 4 else 1 / 0

    with pytest.raises(ZeroDivisionError):
        carve(table, fails_later)
    with pytest.raises(ValueError, match="selector's result"):
        carve(table, lambda X, f: [7])
    with pytest.raises(ValueError, match="equals the response"):
        carve((table[0].assign(z=table[1]), table[1]), lambda X, f: pytest.fail("it saw y"))
    assert carve(table, lambda X, f: []).std_error == pytest.approx([0.1], rel=0.02)


@pytest.mark.filterwarnings("ignore:Against the assumed law")
@pytest.mark.parametrize("se", [None, "model", "hc0"])
def test_ones_own_selector_takes_the_noise_that_a_built_in_one_does(table, se):
    X, _ = table
    y = 2 * X.a + np.random.default_rng(2).normal(size=100) * (0.2 + X.a**2)
    own = datafission.regress(X, y, select=lambda X, f: ["a"], se=se, seed=3)
    built_in = datafission.regress(X, y, select="top:1", se=se, seed=3)
    assert own.noise == built_in.noise == ("model" if se else "residual")
    pd.testing.assert_frame_equal(own.to_frame(), built_in.to_frame())


def test_a_classifier_that_fails_on_a_real_valued_piece_is_told_the_remedy(table):
    X, y = table
    options = {"family": "binomial", "seed": 3}
    assert datafission.regress(X, y > 0, select=LogisticRegression(), **options).selected
    with pytest.raises(ValueError, match=r"(?s)label type.*real numbers.*least squares"):
        datafission.regress(X, y > 0, select=LogisticRegression(), carve=True, **options)
    assert datafission.regress(X, y > 0, select=Lasso(0.05), carve=True, **options).carved
    with pytest.raises(ZeroDivisionError, match=r"^division by zero$"):
        datafission.regress(X, y > 0, select=lambda X, f: 1 / 0, **options)


def test_pieces_are_refused_before_a_selector_runs(table):
    pieces = datafission.split(table[1], sigma=1, seed=1)
    with pytest.raises(ValueError, match="already split"):
        pieces.regress(table[0], select=lambda X, f: pytest.fail("it ran"), carve=True)
    with pytest.raises(ValueError, match="already split"):
        pieces.discover(carve=True)


def test_studies_and_plans_take_a_carved_arm(table):
    study = datafission.simulate("linear-leverage", gamma=2, trials=3, seed=1, carve=True)
    assert {"carved", "split-plugin"} < set(study.arm)
    plan = datafission.plan(
        table[0], {"a": 0.5}, sigma=1, fractions=0.7, trials=3, seed=1, select="top:1", carve=True
    )
    assert set(plan.arm) == {"fission", "split", "carved"}
