"""How new rows become the columns of a fitted design."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ._arrays import Floats, by_columns, is_frame, is_sparse, matrix
from ._columns import Column, typed
from ._engine import Fields, call
from ._expressions import Expression


class Coding(Protocol):
    def encode(self, table: Any, chosen: list[int]) -> Floats:
        """New rows, as the design's columns at these places."""


@dataclass
class MatrixCoding:
    count: int
    places: list[int] | None = None  # Of the design's columns, if some were left out.

    def encode(self, table: Any, chosen: list[int]) -> Floats:
        values = by_columns("X", table) if is_sparse(table) else matrix("X", table)
        if values.shape[1] != self.count:
            raise ValueError(f"X has {values.shape[1]} columns, but the fit's had {self.count}")
        return matrix("X", values[:, [self.places[k] if self.places else k for k in chosen]])


def new_column(table: Any, label: Hashable, as_labels: bool = False) -> Column:
    if label not in table.columns:
        raise ValueError(f"X has no column {label!r}, which the model uses")
    return typed(f"X[{label!r}]", table[label], as_labels)


@dataclass
class VariableCoding:
    variables: list[Fields]  # As the core describes them, with the levels that the fit saw.
    sources: list[Hashable | Expression]  # Of each variable.
    origins: list[int]  # Each column's term.
    terms: list[Fields] | None = None  # By default, each variable is one.
    by_position: MatrixCoding | None = None  # For an array, if the table held only numbers.

    def encode(self, table: Any, chosen: list[int]) -> Floats:
        if not is_frame(table):
            if self.by_position is None:
                kind = ValueError if self.terms is None else TypeError
                raise kind("X must be a table with the fit's named columns")
            return self.by_position.encode(table, chosen)
        # Only the terms that have some of these columns are coded, since there may be very many.
        wanted = sorted({self.origins[k] for k in chosen})
        terms = [self.terms[t] if self.terms else {"variables": [t]} for t in wanted]
        used = sorted({int(k) for term in terms for k in term["variables"]})
        values = [self._read(table, k) for k in used]
        sources = [self.sources[k] for k in used]
        theirs = np.flatnonzero(np.isin(self.origins, wanted))
        arguments = {
            # A variable that does not say what time it measured is taken to match.
            "variables": [
                {"time": new["time"]} | self.variables[k]
                for k, new in zip(used, values, strict=True)
            ],
            "terms": [
                term | {"variables": places(np.searchsorted(used, term["variables"]))}
                for term in terms
            ],
            "columns": places(np.searchsorted(theirs, chosen)),
            "rows": len(table),
            "values": values,
            "pooled": [one.text for one in sources if isinstance(one, Expression) and one.pooled],
        }
        coded: Floats = call("new_rows", arguments)["x"]
        return coded

    def _read(self, table: Any, k: int) -> Fields:
        variable, source = self.variables[k], self.sources[k]
        as_labels = bool(variable.get("levels"))
        if not isinstance(source, Expression):
            return new_column(table, source, as_labels).described(variable["name"])
        columns = {label: new_column(table, label) for label in source.columns}
        return source.in_new_rows(columns, table.index, as_labels).described(variable["name"])


def places(items: Any) -> Floats:
    return matrix("places", items)[:, 0]
