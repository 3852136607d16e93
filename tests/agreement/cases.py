"""The inputs that the program, Python and R must treat alike. One row covers all three."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]


class Column(str):
    """An option's value that is a column of the table."""


@dataclass
class Case:
    """`command` is regress, trend, discover, thin, plan, or split, which is followed by the command
    `then` with the options `later`.

    The response is y, and a trend runs along x. Options have Python's names. `codes` are the
    warnings that must come, and `refusal` is part of the error, if there must be one.
    """

    command: str
    table: pd.DataFrame
    options: dict = field(default_factory=dict)
    codes: tuple = ()
    refusal: str = ""
    then: str = "regress"
    later: dict = field(default_factory=dict)


def example(name, **renamed):
    table = pd.read_csv(ROOT / "examples" / name, float_precision="round_trip")
    return table.rename(columns={old: new for new, old in renamed.items()})


def gaps(values, *rows):
    return pd.Series(values).mask(np.isin(np.arange(len(values)), rows))


random = np.random.default_rng(0)
N = 120
a, b, c, noise = random.normal(size=(4, N)).round(4)
site = np.array(["east", "north", "west"])[np.arange(N) % 3]
plain = pd.DataFrame({"a": a, "b": b, "c": c, "site": site, "y": 2 * a + (site == "west") + noise})
sites = plain.assign(y=plain.y + 3 * (site == "west"))
counts = plain.assign(y=random.poisson(np.exp(1 + a / 2)))
spread = plain.assign(y=random.negative_binomial(1, 1 / (1 + np.exp(2 + a / 2))))
labels = plain.assign(y=np.where(a + noise > 0, "yes", "no"))
family = np.arange(N) % 30
grouped = plain.assign(y=plain.y + 2 * noise[family], home=[f"home {k}" for k in family])
fanned = plain.assign(y=2 * a + noise * (0.2 + a**2))
names = [f"case {k}" for k in range(N)]
nile = example("nile.csv", x="year", y="volume")
roads = example("road_deaths.csv", y="killed").assign(x=np.arange(192)).drop(columns="month")
series = pd.DataFrame({"x": np.arange(N)[::-1], "y": noise + np.roll(noise, 1) / 3})
hits = example("field.csv", y="z")
genes = pd.DataFrame(random.poisson(3, (40, 60))).add_prefix("cell")
bursts = pd.DataFrame(random.negative_binomial(0.5, 0.05, (40, 60))).add_prefix("cell")

