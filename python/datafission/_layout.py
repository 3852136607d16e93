"""Whether a table's terms are held dense or sparse. The library decides."""

from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np

from ._arrays import Floats
from ._engine import Fields, call


def layout(rows: int, columns: int, nonzeros: int = 0) -> Fields:
    return call("layout", {"rows": rows, "columns": columns, "nonzeros": int(nonzeros)})


def suits_sparse(rows: int, columns: int, nonzeros: int) -> bool:
    return bool(layout(rows, columns, nonzeros)["sparse"]) and find_spec("scipy") is not None


@dataclass
class Variable:
    """Numbers, or each row's place among a factor's levels. Either way, a 0 makes only zeros."""

    values: Any
    levels: int | None = None

    @property
    def width(self) -> int:
        return 1 if self.levels is None else self.levels - 1

    def entries(self) -> tuple[Any, Any, Any]:
        """The rows, terms and values of those that are not zero."""
        rows = np.flatnonzero(self.values)
        if self.levels is None:
            return rows, np.zeros_like(rows), self.values[rows]
        return rows, self.values[rows] - 1, np.ones(len(rows))


def _dense(variables: list[Variable], starts: list[int], rows: int) -> Floats:
    values = np.zeros((rows, starts[-1]), order="F")
    for variable, start in zip(variables, starts, strict=False):
        if variable.levels is None:
            values[:, start] = variable.values
        else:
            at, terms, _ = variable.entries()
            values[at, start + terms] = 1
    return values


def _sparse(variables: list[Variable], rows: int) -> Any:
    from scipy.sparse import csc_array, hstack

    parts = []
    for variable in variables:
        at, terms, values = variable.entries()
        places = at.astype(np.int32), terms.astype(np.int32)
        parts.append(csc_array((values, places), shape=(rows, variable.width)))
    return csc_array(hstack(parts, format="csc"))


def term_values(variables: list[Variable], rows: int, may_be_sparse: bool) -> Any:
    """A factor has a 0/1 term for each level but its first."""
    starts = np.cumsum([0, *(variable.width for variable in variables)]).tolist()
    nonzeros = sum(int(np.count_nonzero(variable.values)) for variable in variables)
    if may_be_sparse and suits_sparse(rows, starts[-1], nonzeros):
        return _sparse(variables, rows)
    return _dense(variables, starts, rows)
