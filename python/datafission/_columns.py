"""A pandas column as numbers, labels or times. The fit, formulas and new rows all start here."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ._arrays import Floats, vector
from ._engine import Fields
from ._frames import from_arrow
from ._labels import in_order

_DATES = ("datetime64", "datetime", "date", "period")
_DURATIONS = ("timedelta64", "timedelta", "time")


@dataclass(frozen=True)
class Column:
    values: Floats  # Numbers, days, or places among the levels. NaN where missing.
    kind: str = "floating"  # What it was, in the words of pandas' infer_dtype.
    levels: list[Any] = field(default_factory=list)

    def described(self, name: str) -> Fields:
        """As the core reads it."""
        time = "dates" if self.kind in _DATES else "durations" if self.kind in _DURATIONS else None
        return {
            "name": name,
            "values": self.values[:, np.newaxis] if self.values.ndim == 1 else self.values,
            "levels": list(map(str, self.levels)),
            "time": time,
        }

    def with_levels(self, levels: list[Any]) -> "Column":
        """The same labels, with the levels in this order."""
        places = {level: k for k, level in enumerate(levels)}
        recoded = np.array([*(places[level] for level in self.levels), np.nan])
        codes = np.nan_to_num(self.values, nan=-1).astype(np.intp)
        return replace(self, values=recoded[codes], levels=levels)


def _plain(column: Any) -> tuple[Any, str]:
    """Without the storage of Arrow, sparse arrays or bytes, and with its kind."""
    import pandas

    # Arrow's integers stay, since a gap would turn them into floats, and the level 1 into 1.0.
    if hasattr(column.dtype, "pyarrow_dtype") and column.dtype.kind not in "iu":
        column = from_arrow(column.array.__arrow_array__())
    elif isinstance(column.dtype, pandas.SparseDtype):
        column = column.sparse.to_dense()
    objects = column.dtype == object
    kind = pandas.api.types.infer_dtype(column.dropna() if objects else column)
    if kind == "bytes":
        return column.str.decode("utf-8", "backslashreplace"), "string"
    if kind == "interval":
        return column.astype("category"), "categorical"
    if kind.startswith("mixed") and any(isinstance(value, str) for value in column):
        return column, "string"
    return column, kind


def as_times(column: Any) -> Any:
    """A Series of any dates as datetime64, in their time zone, or of durations as timedelta64.

    None for other values.
    """
    return _times(*_plain(column))


def _times(column: Any, kind: str) -> Any:
    import pandas

    if kind not in _DATES + _DURATIONS or column.dtype.kind in "mM":
        return column if column.dtype.kind in "mM" else None
    if kind == "period":
        return pandas.Series(pandas.PeriodIndex(column).to_timestamp())
    if kind in _DURATIONS:
        texts = column.map(str, na_action="ignore") if kind == "time" else column
        return pandas.to_timedelta(texts)
    zones = {getattr(value, "tzinfo", None) for value in column.dropna()}
    times = pandas.to_datetime(column, utc=True)
    return times.dt.tz_convert(zones.pop()) if len(zones) == 1 else times


def _days(times: Any) -> Floats:
    import pandas

    if times.dtype.kind == "M":
        times = pandas.to_datetime(times, utc=True) - pandas.Timestamp(0, unit="s", tz="UTC")
    days: Floats = (times / np.timedelta64(1, "D")).to_numpy(np.float64, na_value=np.nan)
    return days


def typed(name: str, given: Any, as_labels: bool = False) -> Column:
    """Dates become days since 1970 in UTC. A categorical keeps its order, and text is sorted."""
    if given.dtype == np.float64 and not as_labels:
        return Column(vector(name, given.to_numpy()))
    column, kind = _plain(given)
    if kind == "categorical":
        codes = column.cat.codes.to_numpy()
        return Column(np.where(codes < 0, np.nan, codes), kind, column.cat.categories.tolist())
    if as_labels or kind == "string":
        codes, found = column.factorize()
        labels = Column(np.where(codes < 0, np.nan, codes), "string", found.tolist())
        return labels.with_levels(in_order(labels.levels))
    if (times := _times(column, kind)) is not None:
        return Column(_days(times), kind)
    if kind == "complex":
        raise TypeError(f"{name} holds complex numbers. Convert it to real ones, or leave it out")
    if kind == "empty":
        return Column(np.full(len(column), np.nan))
    return Column(vector(name, column), kind)
