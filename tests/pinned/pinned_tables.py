"""The pinned calls' inputs. They come from a generator of our own, so no upgrade can move them."""

import datetime
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import NormalDist

ROOT = Path(__file__).resolve().parents[2]
Table = dict[str, Sequence[object]]


class Draws:
    """Knuth's 64-bit linear congruential generator, and inversion."""

    def __init__(self, seed: int) -> None:
        self.state = seed
        self.quantile = NormalDist().inv_cdf

    def uniform(self) -> float:
        self.state = (self.state * 6364136223846793005 + 1442695040888963407) % 2**64
        return ((self.state >> 12) + 0.5) / 2**52

    def normal(self) -> float:
        return self.quantile(self.uniform())

    def normals(self, count: int) -> list[float]:
        return [round(self.normal(), 3) for _ in range(count)]

    def poisson(self, mean: float) -> int:
        count, mass = 0, math.exp(-mean)
        left = self.uniform() - mass
        while left > 0:
            count += 1
            mass *= mean / count
            left -= mass
        return count

    def gamma(self, mean: float, shape: int) -> float:
        return -mean / shape * sum(math.log(self.uniform()) for _ in range(shape))

    def binomial(self, trials: int, log_odds: float) -> int:
        return sum(self.uniform() < 1 / (1 + math.exp(-log_odds)) for _ in range(trials))

    def labels(self, prefix: str, levels: int, count: int) -> list[str]:
        return [f"{prefix}{int(self.uniform() * levels):03}" for _ in range(count)]


