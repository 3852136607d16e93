"""The cross-validated lasso beside its Python peers, on one thread and at equal accuracy.

Each peer gets fission's penalties and folds, standardised columns, and the loosest of its
tolerances at which its path meets the optimality conditions as closely as fission promises to.
The peers race on one path, and the fastest then fits the ten folds too.

From the root: build/python/bin/python bench/lasso_peers.py [gaussian] [poisson] [binomial]
"""

import importlib.util
import math
import multiprocessing
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from lasso_cases import SHAPES, Case, mean_response, run_fission, simulate
from threadpoolctl import threadpool_limits

ACCURACY = 1e-5
LONGEST_PATH_SECONDS = 15.0
TOLERANCES = [10.0**-digits for digits in range(3, 15)]

Path = tuple[np.ndarray, np.ndarray]  # Intercepts, and a column of coefficients for each penalty.
Solver = Callable[[Case, np.ndarray, float], Path]


def by_adelie(case: Case, lambdas: np.ndarray, tolerance: float) -> Path:
    import adelie

    law = getattr(adelie.glm, case.family)(case.y)
    options = {"tol": tolerance, "irls_tol": tolerance, "early_exit": False, "progress_bar": False}
    state = adelie.grpnet(case.x, law, lmda_path=lambdas, **options)
    return state.intercepts, state.betas.toarray().T


def centred(case: Case, solve: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Path:
    means = case.x.mean(axis=0)
    coefficients = solve(case.x - means, case.y - case.y.mean())
    return case.y.mean() - means @ coefficients, coefficients


def by_sklearn(case: Case, lambdas: np.ndarray, tolerance: float) -> Path:
    from sklearn.linear_model import lasso_path

    options = {"alphas": lambdas, "tol": tolerance, "max_iter": 100_000}
    return centred(case, lambda x, y: lasso_path(x, y, **options)[1])


def by_celer(case: Case, lambdas: np.ndarray, tolerance: float) -> Path:
    from celer import celer_path

    options = {"alphas": lambdas, "tol": tolerance, "max_iter": 100, "prune": True}
    return centred(case, lambda x, y: celer_path(x, y, "lasso", **options)[1])


def by_skglm(case: Case, lambdas: np.ndarray, tolerance: float) -> Path:
    from skglm import datafits, penalties, solvers

    if case.family == "gaussian":
        solver, datafit = solvers.AndersonCD(tol=tolerance), datafits.Quadratic()
    else:
        solver = solvers.ProxNewton(tol=tolerance)
        datafit = datafits.Poisson() if case.family == "poisson" else datafits.Logistic()
    y = 2 * case.y - 1 if case.family == "binomial" else case.y
    beta, path = np.zeros(case.x.shape[1] + 1), []
    for penalty in lambdas:
        eta = case.x @ beta[:-1] + beta[-1]
        beta = solver.solve(case.x, y, datafit, penalties.L1(penalty), beta.copy(), eta)[0]
        path.append(beta)
    return np.array(path)[:, -1], np.array(path)[:, :-1].T


SOLVERS = {"adelie": by_adelie, "sklearn": by_sklearn, "celer": by_celer, "skglm": by_skglm}
GAUSSIAN_ONLY = {"sklearn", "celer"}


def breach(case: Case, lambdas: np.ndarray, path: Path) -> float:
    """The worst breach of the optimality conditions, over the first penalty."""
    intercepts, coefficients = path
    if len(intercepts) < len(lambdas):
        return math.inf
    residuals = case.y[:, None] - mean_response(case.family, case.x @ coefficients + intercepts)
    score = case.x.T @ residuals / len(case.y)
    signs = np.sign(coefficients)
    gaps = np.where(signs == 0, abs(score) - lambdas, abs(score - signs * lambdas))
    return float(gaps.max() / lambdas[0])


def try_path(
    solve: Solver, case: Case, lambdas: np.ndarray, tolerance: float, limit: float
) -> tuple[float, float]:
    """The seconds and the breach. A child process runs it, so that it can be stopped."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work() -> None:
        start = time.perf_counter()
        path = solve(case, lambdas, tolerance)
        sender.send(time.perf_counter() - start)
        sender.send(breach(case, lambdas, path))

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    result = (receiver.recv(), receiver.recv()) if receiver.poll(limit) else (math.inf, math.inf)
    child.kill()
    child.join()
    return result


@dataclass(order=True)
class Entry:
    seconds: float
    name: str
    tolerance: float


def race(names: list[str], case: Case, lambdas: np.ndarray) -> list[Entry]:
    entries: list[Entry] = []
    for name in names:
        limit = min([LONGEST_PATH_SECONDS] + [entry.seconds + 0.2 for entry in entries])
        for tolerance in TOLERANCES:
            seconds, gap = try_path(SOLVERS[name], case, lambdas, tolerance, limit)
            if gap <= ACCURACY:
                entries.append(Entry(seconds, name, tolerance))
            if gap <= ACCURACY or seconds == math.inf:
                break
    return sorted(entries)


def cross_validate(entry: Entry, case: Case, lambdas: np.ndarray) -> float:
    """The seconds in the peer alone: its folds are cut for it, and its predictions not scored."""
    total = 0.0
    for fold in range(11):
        rows = case.folds != fold
        part = replace(case, x=np.asfortranarray(case.x[rows]), y=case.y[rows])
        start = time.perf_counter()
        SOLVERS[entry.name](part, lambdas, entry.tolerance)
        total += time.perf_counter() - start
    return total


def compare(names: list[str], family: str, n: int, p: int, rho: float) -> None:
    case = simulate(family, n, p, rho)
    ours = run_fission(case)
    entries = race(names, case, ours.lambdas)
    found = f"no peer solved a path in {LONGEST_PATH_SECONDS:.0f} s"
    if entries:
        seconds = cross_validate(entries[0], case, ours.lambdas)
        found = f"{entries[0].name} (tolerance {entries[0].tolerance:.0e}) {seconds:.3g} s"
        found += f", {seconds / ours.seconds:.1f} times as long"
    gap = breach(case, ours.lambdas, (ours.coefficients[0], ours.coefficients[1:]))
    print(
        f"{family} {n} by {p}, rho {rho}: fission {ours.seconds:.3g} s (breach {gap:.0e}); {found}"
    )


def main() -> None:
    warnings.simplefilter("ignore")
    installed = [name for name in SOLVERS if importlib.util.find_spec(name)]
    for name in sorted(SOLVERS.keys() - installed):
        print(f"Skipped: the Python package {name} is not installed.")
    for family in sys.argv[1:] or ["gaussian", "poisson", "binomial"]:
        names = [name for name in installed if family == "gaussian" or name not in GAUSSIAN_ONLY]
        for name in names:  # Imports and compiles, untimed.
            SOLVERS[name](simulate(family, 100, 40, 0), np.array([0.1, 0.05]), 1e-4)
        with threadpool_limits(1):
            for rho in [0, 0.8] if family == "gaussian" else [0]:
                for n, p in SHAPES if names else []:
                    compare(names, family, n, p, rho)
                    sys.stdout.flush()


if __name__ == "__main__":
    main()
