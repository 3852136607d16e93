"""The three analyses in one step: split, select and infer."""

from typing import Any, Literal

from ._arrays import is_frame, is_pandas, vector
from ._engine import Progress, run
from ._formulas import FormulaColumns, is_formula
from ._frames import as_pandas
from ._glossary import COMMON, TESTING, TREND
from ._help import shared_help
from ._options import default, plain_options
from ._pieces import Alternative, Band, Family, StandardErrors, Tuning
from ._results import Discoveries, Regression, Trend
from ._selectors import Selector, run_regression
from ._series import drop_unmeasured
from ._tables import Axis, Missing, cluster_codes, complete_rows, known, response, take_columns
from ._units import unit_of


@shared_help(COMMON)
def regress(
    X: Any,
    y: Any,
    family: Family = default("regress", "family"),
    *,
    select: Selector | None = None,
    keep: Any = None,
    fraction: float = default("regress", "fraction"),
    level: float = default("regress", "level"),
    seed: int | None = None,
    sigma: Any = None,
    covariance: Any = None,
    trials: Any = None,
    size: Any = None,
    shape: Any = None,
    offset: Any = None,
    success: object = None,
    sigma_estimator: str | None = None,
    se: StandardErrors | None = None,
    folds: int = default("regress", "folds"),
    weighted: bool = True,
    rule_offset: bool = True,
    missing: Missing = "auto",
    threads: int | None = None,
    progress: Progress = False,
    noise: Literal["auto", "model", "residual"] = default("regress", "noise"),
    cluster: Any = None,
    weights: Any = None,
    carve: bool = False,
    whole_terms: Any = False,
    l1_ratio: float = default("regress", "l1_ratio"),
) -> Regression:
    """Chooses predictors, and gives confidence intervals that allow for the choice.

    Ordinary intervals are too hopeful when the same data chose the model. Here random noise splits
    y into two pieces, each with every row. The selection piece, f, chooses the predictors, and the
    inference piece, g, gives their intervals. Each interval covers its coefficient in the chosen
    model's best fit to the true mean. That is the true one if no real predictor is missing.

    If X is a table, `y`, `sigma`, `trials`, `size`, `shape`, `offset`, `cluster` and `weights` may
    each be the name of a column, which is then no candidate. With the formulaic package, you may
    also call ``regress("y ~ a * b", table)``.

    Parameters
    ----------
    X
    y : array_like or str
        The response, or the name of its column.
    family, select, keep, fraction, level, seed, sigma, covariance, trials, size, shape, offset
    success, sigma_estimator, se, folds, weighted, rule_offset, missing, threads, progress, noise
    cluster, weights, carve, whole_terms, l1_ratio

    Returns
    -------
    Regression
        The chosen predictors, with their estimates, intervals and p-values. With `whole_terms`, it
        has a joint test of each term too. Print it for a summary.

    See Also
    --------
    split : To explore the selection piece and choose the model yourself.

    Examples
    --------
    >>> random = np.random.default_rng(0)
    >>> table = pd.DataFrame(random.normal(size=(200, 3)), columns=["age", "dose", "mass"])
    >>> table["pressure"] = 80 + 3 * table["dose"] + random.normal(size=200)
    >>> result = datafission.regress(table, "pressure", carve=True, seed=1)
    >>> result.to_frame()[["term", "estimate", "conf_low", "conf_high"]].round(1)
              term  estimate  conf_low  conf_high
    0  (Intercept)      80.0      79.8       80.1
    1         dose       2.9       2.8        3.0
    """
    options = plain_options("regress", locals())
    if is_formula(X):
        X, y = y, X
    inputs = {
        "y": y,
        "sigma": sigma,
        "trials": trials,
        "size": size,
        "shape": shape,
        "offset": offset,
        "cluster": cluster_codes(cluster) if isinstance(cluster, list | tuple) else cluster,
        "weights": weights,
    }
    formula = None
    if is_formula(y, table := as_pandas(X, *inputs.values())):
        taken = [name for name in inputs.values() if isinstance(name, str)]
        formula = FormulaColumns(y, table, taken, may_cluster=cluster is None)
        inputs["cluster"] = formula.cluster or inputs["cluster"]
        inputs["y"] = formula.response()
    inputs |= {"X": take_columns(table, inputs), "covariance": covariance}
    context, terms = complete_rows(inputs, missing, "X", keep, formula)
    inputs["cluster"] = cluster_codes(inputs["cluster"])
    arguments = (
        options
        | response(inputs.pop("y"), family, trials, success)
        | known(**inputs)
        | {
            "predictors": terms.values,
            "names": terms.names,
            "family": family,
            "keep": terms.terms("keep", keep),
            **terms.term_arguments(whole_terms),
        }
    )
    index = X.index[slice(None) if context.kept is None else context.kept] if is_frame(X) else None
    fields = run_regression(arguments, index, terms, context, progress)
    return Regression._of(fields, terms)


