"""Sparse predictors that stay sparse."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ._arrays import Floats, by_columns
from ._coding import MatrixCoding
from ._design import Columns, Design
from ._engine import Context

SparseCoding = MatrixCoding  # Its name in results that 0.2 pickled.


class SparseColumns:
    """As `Columns`. The library passes over constant columns, so only rows are screened."""

    def __init__(self, name: str, given: Any) -> None:
        self.name = name
        self.values = by_columns(name, given)

    def design(
        self,
        context: Context,
        gaps: dict[str, Any] | None = None,
        named: Any = None,
        weights: Floats | None = None,
    ) -> Design:
        rows, count = self.values.shape
        if gaps is not None:
            lacking = np.zeros(rows, dtype=bool)
            lacking[self.values.indices[np.isnan(self.values.data)]] = True
            gaps = gaps | {self.name: lacking}
        Columns(self.name, np.empty((rows, 0))).design(context, gaps, named, weights)
        kept = context.kept
        values = self.values if kept is None else by_columns(self.name, self.values[kept])
        names = [f"x{k + 1}" for k in range(count)]
        sources: list[Hashable] = list(names)
        return Design(values, names, sources, coding=MatrixCoding(count))
