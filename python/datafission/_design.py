"""A table's columns as the terms of a model."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from ._arrays import (
    Floats,
    Indices,
    floats,
    is_frame,
    is_pandas,
    matrix,
    positions,
    stays_sparse,
    vector,
)
from ._engine import Context, DataError, call
from ._frames import as_days, as_pandas
from ._layout import Variable, term_values

if TYPE_CHECKING:
    from ._sparse_design import SparseColumns


class Coding(Protocol):
    def encode(self, table: Any, chosen: list[int]) -> Floats:
        """New rows, as the terms at these places."""


@dataclass
class Design:
    """Predictors as numbers. A factor has a 0/1 term for each level but its first."""

    values: Floats
    names: list[str]
    sources: list[Hashable]  # Each term's column.
    # Each term's position for the user, who also counts the columns of numbers that were left out.
    positions: list[int] = field(default_factory=list)
    position_count: int = 0
    left_out: list[Hashable] = field(default_factory=list)
    coding: Coding | None = None

    def terms(self, argument: str, chosen: Any) -> Floats | None:
        """From names of terms or columns, from positions of terms, or from a mask."""
        if chosen is None:
            return None
        items = listed(chosen)
        if not any(isinstance(item, str) for item in items):
            return self._at(argument, items)
        places: dict[Hashable, list[int]] = {label: [] for label in self.left_out}
        for k, pair in enumerate(zip(self.names, self.sources, strict=True)):
            for label in set(pair):
                places.setdefault(label, []).append(k)
        for item in items:
            if item not in places:
                known = ", ".join(self.names[:12]) + ", ..." * (len(self.names) > 12)
                raise ValueError(f"{argument} names {item!r}, but the terms are {known}")
        return floats(argument, [k for item in items for k in places[item]])

    def term_arguments(self, whole_terms: Any) -> dict[str, Any]:
        """`whole_terms` is True, False, or a label for each column."""
        if not isinstance(whole_terms, bool | np.bool_):
            return {"whole_terms": True, "term_labels": list(map(str, listed(whole_terms)))}
        # Backticks keep a colon in a column's name from meaning an interaction.
        quote = "`" if isinstance(self.coding, TableCoding) else ""
        labels = [f"{quote}{source}{quote}" for source in self.sources]
        return {"whole_terms": bool(whole_terms), "term_labels": labels or None}

    def _at(self, argument: str, items: list[Any]) -> Floats:
        count = max(self.position_count, len(self.names))
        given = positions(argument, items, count)
        if count == len(self.names):
            return given
        if not np.isin(given, np.arange(count)).all():
            raise ValueError(f"{argument} must hold whole numbers from 0 to {count - 1}")
        term_at = {position: k for k, position in enumerate(self.positions)}
        return floats(argument, [term_at[at] for at in given.tolist() if at in term_at])

    def user_positions(self, terms: Indices) -> Indices:
        return np.array(self.positions, dtype=np.int64)[terms] if self.positions else terms


def listed(chosen: Any) -> list[Any]:
    if chosen is None:
        return []
    return (
        list(chosen) if isinstance(chosen, Iterable) and not isinstance(chosen, str) else [chosen]
    )


def as_number(label: object) -> float:
    try:
        return float(str(label))
    except ValueError:
        return float("inf")


def levels_of(column: Any) -> list[Any]:
    """In a categorical's own order, and otherwise in the program's."""
    if is_pandas(column) and column.dtype == "category":
        return list(column.cat.remove_unused_categories().cat.categories)
    labels = set(np.asarray(column.dropna() if is_pandas(column) else column).tolist())
    return sorted(labels, key=lambda label: (as_number(label), str(label).lower(), str(label)))


def _is_numeric(column: Any) -> bool:
    if column.dtype == "category" or column.dtype.kind not in "biufO":
        return False
    return column.dtype.kind != "O" or not any(isinstance(value, str) for value in column)


def _places_among(levels: list[Any], column: Any) -> Floats:
    import pandas

    codes = pandas.Index(levels, dtype=object).get_indexer(pandas.Index(column, dtype=object))
    return np.where(codes < 0, np.nan, codes)


def _coded(name: str, column: Any) -> tuple[Floats, list[Any]]:
    """Numbers and no levels, or each row's place among the levels."""
    if (days := as_days(column)) is not None:
        return days, []
    if column.dtype.kind == "c":
        raise TypeError(f"{name} holds {column.dtype}. Convert it to numbers, or leave it out")
    if _is_numeric(column):
        return vector(name, column), []
    levels = levels_of(column)
    words = [level for level in levels if np.isinf(as_number(level))]
    if column.dtype != "category" and len(levels) > max(2, 2 * len(words)):
        example = f", such as {words[0]!r} among them" if words else ""
        raise TypeError(
            f"{name} holds numbers as text{example}. Convert it with pandas.to_numeric, "
            "or make it categorical"
        )
    return _places_among(levels, column), levels


def column_of(table: Any, label: Hashable) -> Any:
    if label not in table.columns:
        raise ValueError(f"X has no column {label!r}, which the model uses")
    return table[label]


