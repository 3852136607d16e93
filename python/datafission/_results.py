"""Results. Their attributes have the names of the program's JSON fields."""

from typing import TYPE_CHECKING, Any

from . import _plots
from ._arrays import Floats, Indices, is_pandas, optional
from ._band_results import Bands, Trend
from ._coding import Coding
from ._design import Design
from ._engine import run
from ._frames import as_pandas
from ._glossary import COMMON, INTERVALS
from ._help import shared_help
from ._result_base import Result, _Intervals

# Pickled results look for their classes here, wherever those are defined.
__all__ = ["Bands", "Discoveries", "Estimate", "Predictions", "Regression", "Simulation", "Trend"]

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@shared_help(INTERVALS)
class Estimate(_Intervals):
    """The interval for a parameter that several rows share, from `Pieces.estimate`.

    Attributes
    ----------
    term : list of str
        The parameter's name.
    estimate : ndarray
        Its estimate, from the inference piece.
    conf_low, conf_high, covers, guarantee

    Examples
    --------
    >>> datafission.split([3, 0, 5, 4], rule="poisson", seed=1).estimate().term
    ['mean']
    """

    term: list[str]

    @shared_help(COMMON)
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the estimate and its interval.

        Parameters
        ----------
        ax

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Examples
        --------
        >>> ax = datafission.split([3, 0, 5, 4], rule="poisson", seed=1).estimate().plot()
        """
        return _plots.intervals(ax, self.term, self.rows, self.level)


@shared_help(INTERVALS)
class Predictions(Result):
    """Intervals for the chosen model's mean at each row, from `Regression.predict`.

    Attributes
    ----------
    estimate : ndarray
        The mean at each row; for binomial data, the probability.
    conf_low, conf_high
    linear_predictor : ndarray
        The estimate on the coefficients' scale, such as the log of a mean count.
    std_error : ndarray
        The standard error of `linear_predictor`.
    level : float
        The confidence level.
    covers

    Examples
    --------
    >>> x = np.arange(50.0)
    >>> at_ten = datafission.regress(x, 2 * x + np.sin(x), sigma=1, seed=1).predict([10])
    >>> at_ten.conf_low.round(1), at_ten.conf_high.round(1)
    (array([19.5]), array([20.6]))
    """

    estimate: Floats
    conf_low: Floats
    conf_high: Floats
    linear_predictor: Floats
    std_error: Floats
    level: float
    covers: str


@shared_help(INTERVALS)
class Regression(_Intervals):
    """The chosen predictors and their intervals, from `regress`. The intercept comes first.

    Attributes
    ----------
    term : list of str
        The name of each coefficient.
    estimate, std_error : ndarray
        Each coefficient and its standard error. After carving, the latter is that of an ordinary
        interval of the same length.
    conf_low, conf_high
    statistic, df, p_value : ndarray
        The test that each coefficient is 0: its z or t value, its degrees of freedom (infinite for
        z), and its p-value.
    selected : list of str
        The chosen predictors.
    columns : ndarray of int
        Their positions among the candidates, where a factor has a column for each later level.
    selector : str or None
        The built-in selector that chose them.
    lambda_, l1_ratio : float or None
        The lasso's penalty, and the share of it that is not a ridge penalty.
    path : dict or None
        The cross-validated error at each penalty.
    whole_terms : bool
        Whether factors, splines and interactions were taken or left whole.
    term_tests : list of dict or None
        With `whole_terms`, a test for each term that all of its coefficients are 0.
    carving : {"closed-form", "lattice"} or None
        How the intervals were carved: by a formula, or by running the selector again.
    se : str or None
        The kind of standard error.
    weighted : bool
        Whether rows were weighted.
    covariance : ndarray or None
        The covariance of `estimate`. Carved coefficients and a preview have none.
    fitted, residuals : ndarray
        Each row's fitted mean, and the response less that. Successes count as a share of trials.
    covers, guarantee, rows_dropped

    Examples
    --------
    >>> x = np.arange(50.0)
    >>> result = datafission.regress(x, 2 * x + np.sin(x), sigma=1, seed=1)
    >>> result.term[1], float(result.estimate[1].round(1))
    ('x1', 2.0)
    """

    term: list[str]
    std_error: Floats
    statistic: Floats
    df: Floats
    p_value: Floats
    selected: list[str]
    columns: Indices  # The positions of `selected` among the terms.
    lambda_: float | None
    l1_ratio: float | None
    whole_terms: bool
    term_tests: list[dict[str, Any]] | None  # With `whole_terms`, a joint test for each term.
    selector: str | None
    carving: str | None
    se: str | None
    weighted: bool
    path: dict[str, Any] | None
    rows_dropped: int

    covariance: Floats | None  # Of `estimate`. Carved coefficients and a preview have none.
    fitted: Floats
    residuals: Floats | None  # The response less `fitted`; for counts out of trials, its share.
    _fit: dict[str, Any]
    _coding: Coding | None

    @classmethod
    def _of(cls, fields: dict[str, Any], terms: Design) -> "Regression":
        fit = fields.pop("fit")
        result = cls(fields | {"columns": terms.user_positions(fields["columns"])})
        result._fit, result._coding = fit, terms.coding
        return result

    def predict(
        self, X: Any = None, *, offset: Any = None, level: float | None = None
    ) -> Predictions:
        """Gives intervals for the chosen model's mean at new rows.

        Each covers that model's best fit to the true mean, and is no range for a new observation.
        After carving they come from the inference piece alone.

        Parameters
        ----------
        X : table or array, optional
            The new rows, with the columns that the model uses. Factors keep the fit's levels, and
            splines their knots. By default, the fit's own rows.
        offset : array or str, optional
            The new rows' offsets, or their column. Needed if the fit had one for each row.
        level : float, optional
            The confidence level. By default, the fit's.

        Returns
        -------
        Predictions
            An estimate and an interval for each row.

        Examples
        --------
        >>> x = np.arange(50.0)
        >>> result = datafission.regress(x, 2 * x + np.sin(x), sigma=1, seed=1)
        >>> result.predict([10, 20]).estimate.round(-1)
        array([20., 40.])
        """
        table = as_pandas(X)
        arguments = {
            "fit": self._fit,
            "offset": optional("offset", table[offset] if isinstance(offset, str) else offset),
            "level": self.level if level is None else level,
        }
        if table is not None and self._coding is not None:
            named = table.to_frame() if is_pandas(X) and table.ndim == 1 else table
            arguments["x"] = self._coding.encode(named, self._fit["columns"].tolist())
        return Predictions(run("predict", arguments), X.index if is_pandas(X) else None)

    @shared_help(COMMON)
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws each coefficient with its interval, without the intercept unless it is alone.

        Parameters
        ----------
        ax

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Examples
        --------
        >>> x = np.arange(50.0)
        >>> ax = datafission.regress(x, 2 * x + np.sin(x), sigma=1, seed=1).plot()
        """
        first = min(1, len(self.term) - 1)
        rows = {name: values[first:] for name, values in self.rows.items()}
        return _plots.intervals(ax, rows["term"], rows, self.level, reference=0)


