"""Responses, dates, and the rows that several inputs share."""

import numbers
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np

from ._arrays import Floats, floats, is_a, is_frame, is_pandas, is_sparse, matrix, optional, vector
from ._columns import as_times
from ._design import Design, columns_of
from ._engine import Context, DataError, call
from ._formulas import FormulaColumns
from ._frames import as_pandas
from ._labels import is_word, levels_of
from ._options import trait
from ._seed_marks import marks_of
from ._units import in_response_unit, in_unit, unit_of

Missing = Literal["auto", "drop", "raise"]

_DAY = np.timedelta64(86_400_000_000, "us")


def refuse_gaps(name: str, gaps: Any) -> None:
    if gaps.any():
        row = int(np.argmax(gaps))
        raise DataError(
            f"{name}: the value at {row} is missing. Fill it in, or drop the row first", row
        )


def binary(y: Any, success: object) -> tuple[Floats, str]:
    """Two labels as 0 and 1, and the label that counts as 1."""
    if np.ndim(y) != 1:
        y = vector("y", y)
    refuse_gaps("y", _gaps(y))
    levels = levels_of(y)
    if len(levels) != 2:
        raise DataError(
            f"y has {len(levels)} different values, but a binary response has two. "
            "For counts of successes, give trials"
        )
    if success is None:
        texts = [str(level) for level in levels]
        numeric = not is_word(levels[1])
        success = levels[
            1 if numeric else texts.index(call("success", {"levels": texts})["success"])
        ]
    if success not in levels:
        raise ValueError(f"success is {success!r}, but must be {levels[0]!r} or {levels[1]!r}")
    return (np.asarray(y) == success).astype(np.float64), str(success)


def response(y: Any, family: str, trials: object, success: object) -> dict[str, Any]:
    """The arguments `y`, `response` and `success`."""
    y = as_pandas(y)
    name = getattr(y, "name", None)
    fields: dict[str, Any] = {"response": name if isinstance(name, str) else None}
    if trait(family, "has_trials") and trials is None:
        fields["y"], fields["success"] = binary(y, success)
    elif success is not None:
        raise ValueError("success is for a binomial response of two labels")
    else:
        fields["y"] = vector("y", y)
    return fields


def known(**parameters: Any) -> dict[str, Floats | None]:
    return {name: optional(name, value) for name, value in parameters.items()}


def cluster_codes(labels: Any) -> Floats | None:
    """Labels of any kind as whole numbers from 0."""
    if labels is None:
        return None
    labels = as_pandas(labels)
    values = np.asarray(labels, dtype=object) if isinstance(labels, list | tuple) else labels
    if np.ndim(values) != 1:
        raise ValueError("cluster must hold one label for each row")
    refuse_gaps("cluster", _gaps(values))
    codes: dict[Any, int] = {}
    return floats("cluster", [codes.setdefault(label, len(codes)) for label in values.tolist()])


def take_columns(frame: Any, inputs: dict[str, Any]) -> Any:
    """Replaces each input that names a column by that column, and returns the other columns."""
    frame = as_pandas(frame, *inputs.values())
    taken = {name: label for name, label in inputs.items() if isinstance(label, str)}
    for name, label in taken.items():
        if not is_frame(frame) or label not in frame.columns:
            raise ValueError(f"{name} is {label!r}, but there is no DataFrame with that column")
        inputs[name] = frame[label]
    return frame.drop(columns=list(taken.values())) if taken else frame


def _gaps(values: Any) -> Any:
    if is_pandas(values):
        gaps = values.isna().to_numpy()
    elif np.asarray(values).dtype.kind in "OUSMm":
        labels = np.asarray(values)
        gaps = (labels != labels) | (labels.astype(object) == None)  # noqa: E711
    else:
        gaps = np.isnan(floats("an input", values))
    return gaps.any(axis=1) if gaps.ndim > 1 else gaps


def _gaps_by_label(inputs: dict[str, Any]) -> dict[str, Any]:
    gaps: dict[str, Any] = {}
    for name, value in inputs.items():
        label = str(getattr(value, "name", None) or name) if np.ndim(value) == 1 else name
        gaps[label] = _gaps(value) | gaps.get(label, False)
    return gaps