@dataclass
class TableCoding:
    """Remembers each term's column, and the levels that each factor had."""

    labels: list[Hashable]  # Of all the columns, in order.
    terms: list[tuple[int, int | None]]  # A column's place, and a place among its levels.
    levels: dict[int, list[Any]]
    framed: bool

    def encode(self, table: Any, chosen: list[int]) -> Floats:
        wanted = [self.terms[term] for term in chosen]
        if not (self.framed and is_frame(table)):
            values = matrix("X", table)
            if values.shape[1] != len(self.labels) or self.levels:
                raise ValueError(
                    "X must be a table with the fit's named columns"
                    if self.levels
                    else f"X has {values.shape[1]} columns, but the fit's had {len(self.labels)}"
                )
            return values[:, [place for place, _ in wanted]]
        coded = {place: self._codes(table, place) for place in {place for place, _ in wanted}}
        values = np.empty((len(table), len(wanted)), order="F")
        for k, (place, level) in enumerate(wanted):
            codes = coded[place]
            values[:, k] = (
                codes if level is None else np.where(np.isnan(codes), codes, codes == level)
            )
        return values

    def _codes(self, table: Any, place: int) -> Floats:
        name = f"X[{self.labels[place]!r}]"
        column = column_of(table, self.labels[place])
        if place not in self.levels:
            days = as_days(column)
            return vector(name, column) if days is None else days
        codes = _places_among(self.levels[place], column)
        unseen = np.flatnonzero(np.isnan(codes) & column.notna().to_numpy())
        if unseen.size > 0:
            raise DataError(
                f"{name} has the level {column.iloc[unseen[0]]!r} at {unseen[0]}, which the fit "
                "never saw. Correct or drop the row",
                int(unseen[0]),
            )
        return codes


class Columns:
    """A table before its columns and rows are screened."""

    def __init__(self, name: str, given: Any) -> None:
        given = as_pandas(given)
        if is_pandas(given) and given.ndim == 1:
            given = given.to_frame("x1" if given.name is None else given.name)
        self.name = name
        self.framed = is_frame(given)
        self.levels: dict[int, list[Any]] = {}
        if not self.framed:
            self.values = matrix(name, given)
            self.labels: list[Hashable] = [f"x{k + 1}" for k in range(self.values.shape[1])]
            return
        if not given.columns.is_unique:
            repeated = given.columns[given.columns.duplicated()][0]
            raise ValueError(f"{name} has two columns named {repeated!r}. Rename one")
        self.labels = list(given.columns)
        if all(dtype == np.float64 for dtype in given.dtypes):
            self.values = matrix(name, given)
            return
        self.values = np.empty(given.shape, order="F")
        for k, (label, column) in enumerate(given.items()):
            self.values[:, k], levels = _coded(f"{name}[{label!r}]", column)
            if levels:
                self.levels[k] = levels

    def screen(
        self, context: Context, gaps: dict[str, Any] | None, named: Any, weights: Floats | None
    ) -> list[Hashable]:
        """Returns the columns to leave out.

        With `gaps`, a mask for each other input, incomplete rows are dropped from `context`.
        So are rows whose `weights` are 0.
        """
        names = [str(label) for label in self.labels]
        asked = {item for item in listed(named) if isinstance(item, str)}
        asked |= {item.partition("=")[0] for item in asked}
        screened = call(
            "screen",
            {
                "rows": len(self.values),
                "drop": gaps is not None,
                "weights": weights,
                "candidates": {
                    "values": self.values,
                    "names": names,
                    "levels": [list(map(str, self.levels.get(k, ()))) for k in range(len(names))],
                    "named": floats("keep", [k for k, name in enumerate(names) if name in asked]),
                },
                "required": {
                    "names": list(gaps or ()),
                    "values": np.where(list((gaps or {}).values()), np.nan, 0.0).T,
                },
            },
            Context(names=names),
        )
        context.notes += zip(screened["note_codes"], screened["notes"], strict=True)
        if len(screened["rows"]) < len(self.values):
            context.kept = screened["rows"]
            context.dropped = len(self.values) - len(screened["rows"])
        kept = set(screened["columns"].tolist())
        return [label for k, label in enumerate(self.labels) if k not in kept]

    def design(
        self,
        context: Context,
        gaps: dict[str, Any] | None = None,
        named: Any = None,
        weights: Floats | None = None,
    ) -> Design:
        screened = self.framed or gaps is not None or weights is not None
        left_out = self.screen(context, gaps, named, weights) if screened else []
        values = self.values if context.kept is None else self.values[context.kept]
        coding = TableCoding(self.labels, [], {}, self.framed)
        terms = Design(values, [], [], left_out=left_out, coding=coding)
        variables = []
        for k, label in enumerate(self.labels):
            if label in left_out:
                terms.position_count += k not in self.levels
                continue
            variables.append(self._variable(k, values[:, k], coding))
            levels = variables[-1].levels
            for level in [None] if levels is None else range(1, levels):
                coding.terms.append((k, level))
                terms.names.append(
                    str(label) if level is None else f"{label}={coding.levels[k][level]}"
                )
                terms.sources.append(label)
                terms.positions.append(terms.position_count)
                terms.position_count += 1
        if self.levels or left_out:
            terms.values = term_values(variables, len(values), self.name == "X")
        if self.framed:
            context.names = terms.names
        return terms

    def _variable(self, k: int, column: Floats, coding: TableCoding) -> Variable:
        if k not in self.levels:
            return Variable(column)
        refuse_gaps(f"{self.name}[{self.labels[k]!r}]", np.isnan(column))
        codes, places = np.unique(column, return_inverse=True)
        coding.levels[k] = [self.levels[k][int(code)] for code in codes]
        return Variable(places, len(codes))


def refuse_gaps(name: str, gaps: Any) -> None:
    if gaps.any():
        row = int(np.argmax(gaps))
        raise DataError(
            f"{name}: the value at {row} is missing. Fill it in, or drop the row first", row
        )


def columns_of(name: str, given: Any) -> "Columns | SparseColumns":
    from ._sparse_design import SparseColumns

    return (SparseColumns if name == "X" and stays_sparse(given) else Columns)(name, given)


def design(name: str, given: Any, context: Context, named: Any = None) -> Design:
    """For rows that are already settled."""
    return columns_of(name, given).design(context, named=named)