@shared_help(INTERVALS)
class Discoveries(_Intervals):
    """The discovered rows and their effect sizes, from `discover`.

    Attributes
    ----------
    row : ndarray of int
        Each discovery's row, counted from 1 as the program does. `indices` counts from 0.
    estimate : ndarray
        Each discovery's mean, on the data's scale and with the null mean not subtracted.
    conf_low, conf_high
    p_value, q_value : ndarray
        Each discovery's p-value, from the selection piece, and the least false discovery rate at
        which it would be found, if the method gives one.
    p_values, q_values : ndarray
        The same for every row that was tested.
    method, fdr : str or None, float or None
        How the discoveries were made, and the false discovery rate asked for.
    mean_effect : dict or None
        The estimate and interval for the average of the discoveries' true means.
    mean_effect_above, mean_effect_below : dict or None
        The same for each side of a two-sided test, since the sides can cancel.
    covers, guarantee, rows_dropped

    Examples
    --------
    >>> found = datafission.discover([0.3, 9.1, -0.8], sigma=1, seed=1)
    >>> found.row.tolist(), found.indices.tolist()
    ([2], [1])
    """

    row: Indices
    p_value: Floats
    q_value: Floats
    p_values: Floats  # These two are for every hypothesis that was tested.
    q_values: Floats
    method: str | None
    fdr: float | None
    mean_effect: dict[str, float] | None
    mean_effect_above: dict[str, float] | None
    mean_effect_below: dict[str, float] | None
    rows_dropped: int

    @property
    def indices(self) -> Indices:
        """The position of each discovery in the input, from 0."""
        return self.row - 1

    @shared_help(COMMON)
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the estimates in order, with their intervals, or the p-values if there are none.

        Parameters
        ----------
        ax

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Examples
        --------
        >>> ax = datafission.discover([0.3, 9.1, -0.8], sigma=1, seed=1).plot()
        """
        return _plots.discoveries(ax, self._fields)


class Simulation(Result):
    """What `simulate` and `plan` measured: a row for each setting, method and measure.

    Attributes
    ----------
    study : str
        The study's name, "all" or "plan".
    arm : list of str
        Each row's method, such as "fission", "split" for splitting the rows, or "twice" for
        choosing and inferring from the same data, which is invalid.
    measure : list of str
        What each row measures, such as "coverage", "length" or "power".
    value, std_error : ndarray
        The measure over the trials, and its Monte Carlo standard error.
    failed : ndarray of int
        How many trials ended in an error.
    trials : int or None
        How many trials were run at each setting.
    level : float
        The confidence level of the simulated intervals.
    covers : str
        What the figures are, in words.
    layouts : list of dict
        The settings, methods and measures of each study, as `studies` gives them.
    advice : str or None
        For a plan, its conclusion in words.

    Examples
    --------
    >>> result = datafission.simulate("linear-leverage", gamma=2, trials=5, seed=1)
    >>> result.to_frame().query("measure == 'power'")["arm"].tolist()
    ['fission', 'split', 'twice']
    """

    study: str
    trials: int | None
    level: float
    covers: str
    arm: list[str]
    measure: list[str]
    value: Floats
    std_error: Floats
    failed: Indices
    layouts: list[dict[str, Any]]
    advice: str | None = None

    @shared_help(COMMON)
    def plot(
        self, measure: str | None = None, study: str | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draws one measure for each method, along the setting that has the most values.

        Parameters
        ----------
        measure : str, optional
            Which one, such as "power". By default, the first.
        study : str, optional
            Which study, if several were run. By default, the first.
        ax

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Examples
        --------
        >>> result = datafission.simulate("linear-leverage", gamma=[2, 4], trials=5, seed=1)
        >>> ax = result.plot("power")
        """
        layouts = [layout for layout in self.layouts if study in (None, layout["name"])]
        if not layouts:
            raise ValueError(f"study is {study!r}, which this simulation did not run")
        return _plots.curves(ax, self.rows, layouts[0], measure)
