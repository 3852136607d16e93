"""The paper's studies, and plans for the user's own predictors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _dask
from ._arrays import Floats, is_pandas, matrix, vector
from ._design import Design, listed
from ._engine import Context, Fields, Progress, call, run, settled_seed
from ._glossary import COMMON, SIMULATION
from ._help import shared_help
from ._options import default, plain_options
from ._pieces import Family
from ._results import Simulation
from ._tables import Missing, cluster_codes, complete_rows, known, take_columns


@dataclass(frozen=True, eq=False)
class SimulationPart:
    """One share of a study's trials, from `simulate_part`. It can be pickled, and goes to `merge`.

    Attributes
    ----------
    index : int
        Which share it is, from 0.
    count : int
        How many shares there are.
    fields : dict
        The outcomes of its trials, which only `merge` needs to read.

    Examples
    --------
    >>> datafission.simulate_part("linear-leverage", 0, 2, seed=1, trials=4, gamma=2)
    SimulationPart(index=0, count=2)
    """

    index: int
    count: int
    fields: Fields = field(repr=False)


def studies() -> list[dict[str, Any]]:
    """Lists the simulation studies of the data fission paper, which `simulate` runs.

    Returns
    -------
    list of dict
        Each study's `name`, `description`, default number of `trials`, `blocks` of settings with
        their values, `arms` (the methods that it compares) and `measures`.

    Examples
    --------
    >>> study = datafission.studies()[0]
    >>> study["name"], list(study["blocks"][0])
    ('linear-leverage', ['gamma', 'fraction'])
    """
    return list(call("studies", {})["studies"])


def _settings(given: Mapping[str, Any]) -> Fields:
    return {
        name: list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        for name, value in given.items()
        if value is not None
    }


def _run_shard(arguments: Fields, index: int, count: int) -> SimulationPart:
    return SimulationPart(
        index, count, run("simulate", arguments | {"shard": index, "shards": count})
    )


def _run_all(arguments: Fields, client: Any, progress: Progress, context: Context) -> Simulation:
    if client is None:
        return Simulation(run("simulate", arguments, context, progress))
    arguments["seed"] = settled_seed(arguments["seed"])
    parts = _dask.spread(client, _run_shard, arguments, arguments["trials"] or 200)
    return _merged(parts, Context(notes=context.notes))


def _merged(parts: Iterable[SimulationPart], context: Context) -> Simulation:
    given = list(parts)
    if not all(isinstance(part, SimulationPart) for part in given):
        raise TypeError("parts must come from simulate_part")
    return Simulation(run("merge", {"parts": [part.fields for part in given]}, context))


@shared_help(COMMON, SIMULATION)
def simulate(
    study: str,
    *,
    trials: int | None = None,
    level: float | None = None,
    seed: int | None = None,
    client: Any = None,
    threads: int | None = None,
    progress: Progress = False,
    carve: bool = False,
    **settings: Any,
) -> Simulation:
    """Runs a study of the paper, to compare fission with other methods on simulated data.

    Parameters
    ----------
    study, trials, level, seed, client, threads, progress, carve
    **settings : value or list
        Values that replace a setting's own, such as ``gamma=[2, 4]``. `studies()` lists them.

    Returns
    -------
    Simulation
        Coverage, length, power and other measures, for each setting and method.

    Examples
    --------
    >>> result = datafission.simulate("linear-leverage", gamma=[2, 4], trials=5, seed=1)
    >>> sorted(set(result.arm))
    ['fission', 'split', 'twice']
    """
    arguments = plain_options("simulate", locals())
    arguments |= {"study": study, "settings": _settings(settings)}
    return _run_all(arguments, client, progress, Context())


@shared_help(COMMON, SIMULATION)
def simulate_part(
    study: str,
    index: int,
    count: int,
    *,
    seed: int,
    trials: int | None = None,
    level: float | None = None,
    threads: int | None = None,
    carve: bool = False,
    **settings: Any,
) -> SimulationPart:
    """Runs one share of a study's trials, as for one job on a cluster. `merge` joins the shares.

    Parameters
    ----------
    study
    index : int
        Which share to run, from 0 to ``count - 1``. All else must be the same for every share.
    count : int
        How many shares there are.
    seed : int
        Fixes the random numbers of the whole study.
    trials, level, threads, carve
    **settings : value or list
        Values that replace a setting's own, such as ``gamma=[2, 4]``. `studies()` lists them.

    Returns
    -------
    SimulationPart
        The outcomes of this share of the `trials`.

    Examples
    --------
    >>> datafission.simulate_part("linear-leverage", 1, 2, seed=1, trials=4, gamma=2)
    SimulationPart(index=1, count=2)
    """
    arguments = plain_options("simulate", locals())
    arguments |= {"study": study, "settings": _settings(settings)}
    return _run_shard(arguments, index, count)


def merge(parts: Iterable[SimulationPart]) -> Simulation:
    """Joins the shares of a study.

    Parameters
    ----------
    parts : iterable of SimulationPart
        Every share from `simulate_part`, in any order. A missing, repeated or mismatched one is
        refused.

    Returns
    -------
    Simulation
        Exactly what `simulate` gives in one run.

    Examples
    --------
    >>> options = {"seed": 1, "trials": 4, "gamma": 2}
    >>> parts = [datafission.simulate_part("linear-leverage", k, 2, **options) for k in range(2)]
    >>> datafission.merge(parts).trials
    4
    """
    return _merged(parts, Context())


def _effects(effects: Any, terms: Design) -> Floats:
    if not isinstance(effects, Mapping) and not is_pandas(effects):
        return vector("effects", effects)
    sizes = np.zeros(len(terms.names))
    for name, size in effects.items():
        places = terms.terms("effects", [name])
        if places is None or len(places) != 1 or not 0 <= places[0] < len(sizes):
            raise ValueError(
                f"effects names {name!r}, but must name single terms, such as {terms.names[-1]!r}"
            )
        sizes[int(places[0])] = size
    return sizes


@shared_help(COMMON, SIMULATION)
def plan(
    X: Any,
    effects: Any,
    family: Family = default("simulate", "family"),
    *,
    baseline: float | None = None,
    sigma: Any = None,
    binomial_trials: Any = None,
    size: Any = None,
    shape: Any = None,
    offset: Any = None,
    fractions: ArrayLike | None = None,
    wrong_by: ArrayLike | None = None,
    select: str | None = None,
    keep: Any = None,
    trials: int | None = None,
    level: float | None = None,
    seed: int | None = None,
    missing: Missing = "auto",
    client: Any = None,
    threads: int | None = None,
    progress: Progress = False,
    noise_ratio: float = default("simulate", "noise_ratio"),
    cluster: Any = None,
    cluster_correlation: float | None = None,
    noise: str = default("simulate", "noise"),
    carve: bool = False,
) -> Simulation:
    """Finds by simulation which fraction suits your predictors, and whether fission pays.

    It draws responses from the effects that you suppose, and analyses each by fission and by
    splitting the rows. It never needs your real response. If X is a table, `sigma`,
    `binomial_trials`, `size`, `shape`, `offset` and `cluster` may each name a column.

    Parameters
    ----------
    X, effects, family, baseline, sigma, binomial_trials, size, shape, offset, fractions, wrong_by
    select, keep, trials, level, seed, missing, client, threads, progress, noise_ratio, cluster
    cluster_correlation, noise, carve

    Returns
    -------
    Simulation
        Coverage, length and power for each fraction and method. `advice` sums them up.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(60, 3))
    >>> result = datafission.plan(X, {"x1": 0.5}, sigma=1, fractions=[0.3, 0.7], trials=10, seed=1)
    >>> sorted(set(result.arm))
    ['fission', 'split']
    """
    inputs = {
        "sigma": sigma,
        "trials": binomial_trials,
        "size": size,
        "shape": shape,
        "offset": offset,
        "cluster": cluster_codes(cluster) if isinstance(cluster, list | tuple) else cluster,
    }
    inputs["X"] = take_columns(X, inputs)
    named = listed(keep) + (list(effects.keys()) if hasattr(effects, "keys") else [])
    context, terms = complete_rows(inputs, missing, "X", named)
    inputs["cluster"] = cluster_codes(inputs["cluster"])
    supposed = known(**inputs) | {
        "predictors": matrix("X", terms.values),
        "effects": _effects(effects, terms),
        "family": family,
        "keep": terms.terms("keep", keep),
    }
    arguments = plain_options("simulate", locals()) | {"plan": supposed}
    arguments["settings"] = _settings({"fraction": fractions, "wrong_by": wrong_by})
    return _run_all(arguments, client, progress, context)
