"""A formula's expressions, such as log(x) or C(site), which formulaic evaluates."""

import ast
import contextlib
import sys
from dataclasses import dataclass, field, replace
from types import FrameType
from typing import Any

import numpy as np

from ._arrays import by_columns, vector
from ._columns import Column, typed
from ._engine import Fields


def callers_names() -> dict[str, Any]:
    """What a formula may name beside the columns."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return {**frame.f_globals, **frame.f_locals} if frame else {}


@dataclass(eq=False)
class Expression:
    """It remembers what its transforms learnt from the fit's rows, such as a spline's knots."""

    text: str
    columns: list[str]  # The table's that it reads.
    function: str = ""  # The name of what it calls last, if anything.
    arguments: int = 0
    state: dict[str, Any] = field(default_factory=dict)
    categories: dict[str, Any] = field(default_factory=dict)  # The fit's categorical dtypes.
    whole: bool = False  # It needs whole numbers as such.
    pooled: bool = False  # A row's value depends on the other rows, as in x - x.mean().

    @classmethod
    def parse(cls, text: str, table: Any) -> "Expression":
        from formulaic.utils.code import sanitize_variable_names

        quoted: dict[str, str] = {}
        tree = ast.parse(sanitize_variable_names(text, {}, quoted), mode="eval").body
        calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
        names = {
            quoted.get(node.id, node.id)
            for node in ast.walk(tree)
            if isinstance(node, ast.Name) and not any(node is call.func for call in calls)
        }
        for call in calls:
            if ast.unparse(call.func) == "Q":
                names |= {str(node.value) for node in call.args if isinstance(node, ast.Constant)}
        found = cls(text, [name for name in table.columns if name in names])
        if isinstance(tree, ast.Call):
            found.function, found.arguments = ast.unparse(tree.func), len(tree.args + tree.keywords)
        return found

    def operand(self, label: str, column: Column, index: Any) -> Any:
        """Of a few plain dtypes, none of which is narrow enough to overflow or round."""
        import pandas

        values: Any = column.values
        gaps = np.isnan(values)
        if column.levels:
            values = np.array([*column.levels, None], object)[
                np.where(gaps, -1, values).astype(int)
            ]
        elif not gaps.any() and column.kind == "boolean":
            values = values.astype(bool)
        elif not gaps.any() and (column.kind == "integer" and self.whole):
            values = values.astype(np.int64)
        series = pandas.Series(values, index, values.dtype, label)
        if label not in self.categories:
            return series
        fitted = self.categories[label]
        unseen = [level for level in series.dropna().unique() if level not in fitted.categories]
        return series.astype(pandas.CategoricalDtype([*fitted.categories, *unseen], fitted.ordered))

    def _evaluated(self, columns: dict[str, Column], index: Any) -> Any:
        from formulaic.transforms import TRANSFORMS
        from formulaic.utils.stateful_transforms import stateful_eval

        operands = {label: self.operand(label, columns[label], index) for label in self.columns}
        names = TRANSFORMS | {"Q": operands.__getitem__} | callers_names() | operands
        try:
            return stateful_eval(self.text, names, {}, self.state, None)
        except Exception as error:
            raise ValueError(f"the formula's {self.text} cannot be evaluated: {error}") from error

    def fit(self, columns: dict[str, Column], index: Any) -> Any:
        """Whole numbers count as floats, which cannot overflow, unless they index or label."""
        if any(columns[label].kind == "integer" for label in self.columns):
            with contextlib.suppress(ValueError):
                if not _holds_labels(values := self._evaluated(columns, index)):
                    return values
            self.whole, self.state = True, {}
        return self._evaluated(columns, index)

    def in_new_rows(self, columns: dict[str, Column], index: Any, as_labels: bool) -> Column:
        complete = np.ones(len(index), dtype=bool)
        for column in columns.values():
            complete &= ~np.isnan(column.values)
        if not complete.any():
            return Column(np.full(len(index), np.nan))
        kept = {label: replace(one, values=one.values[complete]) for label, one in columns.items()}
        values = self._evaluated(kept, index[complete])
        column = _basis(self.text, values)[0] or typed(
            self.text, as_series(self.text, values, index[complete]), as_labels
        )
        padded = np.full((len(index), *column.values.shape[1:]), np.nan)
        padded[complete] = column.values
        return replace(column, values=padded)

    def pools_rows(self, variable: Fields, columns: dict[str, Column], index: Any) -> bool:
        """Whether the fit's least or greatest value changes once its row stands alone."""
        values, levels = variable["values"], variable["levels"]
        read = [columns[label].values for label in self.columns]
        known = np.flatnonzero(~np.isnan(sum(read, values[:, 0])))
        if not read or len(known) == 0:
            return False
        rounding = 1e-6 * np.abs(values[known]).max()
        for row in known[[values[known, 0].argmin(), values[known, 0].argmax()]]:
            twice = [row, row]
            alone = {
                label: replace(columns[label], values=columns[label].values[twice])
                for label in self.columns
            }
            # What cannot be computed from few rows says so itself, when it is given new ones.
            with contextlib.suppress(Exception), np.errstate(all="ignore"):
                found = self.in_new_rows(alone, index[twice], bool(levels))
                if levels:
                    same = str(found.levels[int(found.values[0])]) == levels[int(values[row, 0])]
                else:
                    same = np.allclose(found.values[0], values[row], rtol=0, atol=rounding)
                if not same:
                    return True
        return False

    def variable(self, name: str, columns: dict[str, Column], index: Any) -> Fields:
        """As the core takes it, from the fit's rows. It `spans` if its columns add up to 1."""
        values = self.fit(columns, index)
        metadata = getattr(values, "__formulaic_metadata__", None)
        basis, fields = _basis(name, values)
        if basis:
            spans = bool(metadata and metadata.spans_intercept)
            form = metadata.format if metadata else "{name}[{field}]"
            return basis.described(name) | {
                "basis": [form.format(name=name, field=one) for one in fields],
                "spare_column": fields.index(metadata.drop_field) if metadata and spans else None,
                "spans": spans,
            }
        series = as_series(name, values, index)
        if not _holds_labels(values):
            return typed(name, series).described(name) | {"spans": False}
        order = "fixed" if series.dtype == "category" else "language"
        column = typed(name, series.astype("category"))
        variable = column.described(name) | {"order": order, "spans": True}
        if metadata is None or metadata.encoder is None or self.arguments == 1:
            return variable
        return variable | {
            "spans": metadata.spans_intercept,
            "contrasts": _contrasts(name, column.levels, metadata, "1"),
            "in_full": _contrasts(name, column.levels, metadata, "0"),
        }


