"""Splitting a response into its two pieces."""

from typing import Any, Literal

from numpy.typing import ArrayLike

from ._arrays import floats, is_pandas, optional
from ._design import design
from ._engine import Context, run
from ._glossary import COMMON, SPLIT
from ._help import shared_help
from ._options import default, plain_options
from ._pieces import Family, Pieces
from ._rules import Rule, described_rule, run_with
from ._seed_marks import marks_of
from ._series import drop_unmeasured
from ._tables import Axis, cluster_codes, known, response
from ._units import in_response_unit, in_unit, unit_of


@shared_help(COMMON, SPLIT)
def split(
    y: Any,
    family: Family | None = None,
    *,
    rule: str | Rule | None = None,
    fraction: float | None = None,
    seed: int | None = None,
    X: Any = None,
    x: Any = None,
    offset: ArrayLike | None = None,
    success: object = None,
    sigma_estimator: str | None = None,
    threads: int | None = None,
    noise: str = default("split", "noise"),
    cluster: Any = None,
    weights: ArrayLike | None = None,
    keep: Any = None,
    correlation: float | Literal["estimate"] | None = None,
    period: int | None = None,
    mask: Any = None,
    **parameters: ArrayLike | None,
) -> Pieces:
    """Splits y into a piece to explore and a piece to infer from.

    Random noise makes the two pieces, and each has every row. Look at the selection piece, f, in
    any way, and choose a model. The inference piece, g, then gives intervals that allow for your
    choice. Say what you know of y's distribution by `family`, or else by `rule`.

    Parameters
    ----------
    y : array_like
        The data, with no missing values. For a rule that splits vectors, each row is one.
    family
    rule : str or Rule, optional
        One of `rules()`, for distributions beyond the families. It replaces `family`, `X`, `x`,
        `success` and `sigma_estimator`, so nothing is estimated.
    fraction, seed
    X : array_like or table, optional
        A regression's candidate predictors, used to estimate an unknown sigma, size or shape.
    x : array_like, optional
        In place of X, for a trend: each row's position or date. Rows whose sigma is 0 or infinite
        are then dropped, and the result's `kept` has the positions of the others.
    offset, success, sigma_estimator, threads, noise, cluster
    weights : array_like, optional
        Sampling weights, or precisions known up to a factor. Leave out rows of weight 0 first. Like
        `cluster`, they need X and imply ``noise="residual"``.
    keep, correlation, period, mask
    **parameters : float or array_like
        What is known of the distribution. A family takes `sigma`, `covariance`, `trials`, `size` or
        `shape`, as `regress` does. Without X or x, they cannot be estimated. `rules()` lists
        what each rule takes, and `Rule` explains it.

    Returns
    -------
    Pieces
        Its `selection` is f, and its methods give the intervals.

    Examples
    --------
    >>> random = np.random.default_rng(0)
    >>> X = pd.DataFrame(random.normal(size=(200, 3)), columns=["age", "dose", "mass"])
    >>> pieces = datafission.split(3 * X["dose"] + random.normal(size=200), X=X, seed=1)
    >>> best = X.corrwith(pd.Series(pieces.selection)).abs().idxmax()
    >>> pieces.regress(X, model=[best]).term
    ['(Intercept)', 'dose']
    """
    parameters = in_response_unit(y, parameters)
    offset = in_unit("offset", offset, unit_of(y))
    context = Context(seed_marks=marks_of(y))
    rows_given = len(y) if x is not None else 0
    if x is not None:
        series = parameters | {"x": x, "y": y, "offset": offset, "mask": mask}
        indexes = [value.index for value in series.values() if is_pandas(value)]
        if not all(own.equals(indexes[0]) for own in indexes):
            raise ValueError("the pandas inputs have different indexes. Align them, or pass arrays")
        drop_unmeasured(series, context)
        x, y, offset = series.pop("x"), series.pop("y"), series.pop("offset")
        parameters = series
    elif mask is not None:
        raise ValueError("mask is for a series, so it needs x")
    arguments = plain_options("split", locals()) | {"offset": optional("offset", offset)}
    arguments |= known(cluster=cluster_codes(cluster), weights=weights)
    index = y.index if is_pandas(y) else None
    if rule is None:
        unknown = set(parameters) - {
            "sigma",
            "covariance",
            "trials",
            "size",
            "shape",
            "tau",
            "prob",
            "guess",
        }
        if unknown:
            raise TypeError(
                f"{min(unknown)} is not a parameter of a family. Give a rule that reads it"
            )
        terms = None if X is None else design("X", X, context, keep)
        if terms is None and keep is not None:
            raise ValueError("keep names predictors, so it needs X")
        labels = response(y, family or "gaussian", parameters.get("trials"), success)
        arguments |= known(**parameters) | {
            "y": labels.pop("y"),
            "family": family,
            "predictors": None if terms is None else terms.values,
            "names": None if terms is None else terms.names,
            "keep": None if terms is None else terms.terms("keep", keep),
            "x": None if x is None else Axis(x).arguments["x"],
        }
        if index is not None and any(
            is_pandas(v) and not v.index.equals(index)
            for v in (X, x, offset, cluster, weights, *parameters.values())
        ):
            raise ValueError("the pandas inputs have different indexes. Align them, or pass arrays")
        fields = run("split", arguments, context)
        pieces = Pieces(fields, described_rule(fields.pop("rule")), labels, index, unit_of(y))
        pieces.kept, pieces._rows_given = context.kept, rows_given
        return pieces

    if any(value is not None for value in (family, X, x, success, sigma_estimator)):
        raise ValueError("rule replaces family, X, x, success and sigma_estimator. Leave them out")
    if not isinstance(rule, Rule):
        rule = Rule(rule, fraction=fraction, **parameters)
    elif parameters or fraction is not None:
        raise ValueError("rule is a Rule, which already holds the fraction and the parameters")
    arguments["keep"] = None if keep is None else []  # Only to be told that it has no effect.
    fields = run_with(
        rule,
        "split",
        arguments | {"y": floats("y", y), "rule": rule._specification} | context.arguments(),
    )
    return Pieces(fields, rule, {}, index, unit_of(y))