def regression(
    seed: int, rows: int, columns: int, levels: int = 0, strength: float = 1
) -> dict[str, Table]:
    """For each kind of response, a table of it and the same predictors."""
    draw = Draws(seed)
    x = [draw.normals(rows) for _ in range(columns)]
    x[3] = [round(0.7 * a + 0.7 * b, 3) for a, b in zip(x[0], x[3], strict=True)]
    predictors: Table = {f"x{j + 1}": column for j, column in enumerate(x)}
    signal = [strength * (0.6 * a - 0.45 * b + 0.25 * c) for a, b, c in zip(*x[:3], strict=True)]
    if levels:
        predictors["site"] = sites = draw.labels("s", levels, rows)
        signal = [
            s + 0.9 * (site in ("s001", "s002")) for s, site in zip(signal, sites, strict=True)
        ]

    def table(response: Callable[[float], object]) -> Table:
        return {"y": [response(s) for s in signal], **predictors}

    def beside(name: str, values: Sequence[object], y: Iterable[object]) -> Table:
        return {"y": list(y), name: values, **predictors}

    spread = [round(math.exp(0.6 * value), 3) for value in x[0]]
    uneven = [s + sd * draw.normal() for s, sd in zip(signal, spread, strict=True)]
    school = [row // 5 for row in range(rows)]
    shared = draw.normals(rows)
    clustered = [s + 0.6 * shared[k] for s, k in zip(signal, school, strict=True)]
    exposure = [round(draw.uniform(), 3) for _ in signal]
    trials = [3 + row % 6 for row in range(rows)]
    return {
        "gaussian": table(lambda s: s + draw.normal()),
        "poisson": table(lambda s: draw.poisson(math.exp(1 + s))),
        "binomial": table(lambda s: draw.binomial(1, 1.8 * s)),
        "negbin": table(lambda s: draw.poisson(draw.gamma(math.exp(1.2 + s), 3))),
        "gamma": table(lambda s: draw.gamma(math.exp(1 + s), 4)),
        "uneven": {"y": uneven, **predictors},
        "sigmas": beside("sd", spread, uneven),
        "precisions": beside("w", [sd**-2 for sd in spread], uneven),
        "clustered": beside("school", school, (s + draw.normal() for s in clustered)),
        "clustered-counts": beside(
            "school", school, (draw.poisson(math.exp(0.7 + s)) for s in clustered)
        ),
        "clustered-binary": beside(
            "school", school, (draw.binomial(1, 1.5 * s) for s in clustered)
        ),
        "exposed": beside(
            "t",
            exposure,
            (draw.poisson(math.exp(s + t)) for s, t in zip(signal, exposure, strict=True)),
        ),
        "trials": beside("m", trials, map(draw.binomial, trials, signal)),
    }


def series(seed: int, rows: int) -> Table:
    draw = Draws(seed)
    mean = [3 * abs(k / rows - 0.4) + 1.5 * max(k / rows - 0.75, 0) for k in range(rows)]
    weekly = [0.3 * math.sin(2 * math.pi * k / 7) for k in range(rows)]
    spread = [0.03 + 0.6 * (k / rows) ** 2 for k in range(rows)]
    serial = [0.2 * draw.normal()]
    while len(serial) < rows:
        serial.append(0.6 * serial[-1] + 0.16 * draw.normal())
    y = [m + 0.2 * draw.normal() for m in mean]
    return {
        "t": range(rows),
        "day": [datetime.date(2020, 1, 1) + datetime.timedelta(k) for k in range(rows)],
        "place": [k + 0.8 * draw.uniform() for k in range(rows)],
        "y": y,
        "sd": spread,
        "ivar": [0 if k % 17 == 5 else sd**-2 for k, sd in enumerate(spread)],
        "flag": [int(k % 13 == 4) for k in range(rows)],
        "uneven": [m + sd * draw.normal() for m, sd in zip(mean, spread, strict=True)],
        "serial": [m + e for m, e in zip(mean, serial, strict=True)],
        "weekly": [v + w for v, w in zip(y, weekly, strict=True)],
        "spiked": [v + 4 * (k == 20) for k, v in enumerate(y)],
        "count": [draw.poisson(math.exp(2 + m + w)) for m, w in zip(mean, weekly, strict=True)],
        "spread": [draw.poisson(draw.gamma(math.exp(2 + m), 8)) for m in mean],
    }


def hypotheses(seed: int, side: int) -> Table:
    draw = Draws(seed)
    places = [(east, north) for east in range(side) for north in range(side)]
    real = [math.dist(place, (side / 2, side / 2)) < side / 5 for place in places]
    z = [4 * effect + draw.normal() for effect in real]
    p = [math.erfc(value / math.sqrt(2)) / 2 for value in z]
    return {
        "east": [east for east, _ in places],
        "north": [north for _, north in places],
        "z": z,
        "signed": [value * (-1) ** k for k, value in enumerate(z)],
        "sd": [0.8 + 0.1 * (k % 5) for k in range(len(z))],
        "p": p,
        "log_p": [-math.log10(value) for value in p],
        "count": [draw.poisson(5 + 13 * effect) for effect in real],
        "expected": [5 + k % 2 for k in range(len(z))],
    }


def for_every_rule(seed: int, rows: int) -> Table:
    draw = Draws(seed)
    count = [draw.binomial(8, 0) for _ in range(rows)]
    share = [round(0.15 + 0.8 * draw.uniform(), 3) for _ in range(rows)]
    return {
        "count": count,
        "rest": [8 - value for value in count],
        "share": share,
        "other": [1 - value for value in share],
        "flag": ["yes" if value > 4 else "no" for value in count],
        "colour": draw.labels("c", 3, rows),
        "x": draw.normals(rows),
    }


def count_matrix(seed: int, genes: int, cells: int) -> Table:
    draw = Draws(seed)
    means = [0.3, 2, 9, 150] * (genes // 4)
    return {"gene": [f"g{k}" for k in range(genes)]} | {
        f"c{cell}": [draw.poisson(draw.gamma(mean, 4)) for mean in means] for cell in range(cells)
    }


def write_rows(path: Path, rows: Iterable[Iterable[object]]) -> None:
    def text(cell: object) -> str:
        return f"{cell:.6g}" if isinstance(cell, float) else str(cell)

    path.write_text("".join(",".join(map(text, row)) + "\n" for row in rows))


def write_tables(folder: Path) -> None:
    """Fills a folder with every input, and a link to examples/."""
    (folder / "examples").symlink_to(ROOT / "examples")
    tables = {
        "series": series(11, 56),
        "long-series": series(12, 6000),
        "tests": hypotheses(13, 14),
        "rules": for_every_rule(14, 12),
        "matrix": count_matrix(15, 12, 14),
        "amounts": {name: for_every_rule(16 + k, 8)["share"] for k, name in enumerate("abc")},
    }
    families = ["gaussian", "poisson", "binomial", "negbin", "gamma"]
    # Sparse columns take over 5 million cells, a shared Gram matrix 200 columns, and stopping the
    # path early 200,000 cells.
    for shape, kinds, made in [
        ("narrow", None, regression(1, 200, 8, levels=4)),
        ("small", ["gaussian"], regression(2, 56, 5)),
        ("wide", [*families, "uneven", "clustered"], regression(3, 80, 120, strength=1.6)),
        ("sparse", [*families[:3], "uneven"], regression(4, 10000, 4, levels=500)),
        ("tall", families[:3], regression(5, 1000, 205)),
        ("broad", ["gaussian", "binomial"], regression(6, 150, 1400, strength=2)),
    ]:
        tables |= {f"{shape}-{kind}": made[kind] for kind in kinds or made}
    tables["new"] = {name: column[:6] for name, column in tables["narrow-exposed"].items()}
    for name, table in tables.items():
        write_rows(folder / f"{name}.csv", [table, *zip(*table.values(), strict=True)])
    covariance = [[0.04 * 0.6 ** abs(i - j) for j in range(56)] for i in range(56)]
    write_rows(folder / "covariance.csv", covariance)
    entries = [
        f"{row + 1} {column + 1} {count}"
        for column, counts in enumerate(list(tables["matrix"].values())[1:])
        for row, count in enumerate(counts)
        if count
    ]
    banner = ["%%MatrixMarket matrix coordinate integer general", f"12 14 {len(entries)}"]
    (folder / "matrix.mtx").write_text("\n".join([*banner, *entries, ""]))
