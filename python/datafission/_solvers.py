"""The lasso and the trend filter by themselves. They promise nothing about later inference."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _plots
from ._arrays import Floats, Indices, optional, vector
from ._design import design
from ._engine import Context, Fields, Progress, run
from ._glossary import COMMON, SOLVER, TREND
from ._help import shared_help
from ._pieces import Family
from ._result_base import Result
from ._tables import known

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class LassoPath(Result):
    """The lasso's fit at each penalty, from `lasso`. The penalties decrease.

    Attributes
    ----------
    lambda_ : ndarray
        The penalties.
    intercept : ndarray
        The intercept at each.
    coefficients : ndarray
        A row for each penalty, and a column for each of `terms`, on the predictors' own scale.
    terms : list of str
        The predictors' names.
    nonzero : ndarray of int
        How many coefficients are not 0.
    deviance_explained : ndarray
        The share of the deviance that each fit removes, beyond the intercept and `keep`.
    cv_error, cv_std_error : ndarray
        The mean deviance of the held-out rows, and its standard error.
    best, one_se : int or None
        The position of the penalty with the least `cv_error`, and of the largest penalty within one
        standard error of that. None without cross-validation.
    converged : bool
        Whether every fit met the tolerance.

    Examples
    --------
    >>> x = np.arange(30.0)
    >>> datafission.lasso(x, 2 * x, lambdas=[20, 1], folds=None).nonzero.tolist()
    [0, 1]
    """

    lambda_: Floats
    nonzero: Indices
    deviance_explained: Floats
    cv_error: Floats
    cv_std_error: Floats
    intercept: Floats
    coefficients: Floats  # A row for each penalty, and a column for each of `terms`.
    terms: list[str]
    best: int | None
    one_se: int | None
    converged: bool

    @shared_help(COMMON)
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the path along the penalties.

        Parameters
        ----------
        ax

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Examples
        --------
        >>> x = np.arange(30.0)
        >>> ax = datafission.lasso(x, x + np.sin(x), seed=1).plot()
        """
        return _plots.lasso(ax, self._fields)


@shared_help(COMMON)
def lasso(
    X: Any,
    y: ArrayLike,
    family: Family = "gaussian",
    *,
    lambdas: ArrayLike | None = None,
    path_length: int = 100,
    min_ratio: float | None = None,
    folds: int | None = 10,
    fold_of_row: ArrayLike | None = None,
    keep: Any = None,
    tolerance: float = 1e-5,
    sigma: ArrayLike | None = None,
    trials: ArrayLike | None = None,
    size: ArrayLike | None = None,
    shape: ArrayLike | None = None,
    offset: ArrayLike | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
    whole_terms: Any = False,
    l1_ratio: float = 1.0,
) -> LassoPath:
    """Fits the lasso by itself, with no split and so no intervals. For those, use `regress`.

    It minimises deviance / (2n) + lambda * sum(abs(b)) over the coefficients b of the standardised
    predictors, with a free intercept. For Gaussian data the deviance is the sum of squares.

    Parameters
    ----------
    X
    y : array_like
        The response, as numbers.
    family
    lambdas : array_like, optional
        The penalties, in decreasing order. By default they fall from the smallest that selects
        nothing, and stop once the fit no longer improves.
    path_length : int, default 100
        The most penalties in the default path.
    min_ratio : float, optional
        Its last penalty over its first: 1e-4 by default, or 0.01 with more columns than rows.
    folds : int or None, default 10
        The number of folds for cross-validation. None skips it.
    fold_of_row : array_like of int, optional
        Each row's fold, from 0, in place of random folds.
    keep : list of str or int, optional
        The names or positions of predictors that are not penalised.
    tolerance : float, default 1e-5
        How far a fit may be from optimal: the largest error in its gradient, over the penalty that
        selects nothing.
    sigma : float or array_like, optional
        For Gaussian data, each row's standard deviation. Rows are weighted by 1 / sigma**2.
    trials
    size : float or array_like, optional
        Needed for "negbin": the size, such that the variance is mean + mean**2 / size.
    shape : float or array_like, optional
        For "gamma", the shape, such that the variance is mean**2 / shape.
    offset
    seed : int, optional
        Fixes the random folds. By default one is drawn.
    threads, progress, whole_terms, l1_ratio

    Returns
    -------
    LassoPath
        The coefficients and the cross-validated error at each penalty.

    Examples
    --------
    >>> random = np.random.default_rng(0)
    >>> X = random.normal(size=(200, 4))
    >>> path = datafission.lasso(X, 3 * X[:, 1] + random.normal(size=200), seed=1)
    >>> path.coefficients[path.one_se].round(1)
    array([0. , 2.7, 0. , 0. ])
    """
    context = Context()
    terms = design("X", X, context, keep)
    arguments = known(
        lambdas=lambdas,
        fold_of_row=fold_of_row,
        sigma=sigma,
        trials=trials,
        size=size,
        shape=shape,
        offset=offset,
    ) | {
        "predictors": terms.values,
        "y": vector("y", y),
        "family": family,
        "path_length": path_length,
        "min_ratio": min_ratio,
        "folds": folds,
        "keep": terms.terms("keep", keep),
        "tolerance": tolerance,
        "l1_ratio": l1_ratio,
        **terms.term_arguments(whole_terms),
        "seed": seed,
        "threads": threads,
    }
    fields = run("lasso", arguments, context, progress)
    steps, rows = fields.pop("steps"), fields["rows"]
    best, one_se = (None, None) if steps is None else steps.tolist()
    summary = (
        f"The {family} lasso at {len(rows['lambda'])} penalties, over {len(terms.names)} terms\n"
    )
    for name, step in (("Least held-out error", best), ("One standard error", one_se)):
        if step is not None:
            summary += (
                f"{name}: lambda = {rows['lambda'][step]:.4g}, {rows['nonzero'][step]} terms\n"
            )
    return LassoPath(
        fields | {"best": best, "one_se": one_se, "terms": terms.names, "summary": summary}
    )


