"""Cases that give the remaining options values other than their defaults.

A front end that drops or misreads one then disagrees with the others.
"""

import numpy as np
from cases import Case, Column, N, b, c, counts, grouped, hits, labels, nile, plain, roads

numbers = plain.drop(columns="site")
by_row = 1 + abs(b)
exposed = counts.drop(columns="site").assign(e=c / 4)
shares = numbers.assign(y=np.minimum(counts.y, 6), tries=6 + np.arange(N) % 3)
few = {"trials": 4, "fractions": [0.4], "effects": {"a": 0.4}, "select": "top:1"}
uneven = nile.assign(sd=100 + np.arange(len(nile)))
tuned = {"order": 0, "level": 0.8, "weighted": False, "threads": 1}
selecting = {"select": "lasso-min", "folds": 4, "keep": "b", "level": 0.8, "threads": 1}
amounts = numbers.assign(y=np.exp(numbers.y / 4))
homes = grouped.drop(columns="site")
IGNORED = ("ignored-option",)

OPTION_CASES = {
    "unweighted": Case(
        "regress", numbers.assign(sd=by_row), selecting | {"sigma": Column("sd"), "weighted": False}
    ),
    "sigma by the lasso": Case("regress", numbers, {"sigma_estimator": "lasso"}),
    "named success": Case(
        "regress",
        labels.drop(columns="site"),
        {"family": "binomial", "success": "no", "rule_offset": False, "select": "top:1"},
    ),
    "trials by row": Case("regress", shares, {"family": "binomial", "trials": Column("tries")}),
    "size by row": Case(
        "regress",
        exposed.assign(r=20 * by_row),
        {"family": "negbin", "size": Column("r"), "offset": Column("e")},
    ),
    "shape by row": Case(
        "regress",
        numbers.assign(y=np.exp(numbers.y / 4), k=9 * by_row),
        {"family": "gamma", "shape": Column("k")},
    ),
    "fixed penalty": Case(
        "trend", nile, {"lambda_": 3000, "fraction": 0.3, "sigma_estimator": "differences"}
    ),
    "tuned trend": Case(
        "trend", uneven, tuned | {"sigma": Column("sd"), "tune": "cv", "folds": 3, "band": "tube"}
    ),
    "trend, size by row": Case(
        "trend", roads.assign(r=60.0), {"family": "negbin", "size": Column("r"), "period": 12}
    ),
    "low counts": Case(
        "discover",
        counts[["y"]].assign(expected=6 * by_row),
        {"family": "poisson", "null": Column("expected"), "alternative": "less", "fdr": 0.2}
        | {"fraction": 0.7, "level": 0.8, "threads": 1},
    ),
    "split, then options": Case(
        "split",
        numbers,
        {"sigma_estimator": "lasso", "keep": "b", "noise": "model", "threads": 1},
        later=selecting | {"l1_ratio": 0.5, "se": "hc0"},
    ),
    "split, then unweighted": Case(
        "split",
        plain.assign(sd=by_row),
        {"sigma": Column("sd")},
        later={"weighted": False, "whole_terms": True},
    ),
    "split with an offset": Case(
        "split", exposed, {"family": "poisson", "offset": Column("e")}, later={"level": 0.8}
    ),
    "split, named success": Case(
        "split",
        labels,
        {"family": "binomial", "success": "no"},
        later={"select": "top:1", "keep": "a", "rule_offset": False},
    ),
    "split, then a trend": Case(
        "split",
        uneven,
        {"sigma": Column("sd")},
        then="trend",
        later=tuned | {"tune": "cv", "folds": 3, "band": "tube"},
    ),
    "split with a cycle": Case(
        "split",
        roads[["x", "y"]].assign(y=roads.y + 200 * (roads.x == 40)),
        {"period": 12},
        codes=("spikes-dropped", "correlated-residuals"),
        then="trend",
        later={"lambda_": 900, "period": 12, "drop_spikes": True},
    ),
    "split, then discoveries": Case(
        "split",
        hits[["y"]],
        {"sigma": 1},
        then="discover",
        later={"fdr": 0.3, "null": 0.2, "alternative": "two-sided", "level": 0.8, "threads": 1},
    ),
    "split, then a preview": Case(
        "split",
        hits[["y"]],
        {"sigma": 1},
        then="discover",
        later={"method": "top:3", "preview": True},
    ),
    "split, then an estimate": Case(
        "split", hits[["y"]], {"sigma": 1}, then="estimate", later={"level": 0.8}
    ),
    "plan": Case(
        "plan",
        numbers.assign(sd=by_row),
        few | {"sigma": Column("sd"), "wrong_by": [1, 2], "keep": "b", "level": 0.8, "threads": 1},
    ),
    "plan, clusters": Case(
        "plan",
        numbers.assign(home=[f"home {k % 30}" for k in range(N)]),
        few | {"sigma": 1, "cluster": Column("home"), "cluster_correlation": 0.4},
    ),
    "plan, unequal variances": Case(
        "plan", numbers, few | {"sigma": 1, "noise_ratio": 3, "noise": "model"}
    ),
    "plan, counts": Case(
        "plan",
        exposed.assign(r=by_row),
        few | {"family": "negbin", "baseline": 5, "size": Column("r"), "offset": Column("e")},
    ),
    "plan, shares": Case(
        "plan", numbers, few | {"family": "binomial", "baseline": 0.3, "binomial_trials": 5}
    ),
    "plan, amounts": Case(
        "plan",
        numbers.assign(k=by_row),
        few | {"family": "gamma", "baseline": 2, "shape": Column("k")},
    ),
    "ignored folds": Case("regress", numbers, {"select": "forward", "folds": 10}, IGNORED),
    "ignored folds, carving": Case("regress", numbers, {"carve": True, "folds": 4}, IGNORED),
    "ignored estimator": Case(
        "regress", homes, {"cluster": Column("home"), "sigma_estimator": "lasso"}, IGNORED
    ),
    "ignored shape": Case(
        "regress", amounts, {"family": "gamma", "shape": 9, "noise": "residual"}, IGNORED
    ),
    "ignored weighting": Case(
        "regress", counts.drop(columns="site"), {"family": "poisson", "weighted": False}, IGNORED
    ),
    "ignored by a preview": Case(
        "split", numbers, {}, IGNORED, later={"preview": True, "level": 0.8}
    ),
    "ignored by a split": Case("split", numbers, {"sigma": 1, "keep": "b"}, IGNORED),
    "ignored period": Case("trend", nile, {"period": 0}, IGNORED),
    "ignored folds, trend": Case("trend", nile, {"folds": 5}, IGNORED),
    "unweighted with weights": Case(
        "regress",
        numbers.assign(w=by_row),
        {"weights": Column("w"), "weighted": False},
        refusal="cannot be combined with weights",
    ),
}
