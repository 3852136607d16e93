"""A scikit-learn estimator. Importing this module needs scikit-learn."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ._analyses import regress
from ._arrays import Floats
from ._engine import warn
from ._glossary import COMMON
from ._help import shared_help
from ._options import trait
from ._pieces import Family
from ._results import Regression
from ._selectors import Selector


def _exact_fit(X: Floats, y: Floats) -> Floats | None:
    """The intercept and coefficients, if they leave no noise although rows are to spare."""
    if len(y) <= X.shape[1] + 1 and np.ptp(y) > 0:
        return None
    means = X.mean(axis=0)
    slopes = np.linalg.lstsq(X - means, y - y.mean(), rcond=None)[0]
    left = y - y.mean() - (X - means) @ slopes
    exact = np.abs(left).max() <= 1e-10 * np.ptp(y) or np.ptp(y) == 0
    return np.concatenate([[y.mean() - means @ slopes], slopes]) if exact else None


@shared_help(COMMON)
class FissionRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Chooses predictors from one piece of y, and fits them to the other.

    The intervals in `result_` hold for one fit. **Those from repeated fits carry no joint
    guarantee**: after a grid search or cross-validation has chosen among fits to these data, the
    winner's intervals do not hold. To tune a selector, pass the search itself as `select`.

    Parameters
    ----------
    family : {"gaussian", "poisson", "negbin", "gamma"}, default "gaussian"
        The distribution of y: for measurements, counts, counts that vary more than Poisson ones,
        and positive amounts. All but the first are fitted on the log scale.
    select
    keep : list of int, optional
        Positions of columns that are always in the model.
    fraction, level
    random_state : int or RandomState, optional
        Fixes the split. An integer is the `seed` of `regress`. By default each fit draws its own.
    carve : bool, default False
        Shortens the intervals in `result_`, as in `regress`, and makes "lasso-plugin" the default
        selector. `coef_` and the predictions still come from the inference piece alone.

    Attributes
    ----------
    coef_, intercept_ : ndarray, float
        The fit to the inference piece, with 0 for each column that was not chosen.
    support_ : ndarray of bool
        The columns that were chosen.
    result_ : Regression or None
        The intervals. None if the columns determine y exactly, which leaves no noise to split.

    Examples
    --------
    >>> random = np.random.default_rng(0)
    >>> X = random.normal(size=(200, 4))
    >>> y = 3 * X[:, 1] + random.normal(size=200)
    >>> model = datafission.FissionRegressor(select="top:1", random_state=1)
    >>> model.fit(X, y).result_.selected
    ['x2']
    """

    def __init__(
        self,
        family: Family = "gaussian",
        *,
        select: Selector | None = None,
        keep: Any = None,
        fraction: float = 0.5,
        level: float = 0.95,
        random_state: Any = None,
        carve: bool = False,
    ) -> None:
        self.family = family
        self.select = select
        self.keep = keep
        self.fraction = fraction
        self.level = level
        self.random_state = random_state
        self.carve = carve

    def fit(self, X: Any, y: Any) -> "FissionRegressor":
        """Splits y, chooses columns of X from one piece, and fits them to the other.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
            The candidate predictors, as numbers.
        y : array_like of shape (n_samples,)
            The response.

        Returns
        -------
        FissionRegressor
            The estimator itself.

        Examples
        --------
        >>> x = np.arange(50.0)
        >>> model = datafission.FissionRegressor(random_state=1)
        >>> model.fit(x[:, None], 2 * x + np.sin(x)).coef_.round(1)
        array([2.])
        """
        if trait(self.family, "has_trials"):
            raise ValueError(f"family is {self.family}, but this is a regressor. Call regress")
        X, y = validate_data(self, X, y, dtype=np.float64, y_numeric=True, ensure_min_samples=3)
        y = y.astype(np.float64)
        self.result_: Regression | None = None
        estimates = _exact_fit(X, y) if trait(self.family, "least_squares") else None
        if estimates is None:
            self.result_ = self._regress(X, y)
            estimates = np.zeros(X.shape[1] + 1)
            estimates[np.append(0, self.result_._fit["columns"] + 1)] = self.result_._fit[
                "estimates"
            ]
        else:
            warn("no-noise", "X determines y exactly, so this is least squares, with no intervals.")
        self.intercept_, self.coef_ = float(estimates[0]), estimates[1:]
        self.support_ = self.coef_ != 0
        return self

    def _regress(self, X: Any, y: Floats) -> Regression:
        seed = self.random_state
        if seed is not None and not isinstance(seed, int | np.integer):
            seed = check_random_state(seed).randint(2**31 - 1)
        if hasattr(self, "feature_names_in_"):
            import pandas

            X = pandas.DataFrame(X, columns=self.feature_names_in_)
        options = {
            name: getattr(self, name) for name in ("select", "keep", "fraction", "level", "carve")
        }
        return regress(X, y, self.family, seed=seed, **options)

    def predict(self, X: Any) -> Floats:
        """Gives the fitted mean at new rows. `result_.predict` adds intervals.

        Parameters
        ----------
        X : array_like of shape (n_samples, n_features)
            The new rows, with all the columns that `fit` was given.

        Returns
        -------
        ndarray
            The mean at each row.

        Examples
        --------
        >>> x = np.arange(50.0)
        >>> model = datafission.FissionRegressor(random_state=1).fit(x[:, None], 2 * x + np.sin(x))
        >>> model.predict([[10], [20]]).round(-1)
        array([20., 40.])
        """
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        inverse_link = {"identity": np.positive, "log": np.exp}[trait(self.family, "link")]
        means: Floats = inverse_link(X @ self.coef_ + self.intercept_)
        return means