def complete_rows(
    inputs: dict[str, Any],
    missing: Missing,
    table: str = "",
    named: Any = None,
    formula: FormulaColumns | None = None,
) -> tuple[Context, Design]:
    """Checks that the inputs have the same rows, and drops from them those with a missing value.

    The input called `table` is taken out, and becomes the design. `named` columns stay in it.
    A `formula` is one on that table.
    """
    if missing not in ("auto", "drop", "raise"):
        raise ValueError(f"missing is {missing!r}, but must be auto, drop or raise")
    context = Context(seed_marks=marks_of(inputs.get("y")))
    inputs.update(in_response_unit(inputs.get("y"), inputs))
    beside = list(inputs.values())
    for name, value in inputs.items():
        inputs[name] = as_pandas(value, *beside)
        if isinstance(value, list | tuple | range):
            objects = name == "x" and len(value) > 0 and not isinstance(value[0], numbers.Number)
            inputs[name] = (
                np.array(value)
                if objects or (all(isinstance(v, str) for v in value) and value)
                else floats(name, value)
            )
        elif is_sparse(value) and name != table:
            inputs[name] = floats(name, value)
    by_row = {
        name: value for name, value in inputs.items() if name != "covariance" and np.ndim(value) > 0
    }
    lengths = {name: np.shape(value)[0] for name, value in by_row.items()}
    if len(set(lengths.values())) > 1:
        counts = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise ValueError(f"the inputs must have the same number of rows, but {counts}")
    indexes = [value.index for value in by_row.values() if is_pandas(value)]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError("the pandas inputs have different indexes. Align them, or pass arrays")
    count = next(iter(lengths.values()), 0)
    given = inputs.pop(table, None)
    by_row.pop(table, None)
    columns = formula or columns_of(table, np.empty((count, 0)) if given is None else given)
    drop = count > 0 and (missing == "drop" or (missing == "auto" and bool(indexes)))
    gaps = _gaps_by_label(by_row) if drop else None
    terms = columns.design(context, gaps, named, weights=optional("weights", by_row.get("weights")))
    if (kept := context.kept) is None:
        return context, terms
    for name, value in by_row.items():
        inputs[name] = value.iloc[kept] if is_pandas(value) else value[kept]
    if inputs.get("covariance") is not None:
        whole = matrix("covariance", inputs["covariance"])
        if whole.shape != (count, count):
            raise ValueError(
                f"covariance has the shape {whole.shape}, but the data have {count} rows"
            )
        inputs["covariance"] = whole[np.ix_(kept, kept)]
    return context, terms


def _times(values: Any) -> Any:
    """Any dates or durations as an array of NumPy's, or with a time zone as a DatetimeIndex."""
    values = as_pandas(values)
    if not is_pandas(values) and not is_a(values, "pandas", "Index"):
        values = np.asarray(values)
        if values.dtype.kind != "O" or values.ndim != 1 or find_spec("pandas") is None:
            return values if values.dtype.kind in "mM" else None
    import pandas

    times = as_times(pandas.Series(values)) if values.ndim == 1 else None
    if times is None or getattr(times.dtype, "tz", None) is None:
        return None if times is None else times.to_numpy()
    return pandas.DatetimeIndex(times)


class Axis:
    """A trend's x. Dates and times become days from the midnight before the first, in UTC."""

    def __init__(self, x: Any) -> None:
        name = getattr(x, "name", None)
        self.unit = unit_of(x)
        self.arguments: dict[str, Any] = {"x_name": name if name and isinstance(name, str) else "x"}
        times = _times(x)
        self.times = None
        if times is not None and times.dtype.kind == "M" and len(times) > 0:
            utc = np.asarray(times, dtype="datetime64[us]")
            refuse_gaps("x", _gaps(utc))
            self.origin = utc.min().astype("datetime64[D]")
            self.arguments["origin_day"] = float(self.origin.astype(np.int64))
            self.times = utc if isinstance(times, np.ndarray) else times
            if self.times is not utc:
                clock = np.asarray(times.tz_localize(None), dtype="datetime64[us]")
                self.arguments["utc_offsets"] = (clock - utc) / np.timedelta64(1, "s")
        self.arguments["x"] = self.numbers("x", x if times is None else times)

    def numbers(self, name: str, values: Any) -> Floats:
        times = _times(values)
        if self.times is not None:
            utc = np.asarray(values if times is None else times, dtype="datetime64[us]")
            return vector(name, (utc - self.origin) / _DAY)
        if times is not None and times.dtype.kind == "m":
            return vector(name, times / _DAY)
        return vector(name, in_unit(name, values, self.unit))

    def labels(self, response_unit: Any) -> dict[str, str]:
        """What a picture of the result needs."""
        units = {"x_unit": self.unit, "response_unit": response_unit}
        shown = {name: str(unit) for name, unit in units.items() if unit is not None}
        return shown | {"x_name": self.arguments["x_name"]}

    def restore(self, fields: dict[str, Any]) -> None:
        if self.times is not None:
            order = np.argsort(fields["rows"]["x"])
            days, times = fields["rows"]["x"][order], self.times[order]
            fields["knots"] = times[np.searchsorted(days, fields["knots"])]
            for term in fields["changes"] + fields.get("cycle", []):
                term["x"] = times[np.searchsorted(days, term["x"])]
            fields["rows"]["x"] = self.times
