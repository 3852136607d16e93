"""Names, factors, labels, dates and missing values."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ._arrays import (
    Floats,
    floats,
    is_frame,
    is_pandas,
    is_sparse,
    matrix,
    optional,
    positions,
    vector,
)
from ._engine import Context, DataError, call

Missing = Literal["auto", "drop", "raise"]

_MAX_LEVELS = 2000
_DAY = np.timedelta64(86_400_000_000, "us")


@dataclass
class Design:
    """Predictors as numbers. A factor has a 0/1 term for each level but its first."""

    values: Floats
    names: list[str]
    sources: list[Hashable]  # Each term's column.

    def terms(self, argument: str, chosen: Any) -> Floats | None:
        """From names of terms or columns, from positions of terms, or from a mask."""
        if chosen is None:
            return None
        items = (
            list(chosen)
            if isinstance(chosen, Iterable) and not isinstance(chosen, str)
            else [chosen]
        )
        if not any(isinstance(item, str) for item in items):
            return positions(argument, items, len(self.names))
        found: list[int] = []
        for item in items:
            matches = [
                k
                for k, pair in enumerate(zip(self.names, self.sources, strict=True))
                if item in pair
            ]
            if not matches:
                known = ", ".join(self.names[:12]) + ", ..." * (len(self.names) > 12)
                raise ValueError(f"{argument} names {item!r}, but the terms are {known}")
            found += matches
        return floats(argument, found)


def _as_number(label: object) -> float:
    try:
        return float(str(label))
    except ValueError:
        return float("inf")


def _levels(column: Any) -> list[Any]:
    """In a categorical's own order, and otherwise in the program's."""
    if is_pandas(column) and column.dtype == "category":
        return list(column.cat.remove_unused_categories().cat.categories)
    labels = set(np.asarray(column).tolist())
    return sorted(labels, key=lambda label: (_as_number(label), str(label).lower(), str(label)))


def _refuse_gaps(name: str, column: Any) -> None:
    gaps = np.flatnonzero(_gaps(column))
    if gaps.size > 0:
        raise DataError(
            f"{name}: the value at {gaps[0]} is missing. Fill it in, or drop the row first",
            int(gaps[0]),
        )


def _factor(name: str, column: Any, context: Context) -> list[tuple[str, Floats]]:
    _refuse_gaps(name, column)
    levels = _levels(column)
    if column.dtype != "category":
        words = [level for level in levels if np.isinf(_as_number(level))]
        if len(levels) > 2 * len(words) and len(levels) > 2:
            example = f", such as {words[0]!r} among them" if words else ""
            raise TypeError(
                f"{name} holds numbers as text{example}. Convert it with pandas.to_numeric, "
                "or make it categorical"
            )
        if len(levels) == len(column) > 2:
            context.notes.append(("id-column", f"Left out {name}, which looks like an identifier."))
            return []
    if len(levels) > _MAX_LEVELS:
        raise ValueError(
            f"{name} has {len(levels)} levels, over the limit of {_MAX_LEVELS}. Leave it out"
        )
    return [(f"={level}", (column == level).to_numpy(float)) for level in levels[1:]]


def _is_numeric(column: Any) -> bool:
    if column.dtype == "category" or column.dtype.kind not in "biufO":
        return False
    return column.dtype.kind != "O" or not any(isinstance(value, str) for value in column)


def design(name: str, given: Any, context: Context) -> Design:
    if is_pandas(given) and given.ndim == 1:
        given = given.to_frame("x1" if given.name is None else given.name)
    if not is_frame(given):
        values = matrix(name, given)
        names = [f"x{k + 1}" for k in range(values.shape[1])]
        return Design(values, names, list(names))
    if not given.columns.is_unique:
        repeated = given.columns[given.columns.duplicated()][0]
        raise ValueError(f"{name} has two columns named {repeated!r}. Rename one")
    if all(dtype == np.float64 for dtype in given.dtypes):
        context.names = [str(label) for label in given.columns]
        return Design(matrix(name, given), list(context.names), list(given.columns))
    terms: list[tuple[str, Hashable, Floats]] = []
    for label, column in given.items():
        place = f"{name}[{label!r}]"
        if column.dtype.kind in "mMc":
            raise TypeError(f"{place} holds {column.dtype}. Convert it to numbers, or leave it out")
        coded = (
            [("", vector(place, column))]
            if _is_numeric(column)
            else _factor(place, column, context)
        )
        terms += [(f"{label}{suffix}", label, values) for suffix, values in coded]
    context.names = [term[0] for term in terms]
    values = np.array([term[2] for term in terms]).reshape(len(terms), len(given)).T
    return Design(values, list(context.names), [term[1] for term in terms])


def binary(y: Any, success: object) -> tuple[Floats, str]:
    """Two labels as 0 and 1, and the label that counts as 1."""
    if np.ndim(y) != 1:
        y = vector("y", y)
    _refuse_gaps("y", y)
    levels = _levels(y)
    if len(levels) != 2:
        raise DataError(
            f"y has {len(levels)} different values, but a binary response has two. "
            "For counts of successes, give trials"
        )
    if success is None:
        texts = [str(level) for level in levels]
        numeric = not np.isinf(_as_number(levels[1]))
        success = levels[
            1 if numeric else texts.index(call("success", {"levels": texts})["success"])
        ]
    if success not in levels:
        raise ValueError(f"success is {success!r}, but must be {levels[0]!r} or {levels[1]!r}")
    return (np.asarray(y) == success).astype(np.float64), str(success)


def response(y: Any, family: str, trials: object, success: object) -> dict[str, Any]:
    """The arguments `y`, `response` and `success`."""
    name = getattr(y, "name", None)
    fields: dict[str, Any] = {"response": name if isinstance(name, str) else None}
    if family == "binomial" and trials is None:
        fields["y"], fields["success"] = binary(y, success)
    elif success is not None:
        raise ValueError("success is for a binomial response of two labels")
    else:
        fields["y"] = vector("y", y)
    return fields


def known(**parameters: Any) -> dict[str, Floats | None]:
    return {name: optional(name, value) for name, value in parameters.items()}


def take_columns(frame: Any, inputs: dict[str, Any]) -> Any:
    """Replaces each input that names a column by that column, and returns the other columns."""
    taken = {name: label for name, label in inputs.items() if isinstance(label, str)}
    for name, label in taken.items():
        if not is_frame(frame) or label not in frame.columns:
            raise ValueError(f"{name} is {label!r}, but there is no DataFrame with that column")
        inputs[name] = frame[label]
    return frame.drop(columns=list(taken.values())) if taken else frame


def _gaps(values: Any) -> Any:
    if is_pandas(values):
        gaps = values.isna().to_numpy()
    elif np.asarray(values).dtype.kind in "OUSM":
        labels = np.asarray(values)
        gaps = (labels != labels) | (labels.astype(object) == None)  # noqa: E711
    else:
        gaps = np.isnan(floats("an input", values))
    return gaps.any(axis=1) if gaps.ndim > 1 else gaps


def complete_rows(inputs: dict[str, Any], missing: Missing) -> Context:
    """Checks that the inputs have the same rows, and drops from them those with a missing value."""
    if missing not in ("auto", "drop", "raise"):
        raise ValueError(f"missing is {missing!r}, but must be auto, drop or raise")
    for name, value in inputs.items():
        if isinstance(value, list | tuple | range):
            inputs[name] = (
                np.array(value)
                if all(isinstance(v, str) for v in value) and value
                else floats(name, value)
            )
        elif is_sparse(value):
            inputs[name] = floats(name, value)
    by_row = {
        name: value for name, value in inputs.items() if name != "covariance" and np.ndim(value) > 0
    }
    if len({len(value) for value in by_row.values()}) > 1:
        counts = ", ".join(f"{name} has {len(value)}" for name, value in by_row.items())
        raise ValueError(f"the inputs must have the same number of rows, but {counts}")
    indexes = [value.index for value in by_row.values() if is_pandas(value)]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise ValueError("the pandas inputs have different indexes. Align them, or pass arrays")
    if not by_row or missing == "raise" or (missing == "auto" and not indexes):
        return Context()
    gaps = np.any([_gaps(value) for value in by_row.values()], axis=0)
    if not gaps.any():
        return Context()
    kept = np.flatnonzero(~gaps)
    if kept.size == 0:
        raise DataError("every row has a missing value. Fill them in, or leave columns out")
    for name, value in by_row.items():
        inputs[name] = value.iloc[kept] if is_pandas(value) else value[kept]
    if inputs.get("covariance") is not None:
        whole = matrix("covariance", inputs["covariance"])
        if whole.shape != (len(gaps), len(gaps)):
            raise ValueError(
                f"covariance has the shape {whole.shape}, but the data have {len(gaps)} rows"
            )
        inputs["covariance"] = whole[np.ix_(kept, kept)]
    note = f"Dropped {gaps.sum()} of {len(gaps)} rows for missing values."
    return Context(kept=kept, dropped=int(gaps.sum()), notes=[("missing-values", note)])


class Axis:
    """A trend's x. Dates and times become days from the midnight before the first, in UTC."""

    def __init__(self, x: Any) -> None:
        name = getattr(x, "name", None)
        dated = getattr(getattr(x, "dtype", None), "kind", "") == "M"
        self.times = np.asarray(x, dtype="datetime64[us]") if dated else None
        self.arguments: dict[str, Any] = {"x_name": name if isinstance(name, str) else "x"}
        if self.times is not None and self.times.size > 0:
            _refuse_gaps("x", self.times)
            self.origin = self.times.min().astype("datetime64[D]")
            self.arguments["origin_day"] = float(self.origin.astype(np.int64))
        self.arguments["x"] = self.numbers("x", x)

    def numbers(self, name: str, values: Any) -> Floats:
        if "origin_day" not in self.arguments:
            return vector(name, values)
        return vector(name, (np.asarray(values, dtype="datetime64[us]") - self.origin) / _DAY)

    def restore(self, fields: dict[str, Any]) -> None:
        if self.times is not None:
            order = np.argsort(fields["rows"]["x"])
            places = order[np.searchsorted(fields["rows"]["x"], fields["knots"], sorter=order)]
            fields["knots"] = self.times[places]
            fields["rows"]["x"] = self.times
