"""Signatures against the options that the core declares, and how Python names and passes them."""

import inspect
import pickle
import typing
import warnings

import numpy as np
import pytest

import datafission
from datafission import Pieces
from datafission._engine import call, run
from datafission._options import DECLARED

FUNCTIONS = {
    "regress": [
        datafission.regress,
        Pieces.regress,
        datafission.FissionRegressor,
        datafission.lasso,
    ],
    "trend": [datafission.trend, Pieces.trend, Pieces.bands],
    "discover": [datafission.discover, Pieces.discover, Pieces.p_values],
    "split": [datafission.split],
    "thin": [datafission.thin],
    "simulate": [datafission.simulate, datafission.plan],
    "estimate": [Pieces.estimate],
}
random = np.random.default_rng(0)
X = random.normal(size=(80, 3))
y = 2 * X[:, 0] + random.normal(size=80)
p = random.uniform(size=80)


def notes(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        function(*arguments, **options)
    return [str(one.message) for one in seen if one.message.code == "ignored-option"]


@pytest.mark.parametrize("command", DECLARED)
def test_signatures_have_the_declared_options_defaults_and_words(command):
    declared, found = DECLARED[command], set()
    for function in FUNCTIONS[command]:
        parameters = inspect.signature(function).parameters
        for name in parameters.keys() & declared.keys():
            found.add(name)
            parameter, option = parameters[name], declared[name]
            assert parameter.default in (None, parameter.empty, option["default"]), name
            for kind in (parameter.annotation, *typing.get_args(parameter.annotation)):
                if typing.get_origin(kind) is typing.Literal and option["words"]:
                    assert set(typing.get_args(kind)) >= set(option["words"]), name
    assert {name for name, option in declared.items() if option["plain"]} <= found


def test_a_default_shows_and_pickles_as_its_value():
    assert "folds: int = 10," in str(inspect.signature(datafission.regress))
    folds = inspect.signature(datafission.regress).parameters["folds"].default
    assert pickle.loads(pickle.dumps(folds)) == 10


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("Use --noise=residual.", 'Use noise="residual".'),
        ("Give --correlation a number", "Give correlation a number"),
        ("(--period=7), or --select=top:3: then", '(period=7), or select="top:3": then'),
        ('--cluster="my site" or --mask=2', 'cluster="my site" or mask="2"'),
        ("--unweighted, --lambda, --sigma-column", "weighted=False, lambda_, sigma"),
        ("a--noise, 3 -- 4 and --no-such", "a--noise, 3 -- 4 and --no-such"),
    ],
)
def test_references_are_spelled_as_arguments(text, spelled):
    assert call("spell", {"messages": [text]})["messages"] == [spelled]


def test_errors_name_pythons_own_arguments():
    with pytest.raises(ValueError, match=r"^weighted=False cannot be combined with weights"):
        datafission.regress(X, y, weights=1 + p, weighted=False)
    with pytest.raises(ValueError, match=r"^rule_offset=False applies only"):
        datafission.regress(X, y, rule_offset=False)
    with pytest.raises(ValueError, match=r"^tune and lambda_ are both given"):
        datafission.trend(p, y, tune="cv", lambda_=1)


def test_a_key_that_nothing_reads_is_refused():
    arguments = {"predictors": X, "y": y, "folds": 3}
    assert run("regress", arguments | {"fold": None})["n"] == 80
    with pytest.raises(TypeError, match="fold is no argument of this call"):
        run("regress", arguments | {"fold": 3})
    layer = {"counts": np.ones((3, 3)), "rows": 3, "columns": 3, "share": 0.5}
    with pytest.raises(TypeError, match="share is no argument of this call"):
        run("thin", {"layers": [layer]})


@pytest.mark.parametrize(
    ("given", "ignored"),
    [
        ({"p_values": p}, {"level": 0.95}),
        ({"p_values": p}, {"fraction": 0.3}),
        ({"p_values": p}, {"alternative": "less"}),
        ({"log10_p_values": -np.log10(p)}, {"family": "poisson"}),
        ({"y": y, "sigma": 1, "method": "top:3"}, {"fdr": 0.2}),
        ({"y": y, "sigma": 1, "method": "by"}, {"fraction": 0.3}),
    ],
)
def test_discover_notes_an_ignored_option_only_if_it_is_given(given, ignored):
    assert notes(datafission.discover, **given) == []
    (note,) = notes(datafission.discover, **given, **ignored)
    assert note.startswith(f"{min(ignored)} has no effect")


def test_ones_own_choice_notes_what_it_replaces():
    pieces = datafission.split(y, sigma=1, seed=1)
    assert notes(pieces.discover, rows=[1]) == notes(pieces.regress, X, [0]) == []
    found = notes(pieces.discover, X, rows=[1], fdr=0.2)
    found += notes(pieces.regress, X, [0], select=lambda X, f: pytest.fail("it ran"), folds=3)
    found += notes(datafission.split, y, rule="gaussian", sigma=1, keep=[0])
    found += notes(datafission.thin, np.ones((3, 3)), prefix="part")
    names = [note.split()[0] for note in found]
    assert names == ["covariates", "fdr", "select", "folds", "keep", "prefix"]