@dataclass(frozen=True, eq=False, repr=False)
class TrendSolution:
    """The trend filter's fit at one penalty, from `trend_filter`.

    Attributes
    ----------
    lambda_ : float
        The penalty.
    knots : ndarray
        The values of x at which the fit steps or bends.
    jumps : ndarray
        The change at each knot: in the level at order 0, in the slope at order 1, and so on.
    fit : ndarray
        The fitted value at each row.
    breach : float
        How far the fit is from optimal, rounding error included, relative to the penalty.
    certified : bool
        Whether `breach` is at most 1e-6.

    Examples
    --------
    >>> solution = datafission.trend_filter([1, 2, 3, 4], [0, 0, 6, 6], 2, order=0)
    >>> solution.knots.tolist(), solution.jumps.round(6).tolist()
    ([2.0], [4.0])
    """

    lambda_: float
    knots: Floats  # The values of x at which the derivative jumps.
    jumps: Floats
    fit: Floats
    breach: float  # The worst breach of the optimality conditions, over lambda.
    certified: bool

    def __repr__(self) -> str:
        status = "certified" if self.certified else "not certified"
        return f"<TrendSolution: {len(self.knots)} knots at lambda = {self.lambda_:.4g}, {status}>"


def _solve(
    x: ArrayLike, y: ArrayLike, order: int, weights: ArrayLike | None, lambdas: Floats | None
) -> Fields:
    return run(
        "trend_filter",
        {
            "x": vector("x", x),
            "y": vector("y", y),
            "order": order,
            "weights": optional("weights", weights),
            "lambdas": lambdas,
        },
    )


@shared_help(TREND, SOLVER)
def trend_filter_path(
    x: ArrayLike,
    y: ArrayLike,
    lambdas: ArrayLike,
    *,
    order: int = 1,
    weights: ArrayLike | None = None,
) -> list[TrendSolution]:
    """Fits `trend_filter` at several penalties, faster than one at a time.

    Parameters
    ----------
    x, y
    lambdas : array_like
        The penalties. Decreasing order is fastest.
    order, weights

    Returns
    -------
    list of TrendSolution
        One for each penalty.

    Examples
    --------
    >>> path = datafission.trend_filter_path([1, 2, 3, 4], [0, 0, 6, 6], [10, 2], order=0)
    >>> [len(solution.knots) for solution in path]
    [0, 1]
    """
    solutions = _solve(x, y, order, weights, vector("lambdas", lambdas))["solutions"]
    return [TrendSolution(fields.pop("lambda"), **fields) for fields in solutions]


@shared_help(TREND, SOLVER)
def trend_filter(
    x: ArrayLike, y: ArrayLike, lambda_: float, *, order: int = 1, weights: ArrayLike | None = None
) -> TrendSolution:
    """Fits a trend with few bends by itself, with no split and so no bands. For those, use `trend`.

    The fit t minimises sum(weights * (y - t)**2) / 2, plus the penalty times the total size of its
    changes: its steps at order 0, its changes of slope at order 1, and so on.

    Parameters
    ----------
    x, y
    lambda_ : float
        The penalty. A larger one leaves fewer knots, and `max_lambda` leaves none.
    order, weights

    Returns
    -------
    TrendSolution
        The fit and its knots.

    Examples
    --------
    >>> datafission.trend_filter([1, 2, 3, 4], [0, 0, 6, 6], 2, order=0).fit.round(6).tolist()
    [1.0, 1.0, 5.0, 5.0]
    """
    return trend_filter_path(x, y, [lambda_], order=order, weights=weights)[0]


@shared_help(TREND, SOLVER)
def max_lambda(
    x: ArrayLike, y: ArrayLike, *, order: int = 1, weights: ArrayLike | None = None
) -> float:
    """Finds where a search for the penalty of `trend_filter` should start.

    Parameters
    ----------
    x, y, order, weights

    Returns
    -------
    float
        The smallest penalty that leaves no knot.

    Examples
    --------
    >>> round(datafission.max_lambda([1, 2, 3, 4], [0, 0, 6, 6], order=0), 6)
    6.0
    """
    return float(_solve(x, y, order, weights, None)["max_lambda"])