CASES = {
    "plain": Case("regress", plain, codes=["partial-term"]),
    "diabetes": Case("regress", example("diabetes.csv", y="progression")),
    "whole terms": Case("regress", sites, {"whole_terms": True, "select": "top:2"}),
    "whole terms, counts": Case(
        "regress", counts, {"whole_terms": True, "family": "poisson", "keep": "site"}
    ),
    "elastic net": Case("regress", plain[["a", "b", "c", "y"]], {"l1_ratio": 0.5}),
    "elastic forward": Case(
        "regress", plain, {"l1_ratio": 0.5, "select": "forward"}, refusal="only to the lassos"
    ),
    "forward, kept": Case("regress", plain, {"select": "forward", "keep": "site", "level": 0.9}),
    "sigma by row": Case(
        "regress",
        plain.assign(sd=gaps(1 + abs(b), 4)),
        {"sigma": Column("sd")},
        ["missing-values", "partial-term"],
    ),
    "poisson": Case("regress", counts, {"family": "poisson", "fraction": 0.3, "se": "hc0"}),
    "overdispersed": Case(
        "regress", spread, {"family": "poisson", "select": "top:1"}, ["overdispersion"]
    ),
    "negbin": Case("regress", spread, {"family": "negbin", "select": "top:2"}),
    "two labels": Case("regress", labels, {"family": "binomial", "select": "top:1"}),
    "empty column": Case(
        "regress", plain.assign(blank=np.nan), {}, ["empty-column", "partial-term"]
    ),
    "one number": Case("regress", plain.assign(one=1.0), {}, ["constant-column", "partial-term"]),
    "one level": Case(
        "regress", plain.assign(kind="same"), {}, ["constant-column", "partial-term"]
    ),
    "one number, gaps": Case(
        "regress", plain.assign(one=gaps(np.ones(N), 1, 2)), {}, ["constant-column", "partial-term"]
    ),
    "one level among complete rows": Case(
        "regress",
        plain.assign(a=gaps(a, 0), kind=gaps(["odd"] + ["same"] * (N - 1), 5, 6)),
        {},
        ["constant-column", "missing-values", "partial-term"],
    ),
    "names": Case("regress", plain.assign(name=names), {}, ["id-column", "partial-term"]),
    "names, gaps": Case(
        "regress", plain.assign(name=gaps(names, 3, 9)), {}, ["id-column", "partial-term"]
    ),
    "misspelt level": Case(
        "regress", plain.assign(site=["wets", *site[1:]]), {"select": "top:1"}, ["rare-level"]
    ),
    "gaps": Case(
        "regress",
        plain.assign(b=gaps(b, 1, 7), site=gaps(site, 7, 8)),
        {},
        ["missing-values", "partial-term"],
    ),
    "no complete row": Case(
        "regress",
        plain.assign(a=gaps(a, *range(60)), b=gaps(b, *range(60, N))),
        refusal="every row has a missing value",
    ),
    "response twice": Case("regress", plain.assign(z=plain.y), refusal="equals the response"),
    "labels twice": Case(
        "regress",
        labels.assign(z=np.where(labels.y == "yes", "dead", "well")),
        {"family": "binomial"},
        refusal="equals the response",
    ),
    "another family's sigma": Case(
        "regress", counts, {"family": "poisson", "sigma": 1}, refusal="sigma belongs"
    ),
    "split": Case(
        "split", plain.assign(blank=np.nan), {"fraction": 0.6}, ["empty-column", "partial-term"]
    ),
    "split counts": Case("split", counts, {"family": "poisson"}),
    "split overdispersed": Case(
        "split", spread, {"family": "poisson"}, ["overdispersion", "nothing-selected"]
    ),
    "split, response twice": Case("split", plain.assign(z=plain.y), refusal="equals the response"),
    "unequal variances": Case("regress", fanned, {"select": "top:2"}, codes=["partial-term"]),
    "one sigma regardless": Case(
        "regress",
        fanned,
        {"select": "top:2", "noise": "model"},
        ["partial-term", "unequal-variances"],
    ),
    "residual counts": Case(
        "regress", spread, {"family": "poisson", "noise": "residual", "select": "top:1"}
    ),
    "clusters, gaps": Case(
        "regress",
        grouped.assign(home=gaps(grouped.home, 3)),
        {"cluster": Column("home"), "select": "forward"},
        ["missing-values"],
    ),
    "one cluster": Case(
        "regress", plain.assign(home="all"), {"cluster": Column("home")}, refusal="same cluster"
    ),
    "weights": Case(
        "regress",
        labels.assign(w=np.arange(N) % 5 * 1.5),
        {"family": "binomial", "weights": Column("w"), "select": "top:1"},
        ["zero-weights"],
    ),
    "negative weight": Case(
        "regress", plain.assign(w=a), {"weights": Column("w")}, refusal="must be"
    ),
    "split unequal variances": Case("split", fanned),
    "split clusters": Case(
        "split",
        grouped.assign(w=1 + abs(c)),
        {"cluster": Column("home"), "weights": Column("w")},
    ),
    "carved": Case("regress", plain, {"carve": True}, codes=["partial-term"]),
    "carved on the lattice": Case(
        "regress", plain, {"carve": True, "select": "forward"}, codes=["partial-term"]
    ),
    "carved counts": Case(
        "regress", spread, {"carve": True, "family": "poisson"}, codes=["partial-term"]
    ),
    "carved BH": Case("discover", hits[["y"]], {"sigma": 1, "carve": True}),
    "carved STAR": Case(
        "discover",
        hits[["y", "east"]],
        {"sigma": 1, "method": "star", "carve": True},
        refusal="cannot replay",
    ),
    "steps": Case("trend", nile, {"order": 0}),
    "trend, gaps": Case(
        "trend", nile.assign(y=gaps(nile.y, 5)), {"tune": "cv", "sigma": 130}, ["missing-values"]
    ),
    "counts with a cycle": Case(
        "trend", roads, {"family": "negbin", "offset": Column("log_distance"), "period": 12}
    ),
    "correlated, masked": Case(
        "trend",
        series.assign(sd=np.where(a > 1.8, 0, 1.1), bad=(b > 1.5) * 4),
        {"sigma": Column("sd"), "mask": Column("bad"), "correlation": "estimate"},
        ["no-precision", "masked"],
    ),
    "local noise, a spike": Case(
        "trend",
        series.assign(y=noise + 30 * (series.x == 40)),
        {"noise": "local", "correlation": 0.1, "drop_spikes": True},
        ["spikes-dropped"],
    ),
    "no Hunter's bound": Case("trend", nile, {"order": 0, "band": "hunter"}, ["tube-used"]),
    "BH": Case(
        "discover",
        hits[["y"]].assign(y=gaps(hits.y, 0)).assign(s=1),
        {"sigma": Column("s")},
        ["missing-values"],
    ),
    "STAR": Case("discover", hits[["y", "east", "north"]], {"sigma": 1, "method": "star"}),
    "thin": Case("thin", genes, {"folds": 3}),
    "thin overdispersed": Case("thin", bursts, {}, ["overdispersion"]),
    "thin fractions": Case("thin", genes + 0.3, {"round_at_random": True}, ["rounded"]),
    "gap": Case("discover", hits[["y", "east", "north"]], {"sigma": 1, "method": "adapt-gap"}),
    "top hits": Case("discover", hits[["y"]][hits.y > 2], {"sigma": 1}, ["filtered-table"]),
    "huge z": Case("discover", pd.DataFrame({"y": [60, 200, 0.5]}), {"sigma": 1}),
    "thin negbin": Case("thin", bursts, {"rule": "negbin"}),
}
