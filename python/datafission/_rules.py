"""The splitting rules, and the laws of their pieces."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, floats, optional
from ._engine import Fields, call, run


def rules() -> list[dict[str, str]]:
    """Every built-in rule in words, with the parameters that it reads."""
    table = call("rules", {})
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


class Distribution:
    """The law of one piece of one observation."""

    def __init__(self, arguments: Fields) -> None:
        self._arguments = arguments
        fields = call("law", arguments)
        self.name: str = fields["name"]
        self.discrete: bool = fields["discrete"]
        self.covariance: Floats = fields["covariance"]
        self._width = len(fields["mean"])
        self.mean: Any = fields["mean"] if self._width > 1 else float(fields["mean"][0])
        self.variance: Any = (
            self.covariance.diagonal() if self._width > 1 else float(self.covariance[0, 0])
        )

    def __repr__(self) -> str:
        return self.name

    def _evaluate(self, at: ArrayLike, cumulative: bool) -> Any:
        points = floats("at", at)
        if self._width > 1 and points.shape[-1:] != (self._width,):
            raise ValueError(f"at must have {self._width} values for each point")
        values = call(
            "law",
            self._arguments | {"at": points.reshape(-1, self._width), "cumulative": cumulative},
        )["values"]
        return values.reshape(points.shape[:-1] if self._width > 1 else points.shape)[()]

    def log_density(self, at: ArrayLike) -> Any:
        """The log mass if discrete. For a vector, the last axis holds its components."""
        return self._evaluate(at, cumulative=False)

    def cdf(self, at: ArrayLike) -> Any:
        return self._evaluate(at, cumulative=True)


class Rule:
    """A way to cut an observation into pieces, such as `Rule("poisson", fraction=0.3)`.

    `rules()` lists the names and their parameters. Piece 0 is f, and piece 1 is g or the next
    fold. `theta` is the unknown parameter, and `row` picks the known parameters' values.
    """

    def __init__(self, name: str, **parameters: ArrayLike | None) -> None:
        given = {key: optional(key, value) for key, value in parameters.items()}
        self._describe(run("rule", {"rule": {"name": name, "parameters": given}}))

    def _describe(self, fields: Fields, conjugate: Fields | None = None) -> "Rule":
        self.name: str = fields["name"]
        self.parameters: dict[str, Any] = fields["parameters"]
        self.unknown: str = fields["unknown"]
        self.dimension: int = fields["dimension"]
        self.pieces: int = fields["pieces"]
        self.independent: bool = fields["independent"]
        self.fraction: float | None = fields["fraction"]
        self._specification = conjugate or {"name": self.name, "parameters": self.parameters}
        return self

    def __repr__(self) -> str:
        shown = [
            f", {key}={'...' if np.size(value) > 8 else value}"
            for key, value in self.parameters.items()
        ]
        return f"Rule({self.name!r}{''.join(shown)})"

    def law(
        self, piece: int, theta: ArrayLike, given: ArrayLike | None = None, row: int = 0
    ) -> Distribution:
        """If the pieces are dependent, the law of g needs the observation's f as `given`."""
        return Distribution(
            {
                "rule": self._specification,
                "piece": piece,
                "theta": floats("theta", theta),
                "given": optional("given", given),
                "row": row,
            }
        )

    def information_share(self, theta: ArrayLike, row: int = 0) -> Floats:
        """The inverse of the data's Fisher information, times f's."""
        share: Floats = call(
            "information",
            {"rule": self._specification, "theta": floats("theta", theta), "row": row},
        )["share"]
        return share

    def fraction_at(self, theta: ArrayLike, row: int = 0) -> float:
        """The share of the information that f holds at this parameter."""
        return float(
            call(
                "information",
                {"rule": self._specification, "theta": floats("theta", theta), "row": row},
            )["fraction"]
        )


def described_rule(fields: Fields, conjugate: Fields | None = None) -> Rule:
    return Rule.__new__(Rule)._describe(fields, conjugate)


def run_with(rule: Rule | None, name: str, arguments: Fields) -> Fields:
    """A rule made of Python functions must stay on this thread."""
    if rule is not None and "conjugate" in rule._specification:
        return call(name, arguments | {"threads": 1})
    return run(name, arguments)


class Stream:
    """The random numbers of one observation. They depend only on the seed and its place."""

    def __init__(self, draw: Callable[..., float]) -> None:
        self._draw = draw

    def uniform(self) -> float:
        return self._draw("uniform")

    def normal(self) -> float:
        return self._draw("normal")

    def exponential(self) -> float:
        return self._draw("exponential")

    def gamma(self, shape: float) -> float:
        return self._draw("gamma", float(shape))

    def beta(self, shape1: float, shape2: float) -> float:
        return self._draw("beta", float(shape1), float(shape2))

    def poisson(self, mean: float) -> float:
        return self._draw("poisson", float(mean))

    def binomial(self, trials: float, probability: float) -> float:
        return self._draw("binomial", float(trials), float(probability))


class _Part:
    """A user's function, with its result made readable. A class, so that it pickles."""

    def __init__(self, name: str, function: Callable[..., ArrayLike]) -> None:
        if not callable(function):
            raise TypeError(f"{name} must be a function")
        self.name = name
        self.function = function

    def __call__(self, *arguments: Any) -> Any:
        # The core tells the support by values that are not finite.
        with np.errstate(divide="ignore", invalid="ignore"):
            result = self.function(
                *(Stream(item) if callable(item) else item for item in arguments)
            )
        values = floats(f"the result of {self.name}", result)
        return values.item() if values.size == 1 else values


def conjugate_reversal(
    *,
    log_normaliser: Callable[[Floats, Floats], ArrayLike],
    cumulant: Callable[[Floats], ArrayLike],
    log_base: Callable[[Floats], ArrayLike],
    statistic: Callable[[Floats], ArrayLike],
    t3: ArrayLike,
    sample: Callable[[Floats, Stream], ArrayLike],
    transform: Callable[[Floats], ArrayLike] | None = None,
    draws: int = 1,
    name: str = "conjugate",
    dimension: int = 1,
    draw_dimension: int = 1,
    natural_size: int = 1,
    discrete: bool = False,
    discrete_draws: bool = False,
) -> Rule:
    """The rule with f = (z_1, ..., z_draws) and g = X, for a conjugate pair:

        X has density H(t1, t2) exp(t1' s(x) - t2' A(x))
        z has density h(z) exp(s(x)' T(z) - t3' A(x))

    `log_normaliser` is log H, `transform` is s (by default x), `cumulant` is A, `log_base` is log h
    and `statistic` is T. Each takes arrays. `sample` draws one z given x, from the `Stream`. The
    rule's theta is t1 followed by t2, and its laws have densities but no moments.
    """
    functions: dict[str, Callable[..., ArrayLike]] = {
        "log_normaliser": log_normaliser,
        "cumulant": cumulant,
        "log_base": log_base,
        "statistic": statistic,
        "sample": sample,
    }
    if transform is not None:
        functions["transform"] = transform
    family: Fields = {key: _Part(key, function) for key, function in functions.items()}
    family |= {
        "t3": floats("t3", t3),
        "name": name,
        "dimension": dimension,
        "draw_dimension": draw_dimension,
        "natural_size": natural_size,
        "discrete": discrete,
        "discrete_draws": discrete_draws,
    }
    specification = {"conjugate": family, "draws": draws}
    return described_rule(call("rule", {"rule": specification}), specification)