@shared_help(COMMON, TREND)
def trend(
    x: Any,
    y: Any,
    *,
    order: int = default("trend", "order"),
    tune: Tuning | None = None,
    lambda_: float | None = None,
    fraction: float = default("trend", "fraction"),
    level: float = default("trend", "level"),
    seed: int | None = None,
    sigma: Any = None,
    covariance: Any = None,
    sigma_estimator: str | None = None,
    band: Band | None = None,
    folds: int = default("trend", "folds"),
    weighted: bool = True,
    missing: Missing = "auto",
    threads: int | None = None,
    progress: Progress = False,
    family: Literal["gaussian", "poisson", "negbin"] = default("trend", "family"),
    offset: Any = None,
    size: Any = None,
    noise: Literal["auto", "model", "local"] = default("trend", "noise"),
    correlation: float | Literal["estimate"] | None = None,
    period: int | None = None,
    mask: Any = None,
    drop_spikes: bool = False,
) -> Trend:
    """Fits a trend that bends where the data say, with bands that allow for that choice.

    Random noise splits y into two pieces, each with every row. The selection piece chooses the
    knots, which are the places where the trend bends or steps. The inference piece gives the fit
    and its bands. They cover the best fit to the true mean that has those knots, so a feature that
    the knots miss is not covered.

    Parameters
    ----------
    x : array_like
        The position of each row: numbers, dates or times. They may be unsorted, uneven and tied.
    y : array_like
        The value at each row.
    order, tune, lambda_, fraction, level, seed, sigma, covariance, sigma_estimator, band, folds
    weighted, missing, threads, progress, family, offset, size, noise, correlation, period, mask
    drop_spikes

    Returns
    -------
    Trend
        The knots, and for each row the fit, its interval, the band and the slope.

    Examples
    --------
    >>> days = np.arange(100)
    >>> cases = np.random.default_rng(1).poisson(20 * np.exp(0.03 * days))
    >>> fit = datafission.trend(days, cases, family="poisson", seed=1)
    >>> print(np.median(fit.slope).round(2))
    0.03
    """
    options = plain_options("trend", locals())
    inputs = {"x": x, "y": y, "sigma": sigma, "covariance": covariance}
    inputs |= {"offset": offset, "size": size, "mask": mask}
    context, _ = complete_rows(inputs, missing)
    drop_unmeasured(inputs, context)
    index = next(
        (value.index for value in (inputs["y"], inputs["x"]) if is_pandas(value)), context.kept
    )
    axis = Axis(inputs.pop("x"))
    arguments = options | response(inputs.pop("y"), family, None, None)
    arguments |= known(**inputs) | axis.arguments | {"family": family}
    fields = run("trend", arguments, context, progress)
    axis.restore(fields)
    return Trend(fields | axis.labels(unit_of(y)), index)


@shared_help(COMMON, TESTING)
def discover(
    y: Any = None,
    covariates: Any = None,
    *,
    p_values: Any = None,
    log10_p_values: Any = None,
    family: Family = default("discover", "family"),
    method: str = default("discover", "method"),
    fdr: float = default("discover", "fdr"),
    sigma: Any = None,
    null: Any = None,
    alternative: Alternative = default("discover", "alternative"),
    fraction: float = default("discover", "fraction"),
    level: float = default("discover", "level"),
    seed: int | None = None,
    missing: Missing = "auto",
    threads: int | None = None,
    progress: Progress = False,
    carve: bool = False,
) -> Discoveries:
    """Tests many hypotheses, and gives the discoveries' effect sizes free of the winner's curse.

    Each row is a hypothesis that its mean is `null`, and the rows must be independent. Random noise
    splits y into two pieces, each with every row. The selection piece makes the discoveries, and
    the inference piece gives an interval for each one's true mean. Give every row that was tested,
    not only the top hits.

    Parameters
    ----------
    y : array_like, optional
        A measurement, z-score or count for each hypothesis.
    covariates
    p_values : array_like, optional
        In place of y. There is then nothing to split, so the discoveries have no intervals.
    log10_p_values : array_like, optional
        In place of `p_values`, for very small ones: either -log10 p or log10 p.
    family, method, fdr, sigma, null, alternative, fraction, level, seed, missing, threads, progress
    carve

    Returns
    -------
    Discoveries
        The discovered rows, with their estimates and intervals. There may be none.

    Examples
    --------
    >>> z = np.random.default_rng(0).normal(size=100)
    >>> z[[10, 20, 30]] += 8
    >>> found = datafission.discover(z, sigma=1, fdr=0.05, seed=1)
    >>> found.indices.tolist()
    [10, 20, 30, 47]

    The last is a false discovery, and its interval includes 0:

    >>> found.conf_low.round(1).tolist(), found.conf_high.round(1).tolist()
    ([4.4, 7.0, 5.1, -3.0], [10.0, 12.5, 10.6, 2.6])
    """
    options = plain_options("discover", locals())
    if sum(given is not None for given in (y, p_values, log10_p_values)) != 1:
        raise ValueError("give either y or p_values or log10_p_values")
    p_values = p_values if log10_p_values is None else log10_p_values
    tested = y if p_values is None else p_values
    inputs = {"y": tested, "covariates": covariates, "sigma": sigma, "null": null}
    context, terms = complete_rows(inputs, missing, "covariates")
    values = inputs.pop("y")
    arguments = (
        response(values, "gaussian", None, None)
        if p_values is None
        else {"p_values": vector("p_values", values), "logged": log10_p_values is not None}
    )
    arguments |= options | known(**inputs)
    arguments |= {
        "covariates": None if covariates is None else terms.values,
        "names": terms.names,
        "family": family,
    }
    fields = run("discover", arguments, context, progress)
    places = fields["rows"]["row"] - 1
    return Discoveries(fields, tested.index[places] if is_pandas(tested) else places)