def as_series(name: str, values: Any, index: Any) -> Any:
    import pandas

    values = getattr(values, "__wrapped__", values)
    if np.ndim(values) > 1 or isinstance(values, dict):
        raise ValueError(f"the formula's {name} must be one column")
    if np.ndim(values) == 1 and len(values) != len(index):
        raise ValueError(f"the formula's {name} has {len(values)} values, for {len(index)} rows")
    return pandas.Series(getattr(values, "array", values), index, name=name)


def _holds_labels(values: Any) -> bool:
    import pandas

    metadata = getattr(values, "__formulaic_metadata__", None)
    if metadata and metadata.kind.value != "unknown":
        return bool(metadata.kind.value == "categorical")
    if np.ndim(values) != 1:
        return False
    return pandas.api.types.infer_dtype(values) in ("string", "categorical")


def _basis(name: str, values: Any) -> tuple[Column | None, list[Any]]:
    """Several columns of numbers and their fields, or else nothing."""
    from formulaic.utils.cast import as_columns

    columns = as_columns(values)
    if not isinstance(columns, dict):
        return None, []
    fields = [one for one in columns if not str(one).startswith("__")]
    return Column(np.array([vector(name, columns[one]) for one in fields]).T), fields


def _contrasts(name: str, levels: list[Any], metadata: Any, intercept: str) -> Fields:
    """How formulaic codes one row of each level, with or without an intercept."""
    import formulaic
    import pandas
    from formulaic.parser.types import Factor, Term

    rows = formulaic.FactorValues(pandas.Series(pandas.Categorical(levels, levels)), metadata)
    first = formulaic.Formula(intercept)
    made = formulaic.SimpleFormula([*first, Term([Factor(name)])]).get_model_matrix(
        pandas.DataFrame(index=range(len(levels))), context={name: rows}, output="sparse"
    )
    names = list(made.model_spec.column_names[len(first) :])
    return {"names": names, "weights": by_columns(name, made[:, len(first) :])}
