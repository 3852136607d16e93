"""The tables and columns of polars and Arrow, as those of pandas."""

from importlib.util import find_spec
from typing import Any

import numpy as np

from ._arrays import is_a, is_pandas
from ._engine import warn
from ._labels import in_order, mostly_numbers


def _unordered(categorical: Any) -> Any:
    """Categories whose order is an accident. Words become text, whose levels are sorted later."""
    levels = categorical.cat.categories.tolist()
    if all(isinstance(level, str) for level in levels) and not mostly_numbers(levels):
        return categorical.astype(object)
    return categorical.cat.reorder_categories(in_order(levels))


def _rounded(numbers: Any) -> bool:
    """Whole numbers with a gap come as floats, which could merge two identifiers."""
    return bool(numbers.dtype.kind == "f" and numbers.abs().max() >= 2**53)


def from_arrow(column: Any) -> Any:
    import pandas
    import pyarrow

    series = column.to_pandas(date_as_object=False)
    if pyarrow.types.is_dictionary(column.type) and not column.type.ordered:
        return _unordered(series)
    if pyarrow.types.is_integer(column.type) and _rounded(series):
        return pandas.Series(column.to_pylist(), dtype=object)
    return series


def _from_polars(column: Any) -> Any:
    import pandas
    import polars

    kind = column.dtype
    if kind == polars.Enum:
        return pandas.Series(pandas.Categorical(column.to_list(), kind.categories.to_list()))
    if kind == polars.Categorical:
        return _unordered(pandas.Series(column.to_list(), dtype="category"))
    if kind.is_temporal() and kind != polars.Time:
        times = pandas.Series(column.to_numpy())
        zone = getattr(kind, "time_zone", None)
        return times.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else times
    if not (kind.is_integer() or kind.is_float()) or str(kind).endswith("128"):
        return pandas.Series(column.to_list())
    series = pandas.Series(column.to_numpy(), copy=False)
    if kind.is_integer() and _rounded(series):
        return pandas.Series(column.to_list(), dtype=object)
    return series


def as_pandas(given: Any, *beside: Any) -> Any:
    """A DataFrame or Series, with the index of any pandas input `beside` it. Others pass."""
    polars_table = is_a(given, "polars", "DataFrame", "LazyFrame")
    table = polars_table or is_a(given, "pyarrow", "Table", "RecordBatch")
    arrow_column = is_a(given, "pyarrow", "Array", "ChunkedArray")
    if not (table or arrow_column or is_a(given, "polars", "Series")):
        return given
    if find_spec("pandas") is None:
        if table:
            warn("names-lost", "The table's names are lost. Install pandas to keep them.")
        return np.asarray(given)
    import pandas

    if table:
        given = given.lazy().collect() if polars_table else given
        columns = map(_from_polars, given) if polars_table else map(from_arrow, given.columns)
        converted = pandas.DataFrame(dict(enumerate(columns)))
        converted.columns = given.columns if polars_table else given.column_names
    else:
        converted = from_arrow(given) if arrow_column else _from_polars(given)
        converted.name = None if arrow_column else given.name or None
    for other in beside:
        if is_pandas(other) and len(other) == len(converted):
            converted.index = other.index
            break
    return converted
