"""Users' own selectors. They are given the predictors and the selection piece, and nothing else."""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

import numpy as np

from ._arrays import Floats, is_sparse, matrix
from ._design import Design
from ._engine import Context, Fields, Progress, call, run


class Estimator(Protocol):
    def fit(self, X: Any, y: Any, /) -> Any: ...


Selector = str | Callable[[Any, Floats], Any] | Estimator


def _support(fitted: Any) -> Any:
    """A mask of the columns that a fitted scikit-learn object uses."""
    from sklearn.feature_selection import SelectFromModel

    if hasattr(fitted, "best_estimator_"):
        return _support(fitted.best_estimator_)
    if hasattr(fitted, "steps"):
        return _pipeline_support(fitted)
    if hasattr(fitted, "get_support"):
        return fitted.get_support()
    if hasattr(fitted, "coef_"):
        return np.any(np.atleast_2d(fitted.coef_) != 0, axis=0)
    if hasattr(fitted, "feature_importances_"):
        return SelectFromModel(fitted, prefit=True).get_support()
    raise TypeError(
        f"select is a {type(fitted).__name__}, which has no get_support, coef_ or "
        "feature_importances_. Wrap it in a selector, or give a function"
    )


def _pipeline_support(pipeline: Any) -> Any:
    last = _support(pipeline[-1])
    if len(pipeline) == 1:
        return last
    default = [f"x{k}" for k in range(pipeline.n_features_in_)]
    inputs = list(getattr(pipeline, "feature_names_in_", default))
    chosen = pipeline[:-1].get_feature_names_out()[last]
    if not set(chosen) <= set(inputs):
        raise TypeError(
            "select is a pipeline that makes new features. Make them first, and pass them as X"
        )
    return np.isin(inputs, chosen)


def _dense_predictors(design: Design, index: Any) -> Any:
    X = matrix("X", design.values).view()
    X.flags.writeable = False
    if index is None:
        return X
    import pandas

    return pandas.DataFrame(X, index=index, columns=design.names, copy=False)


def _sparse_predictors(design: Design, index: Any) -> Any:
    X: Any = design.values.copy()
    if index is None:
        return X
    import pandas

    # By columns, since a whole frame's zeros become NaN in some versions of pandas.
    sparse_array: Any = pandas.arrays.SparseArray
    columns = {k: sparse_array.from_spmatrix(X[:, [k]]) for k in range(X.shape[1])}
    return pandas.DataFrame(columns, index=index).set_axis(design.names, axis=1)


def _answer(selector: Any, X: Any, selection: Floats) -> Any:
    if not hasattr(selector, "fit"):
        return selector(X, selection.copy())
    from sklearn.base import clone

    # A clone forgets any earlier fit, which may have seen the whole data.
    fitted = clone(selector)
    fitted.fit(X, selection.copy())
    return _support(fitted)


def _answer_in_any_layout(selector: Any, index: Any, design: Design, selection: Floats) -> Any:
    """Large sparse predictors are made dense only for a selector that fails on them as they are."""
    rows, columns = design.values.shape
    sizes = call("layout", {"rows": rows, "columns": columns})
    if is_sparse(design.values) and not sizes["dense_copy"]:
        try:
            return _answer(selector, _sparse_predictors(design, index), selection)
        except Exception:
            if not sizes["dense_at_all"]:
                raise
    return _answer(selector, _dense_predictors(design, index), selection)


def _choose(selector: Any, index: Any, design: Design, selection: Floats, advice: str) -> Floats:
    try:
        chosen = _answer_in_any_layout(selector, index, design, selection)
    except Exception as error:
        if advice:
            error.args = (f"{error}\n{advice}",)
        raise
    terms = Design(design.values, design.names, design.sources).terms(
        "the selector's result", chosen
    )
    if terms is None:
        raise TypeError("select returned None, but must return names, positions or a mask")
    return terms


def run_regression(
    arguments: Fields, index: Any, design: Design, context: Context, progress: Progress
) -> Fields:
    """The core calls back a selector that is no name. With an `index`, it is given a DataFrame."""
    select = arguments["select"]
    if select is None or isinstance(select, str):
        return run("regress", arguments, context, progress)
    if isinstance(select, type):
        raise TypeError(f"select is the class {select.__name__}. Give an instance of it")
    if not hasattr(select, "fit") and not callable(select):
        raise TypeError("select must be a name, a function of (X, f) or a scikit-learn object")
    selector = partial(_choose, select, index, design)
    arguments = arguments | {"select": None, "own_selector": True}
    return run("regress", arguments, context, progress, selector)
