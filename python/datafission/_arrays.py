"""Users' arrays as the core reads them, copied only where it cannot read them in place."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


def is_a(value: object, module: str, *names: str) -> bool:
    """`isinstance` for an optional package, without importing it."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in names))


def is_frame(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame")


def is_pandas(value: object) -> bool:
    return is_a(value, "pandas", "DataFrame", "Series")


def is_sparse(value: object) -> bool:
    module = sys.modules.get("scipy.sparse")
    return module is not None and bool(module.issparse(value))


def stays_sparse(value: Any) -> bool:
    """A small sparse matrix costs nothing to make dense."""
    return is_sparse(value) and value.ndim == 2 and value.shape[0] * value.shape[1] > 10**6


def _from_objects(name: str, values: NDArray[Any]) -> Floats:
    result = np.empty(values.shape)
    for place, value in np.ndenumerate(values):
        missing = value is None or is_a(value, "pandas.api.typing", "NAType")
        if not missing and (
            isinstance(value, str | bytes | complex) or not hasattr(value, "__float__")
        ):
            raise TypeError(f"{name}{list(place)} is {value!r}, but must be a number")
        result[place] = np.nan if missing else float(value)
    return result


def floats(name: str, given: Any) -> Floats:
    """Of any real dtype, order and byte order. What is masked or missing becomes NaN."""
    try:
        values = np.asarray(given.toarray() if is_sparse(given) else given)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers") from error
    if values.dtype.kind == "O":
        values = _from_objects(name, values)
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} holds {values.dtype}, but must hold real numbers")
    if values.ndim > 2:
        raise ValueError(f"{name} has {values.ndim} dimensions, but may have at most 2")
    wide = values.dtype.kind in "iu" and values.itemsize > 4 and values.size > 0
    if wide and max(int(values.max()), -int(values.min())) > 2**53:
        raise ValueError(f"{name} holds integers beyond 2**53, which would be rounded. Rescale it")
    result: Floats = values.astype(np.float64, copy=False)
    if is_a(given, "astropy.utils.masked", "Masked"):
        result = np.where(given.mask, np.nan, result)
    elif np.ma.is_masked(given):
        result = np.where(np.ma.getmaskarray(given), np.nan, result)
    readable = result.flags.aligned and all(stride % 8 == 0 for stride in result.strides)
    return result if readable and (result.ndim != 1 or result.flags.c_contiguous) else result.copy()


def by_columns(name: str, given: Any) -> Any:
    """As compressed columns of doubles, sorted and without repeats. The input is not changed."""
    from scipy.sparse import csc_array

    if given.shape[0] >= 2**31:
        raise ValueError(f"{name} is sparse and has over 2**31 rows. Use fewer")
    columns = csc_array(given)
    columns = csc_array((floats(name, columns.data), columns.indices, columns.indptr), given.shape)
    if not columns.has_canonical_format:
        columns = columns.copy()
        columns.sum_duplicates()
    return columns


def optional(name: str, given: Any) -> Floats | None:
    return None if given is None else floats(name, given)


def vector(name: str, given: Any) -> Floats:
    values = floats(name, given)
    if values.ndim == 2 and values.shape[1] == 1:
        return np.ascontiguousarray(values[:, 0])
    if values.ndim != 1:
        raise ValueError(f"{name} has the shape {values.shape}, but must be a vector")
    return values


def matrix(name: str, given: Any) -> Floats:
    """A vector is one column."""
    values = floats(name, given)
    if values.ndim == 0:
        raise ValueError(f"{name} is one number, but must have a row for each observation")
    return values[:, np.newaxis] if values.ndim == 1 else values


def positions(name: str, given: Any, count: int) -> Floats:
    """From positions, or from a mask of `count` booleans."""
    values = np.atleast_1d(sorted(given) if isinstance(given, set | frozenset) else given)
    if values.dtype.kind != "b":
        numbers = vector(name, values)
        # Positions do not repeat, so a zero or a one for each, with repeats, can only be a mask.
        if not (
            len(numbers) == count > len(set(numbers.tolist())) and np.isin(numbers, (0, 1)).all()
        ):
            return numbers
        values = numbers == 1
    if values.shape != (count,):
        raise ValueError(f"{name} is a mask of shape {values.shape}, but needs {count} values")
    return np.flatnonzero(values).astype(np.float64)
