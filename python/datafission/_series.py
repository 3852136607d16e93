"""The rows of a series that were not measured."""

from typing import Any

import numpy as np

from ._arrays import is_a, is_pandas, matrix, vector
from ._engine import Context, run


def _column(name: str, values: Any) -> dict[str, Any] | None:
    if values is None or (name == "sigma" and np.ndim(values) == 0):
        return None
    label = str(getattr(values, "name", None) or name)
    return {"names": [label], "values": vector(name, values)[:, np.newaxis]}


def drop_unmeasured(inputs: dict[str, Any], context: Context) -> None:
    """Takes `mask` out of the inputs, and drops the rows that it flags or that have no sigma."""
    columns = {"sigma": _column("sigma", inputs.get("sigma"))}
    columns["mask"] = _column("mask", inputs.pop("mask", None))
    if not any(columns.values()):
        return
    count = len(inputs["y"])
    for name, column in columns.items():
        if column and len(column["values"]) != count:
            raise ValueError(f"{name} has {len(column['values'])} rows, but y has {count}")
    found = run("unmeasured", columns)
    if len(found["rows"]) == 0:
        return
    kept = np.delete(np.arange(count), found["rows"])
    for name, value in inputs.items():
        if name == "covariance" and value is not None:
            inputs[name] = matrix(name, value)[np.ix_(kept, kept)]
        elif np.ndim(value) > 0:
            if len(value) != count:
                raise ValueError(f"{name} has {len(value)} rows, but y has {count}")
            inputs[name] = take(value, kept)
    context.kept = kept if context.kept is None else context.kept[kept]
    context.dropped += count - len(kept)
    context.notes += zip(found["note_codes"], found["notes"], strict=True)


def take(values: Any, rows: Any) -> Any:
    if is_a(values, "polars", "Series"):
        return values.gather(rows)
    if is_a(values, "pyarrow", "Array", "ChunkedArray"):
        return values.take(rows)
    return values.iloc[rows] if is_pandas(values) else np.asanyarray(values)[rows]
