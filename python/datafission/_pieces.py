"""The pieces of a split: explore one in any way, then infer from the other."""

from typing import Any, Literal

from numpy.typing import ArrayLike

from ._arrays import Floats, is_frame, is_pandas, matrix, optional, positions
from ._design import Design, design, listed
from ._engine import Context, Fields, Progress, run
from ._formulas import FormulaColumns, is_formula
from ._frames import as_pandas
from ._glossary import COMMON, TESTING, TREND
from ._help import shared_help
from ._options import default, plain_options
from ._results import Bands, Discoveries, Estimate, Regression, Trend
from ._rules import Rule, run_with
from ._selectors import Selector, run_regression
from ._series import take
from ._tables import Axis
from ._units import in_unit

Family = Literal["gaussian", "poisson", "binomial", "negbin", "gamma"]
StandardErrors = Literal["model", "hc0", "cr2"]
Tuning = Literal["sure", "cv", "cv-1se"]
Band = Literal["hunter", "tube"]
Alternative = Literal["greater", "less", "two-sided"]


class Pieces:
    """The two pieces that `split` makes. Explore `selection`, then ask one question of the other.

    The methods `regress`, `trend`, `bands`, `discover` and `estimate` read the inference piece.
    The guarantee covers only the first such question, so a second and different one gets a
    warning. A preview is no question. A pickled `Pieces` holds the whole data.

    Attributes
    ----------
    rule : Rule
        How the data were split.
    fraction : float or None
        The share of the information in the selection piece, if it is known.
    sigma : float or None
        The noise's standard deviation, given or estimated, if all rows share one.
    kept : ndarray or None
        The positions of the rows that were split, if a series lost any.

    Examples
    --------
    The largest of 50 values of pure noise gets an interval that includes its true mean, 0:

    >>> y = np.random.default_rng(0).normal(size=50)
    >>> pieces = datafission.split(y, sigma=1, seed=1)
    >>> best = pieces.selection.argmax()  # Choose in any way.
    >>> effect = pieces.discover(rows=[best])
    >>> effect.conf_low.round(1), effect.conf_high.round(1)
    (array([-3.]), array([2.6]))
    """

    _unit: Any = None
    _rows_given = 0
    kept: Any = None  # The positions of the rows that were split, if a series lost any.

    def __init__(
        self, fields: Fields, rule: Rule, labels: Fields, index: Any = None, unit: Any = None
    ) -> None:
        self._unit = unit
        self._fields = fields
        self._labels = labels
        self._index = index
        self.rule = rule
        self.fraction = rule.fraction
        self.sigma: float | None = fields.get("sigma")

    def _view(self, name: str) -> Floats:
        view: Floats = self._fields[name].view()
        view.flags.writeable = False
        return view

    @property
    def selection(self) -> Floats:
        """The selection piece, f, with a value for each row. Explore it in any way."""
        return self._view("selection")

    @property
    def inference(self) -> Floats:
        """The inference piece, g, for your own analysis. Look only once your choice is final."""
        return self._view("inference")

    @property
    def seed(self) -> int:
        """Repeats the split. With f, it gives back the data."""
        return int(self._fields["seed"])

    def __repr__(self) -> str:
        share = (
            "" if self.fraction is None else f", {self.fraction:.0%} of the information to select"
        )
        return f"<Pieces of {len(self.selection)} rows by the {self.rule.name} rule{share}>"

    def _arguments(self, preview: bool = False) -> Fields:
        hidden = ("inference", "seed", "pilot") if preview else ()
        pieces = {name: value for name, value in self._fields.items() if name not in hidden}
        return self._labels | {"pieces": pieces | {"rule": self.rule._specification}}

    def _check_index(self, name: str, values: Any) -> None:
        if self._index is not None and is_pandas(values) and not values.index.equals(self._index):
            raise ValueError(f"{name} and y have different indexes. Align them, or pass an array")

    def _noted(self, fields: Fields) -> Fields:
        if "look" in fields:
            self._fields.setdefault("look", fields.pop("look"))
        return fields

    def _formula_terms(self, model: str, X: Any, context: Context) -> Design:
        response = self._labels.get("response")
        formula = FormulaColumns(model, as_pandas(X), [response])
        if formula.left is not None and str(formula.left) != response:
            raise ValueError(
                f"model has {formula.left} on its left, but the split fixed the response"
            )
        return formula.design(context)

    def _known(self, name: str, values: Any) -> Floats | None:
        return optional(name, in_unit(name, values, self._unit))

    @shared_help(COMMON)
    def regress(
        self,
        X: Any,
        model: Any = None,
        *,
        select: Selector | None = None,
        keep: Any = None,
        level: float = default("regress", "level"),
        se: StandardErrors | None = None,
        offset: ArrayLike | None = None,
        folds: int = default("regress", "folds"),
        weighted: bool = True,
        rule_offset: bool = True,
        preview: bool = False,
        threads: int | None = None,
        progress: Progress = False,
        carve: bool = False,
        whole_terms: Any = False,
        l1_ratio: float = default("regress", "l1_ratio"),
    ) -> Regression:
        """Gives intervals for the coefficients of predictors chosen from the selection piece.

        Parameters
        ----------
        X
        model : list, mask or str, optional
            Your own choice of predictors: names, positions, a mask, or a formula such as "~ a * b".
            By default `select` chooses.
        select, keep, level, se, offset, folds, weighted, rule_offset, preview, threads, progress
        carve, whole_terms, l1_ratio

        Returns
        -------
        Regression
            Intervals for the coefficients of that model's best fit to the true mean.

        Examples
        --------
        >>> random = np.random.default_rng(0)
        >>> X = random.normal(size=(200, 4))
        >>> pieces = datafission.split(3 * X[:, 1] + random.normal(size=200), sigma=1, seed=1)
        >>> pieces.regress(X, preview=True).selected
        ['x2']
        >>> pieces.regress(X, model=["x2", "x4"]).term
        ['(Intercept)', 'x2', 'x4']
        """
        options = plain_options("regress", locals())
        self._check_index("X", X)
        context = Context()
        if is_formula(model, X):
            terms = self._formula_terms(model, X, context)
            model = range(len(terms.names))
        else:
            terms = design("X", X, context, listed(model) + listed(keep))
        if preview and model is None:
            run("check_predictors", self._arguments() | {"predictors": terms.values}, context)
        arguments = options | self._arguments(preview)
        arguments |= {
            "predictors": terms.values,
            "names": terms.names,
            "model": terms.terms("model", model),
            "keep": terms.terms("keep", keep),
            "offset": self._known("offset", offset),
            **terms.term_arguments(whole_terms),
        }
        index = X.index if is_frame(X) else None
        fields = run_regression(arguments, index, terms, context, progress)
        return Regression._of(self._noted(fields), terms)

    @shared_help(COMMON, TREND)
    def trend(
        self,
        x: Any = None,
        knots: Any = None,
        *,
        order: int = default("trend", "order"),
        tune: Tuning | None = None,
        lambda_: float | None = None,
        level: float = default("trend", "level"),
        band: Band | None = None,
        folds: int = default("trend", "folds"),
        weighted: bool = True,
        preview: bool = False,
        threads: int | None = None,
        progress: Progress = False,
        period: int | None = None,
        drop_spikes: bool = False,
    ) -> Trend:
        """Gives bands for a trend whose knots, the places where it bends, were chosen from f.

        Parameters
        ----------
        x : array_like, optional
            The position of each row: numbers, dates or times. It may still hold the rows that the
            split dropped. By default the row number, from 1.
        knots : array_like, optional
            Your own choice of knots, as values of x. An empty list fits a polynomial. By default
            they are chosen from the selection piece, f, as `datafission.trend` does.
        order, tune, lambda_, level, band, folds, weighted, preview, threads, progress
        period, drop_spikes

        Returns
        -------
        Trend
            Bands for the best fit to the true mean that has these knots.

        Examples
        --------
        >>> year = np.arange(1900, 2000)
        >>> flow = np.random.default_rng(0).normal(np.where(year <= 1950, 10, 5))
        >>> pieces = datafission.split(flow, x=year, seed=1)
        >>> round(pieces.trend(year, knots=[1950], order=0).changes[0]["estimate"])
        -5
        """
        options = plain_options("trend", locals())
        if x is None:
            x = range(1, len(self.selection) + 1) if self.kept is None else self.kept + 1
        elif self.kept is not None and len(x) == self._rows_given:
            x = take(x, self.kept)
        self._check_index("x", x)
        axis = Axis(x)
        arguments = options | self._arguments(preview) | axis.arguments
        arguments["knots"] = None if knots is None else axis.numbers("knots", knots)
        fields = self._noted(run("trend", arguments, Context(kept=self.kept), progress))
        axis.restore(fields)
        return Trend(fields | axis.labels(self._unit), self._index)

    @shared_help(COMMON, TREND)
    def bands(
        self,
        basis: ArrayLike,
        *,
        level: float = default("trend", "level"),
        band: Band = default("trend", "band"),
        weighted: bool = True,
    ) -> Bands:
        """Gives bands for a curve made of any functions that you chose from the selection piece.

        Parameters
        ----------
        basis : array_like
            A column for each function, with its value at each row. No intercept is added.
        level, band, weighted

        Returns
        -------
        Bands
            Bands for the combination of those functions that best fits the true mean.

        Examples
        --------
        >>> x = np.linspace(0, 6, 100)
        >>> pieces = datafission.split(np.random.default_rng(0).normal(np.sin(x)), sigma=1, seed=1)
        >>> fit = pieces.bands(np.column_stack([np.ones(100), np.sin(x)]))
        >>> print(np.all((fit.band_low < np.sin(x)) & (np.sin(x) < fit.band_high)))
        True
        """
        options = plain_options("trend", locals())
        self._check_index("basis", basis)
        arguments = options | {"basis": matrix("basis", basis)}
        return Bands(self._noted(run("bands", self._arguments() | arguments)), self._index)

    @shared_help(COMMON, TESTING)
    def discover(
        self,
        covariates: Any = None,
        *,
        rows: Any = None,
        method: str | None = None,
        fdr: float = default("discover", "fdr"),
        null: ArrayLike | None = None,
        alternative: Alternative = default("discover", "alternative"),
        level: float = default("discover", "level"),
        preview: bool = False,
        threads: int | None = None,
        progress: Progress = False,
        carve: bool = False,
    ) -> Discoveries:
        """Gives intervals for the true means of rows chosen from the selection piece.

        Parameters
        ----------
        covariates
        rows : array_like, optional
            Your own choice of rows: positions from 0, or a mask. By default `method` chooses.
        method, fdr, null, alternative, level, preview, threads, progress
        carve

        Returns
        -------
        Discoveries
            The chosen rows, with their estimates and intervals.

        Examples
        --------
        >>> pieces = datafission.split([0.3, 9.1, -0.8, 0.5, 8.4], sigma=1, seed=1)
        >>> pieces.discover(rows=pieces.selection > 4).indices.tolist()
        [1, 4]
        """
        options = plain_options("discover", locals())
        self._check_index("covariates", covariates)
        context = Context()
        terms = None if covariates is None else design("covariates", covariates, context)
        arguments = options | self._arguments(preview)
        arguments |= {
            "covariates": None if terms is None else terms.values,
            "names": None if terms is None else terms.names,
            "rows": None if rows is None else positions("rows", rows, len(self.selection)),
            "null": self._known("null", null),
        }
        fields = self._noted(run("discover", arguments, context, progress))
        places = fields["rows"]["row"] - 1
        return Discoveries(fields, places if self._index is None else self._index[places])

    @shared_help(TESTING)
    def p_values(
        self,
        null: ArrayLike | None = None,
        alternative: Alternative = default("discover", "alternative"),
    ) -> Floats:
        """Tests each row's mean, from the selection piece alone.

        Parameters
        ----------
        null, alternative

        Returns
        -------
        ndarray
            A p-value for each row, as for a `MaskedTest`.

        Examples
        --------
        >>> pieces = datafission.split([0.3, 9.1, -0.8], sigma=1, seed=1)
        >>> (pieces.p_values() < 0.001).tolist()
        [False, True, False]
        """
        options = plain_options("discover", locals())
        arguments = options | {"null": self._known("null", null)}
        values: Floats = run("p_values", self._arguments(preview=True) | arguments)["p_values"]
        return values

    @shared_help(COMMON)
    def estimate(
        self, rows: Any = None, *, level: float = default("estimate", "level")
    ) -> Estimate:
        """Gives an interval for one parameter that the chosen rows share, such as their mean.

        Parameters
        ----------
        rows : array_like, optional
            The rows, chosen from the selection piece: positions from 0, or a mask. By default all.
        level

        Returns
        -------
        Estimate
            The estimate and interval of the parameter that `rule.unknown` names.

        Examples
        --------
        >>> counts = np.random.default_rng(0).poisson(4, size=500)
        >>> result = datafission.split(counts, rule="poisson", seed=1).estimate()
        >>> result.conf_low.round(1), result.conf_high.round(1)
        (array([3.6]), array([4.1]))
        """
        options = plain_options("estimate", locals())
        chosen = None if rows is None else positions("rows", rows, len(self.selection))
        arguments = options | {"rows": chosen}
        return Estimate(self._noted(run_with(self.rule, "estimate", self._arguments() | arguments)))

    def rebuild(self) -> Floats:
        """Puts the two pieces together again.

        Returns
        -------
        ndarray
            The data that were split: exactly for counts, and otherwise to rounding.

        Examples
        --------
        >>> datafission.split([3, 0, 5], rule="poisson", seed=1).rebuild().tolist()
        [3.0, 0.0, 5.0]
        """
        values: Floats = run_with(self.rule, "rebuild", self._arguments())["values"]
        return values
