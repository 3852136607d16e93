"""A table's columns as the terms of a model."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Floats, Indices, floats, is_frame, is_pandas, matrix, positions, stays_sparse
from ._coding import Coding, MatrixCoding, VariableCoding, places
from ._columns import Column, typed
from ._engine import Context, Fields, call
from ._frames import as_pandas
from ._labels import is_word, mostly_numbers

if TYPE_CHECKING:
    from ._sparse_design import SparseColumns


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
    structure: Fields | None = None  # Which columns make a whole term, as the core gave it.

    def terms(self, argument: str, chosen: Any) -> Floats | None:
        """From names of terms or columns, from positions of terms, or from a mask."""
        if chosen is None:
            return None
        items = listed(chosen)
        if not any(isinstance(item, str) for item in items):
            return self._at(argument, items)
        found: dict[Hashable, list[int]] = {label: [] for label in self.left_out}
        for k, pair in enumerate(zip(self.names, self.sources, strict=True)):
            for label in set(pair):
                found.setdefault(label, []).append(k)
        for item in items:
            if item not in found:
                known = ", ".join(self.names[:12]) + ", ..." * (len(self.names) > 12)
                raise ValueError(f"{argument} names {item!r}, but the terms are {known}")
        return floats(argument, [k for item in items for k in found[item]])

    def term_arguments(self, whole_terms: Any) -> dict[str, Any]:
        """`whole_terms` is True, False, or a label for each column."""
        if not isinstance(whole_terms, bool | np.bool_):
            return {"whole_terms": True, "term_labels": list(map(str, listed(whole_terms)))}
        return {"whole_terms": bool(whole_terms), "terms": self.structure}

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


def built(
    variables: list[Fields],
    sources: list[Any],
    labels: list[Hashable],
    arguments: Fields,
    context: Context,
) -> Design:
    """The core's design. Each variable has a source for its new rows, and each term a label."""
    sparse = arguments["sparse"] and find_spec("scipy") is not None
    made = call("design", arguments | {"variables": variables, "sparse": sparse})
    context.notes += zip(made["note_codes"], made["notes"], strict=True)
    values, origins = made["x"], made["origins"].tolist()
    if isinstance(values, dict):
        from scipy.sparse import csc_array

        count = arguments["rows"] if arguments.get("kept") is None else len(arguments["kept"])
        # Offsets of another type than the indices would make scipy widen those.
        offsets = values["offsets"].astype(np.int32 if len(values["values"]) < 2**31 else np.int64)
        values = csc_array((values["values"], values["indices"], offsets), (count, len(origins)))
    fitted = [
        {key: item for key, item in variable.items() if key not in ("values", "order")}
        | {"levels": levels}
        for variable, levels in zip(variables, made["levels"], strict=True)
    ]
    coding = VariableCoding(fitted, sources, origins, arguments.get("terms"))
    terms = [labels[origin] for origin in origins]
    return Design(values, made["names"], terms, coding=coding, structure=made["terms"])


class Columns:
    """A table before its columns and rows are screened."""

    def __init__(self, name: str, given: Any, unchecked: Any = ()) -> None:
        """Numbers as text are refused, but for the `unchecked` columns."""
        given = as_pandas(given)
        if is_pandas(given) and given.ndim == 1:
            given = given.to_frame("x1" if given.name is None else given.name)
        self.name = name
        self.framed = is_frame(given)
        if self.framed and not given.columns.is_unique:
            repeated = given.columns[given.columns.duplicated()][0]
            raise ValueError(f"{name} has two columns named {repeated!r}. Rename one")
        # Plain numbers stay in one block, which may serve as the design without a copy.
        self.block: Floats | None = None
        if not self.framed or all(dtype == np.float64 for dtype in given.dtypes):
            self.block = matrix(name, given)
        self.rows, count = (given if self.block is None else self.block).shape
        self.labels: list[Hashable] = (
            list(given.columns) if self.framed else [f"x{k + 1}" for k in range(count)]
        )
        self._typed: list[Column] = []
        for label, series in given.items() if self.block is None else ():
            self._typed.append(column := typed(f"{name}[{label!r}]", series))
            if column.kind == "string" and label not in unchecked and mostly_numbers(column.levels):
                words = list(filter(is_word, column.levels))
                example = f", such as {words[0]!r} among them" if words else ""
                raise TypeError(
                    f"{name}[{label!r}] holds numbers as text{example}. Convert it with "
                    "pandas.to_numeric, or make it categorical"
                )

    def typed(self) -> list[Column]:
        return self._typed if self.block is None else [Column(one) for one in self.block.T]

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
                "rows": self.rows,
                "drop": gaps is not None,
                "weights": weights,
                "candidates": list(map(Column.described, self._typed, names))
                if self.block is None
                else {"names": names, "values": self.block},
                "named": places([k for k, name in enumerate(names) if name in asked]),
                "required": {
                    "names": list(gaps or ()),
                    "values": np.where(list((gaps or {}).values()), np.nan, 0.0).T,
                },
            },
            Context(names=names),
        )
        context.notes += zip(screened["note_codes"], screened["notes"], strict=True)
        if len(screened["rows"]) < self.rows:
            context.kept = screened["rows"]
            context.dropped = self.rows - len(screened["rows"])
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
        if self.block is not None and not left_out:
            design = self._of_block(
                self.block if context.kept is None else self.block[context.kept]
            )
        else:
            design = self._coded(context, left_out)
        if self.framed:
            context.names = design.names
        return design

    def _of_block(self, values: Floats) -> Design:
        names = list(map(str, self.labels))
        coding: Coding = MatrixCoding(len(names))
        if self.framed:
            variables = [{"name": name, "time": None} for name in names]
            origins = list(range(len(names)))
            coding = VariableCoding(variables, self.labels, origins, None, MatrixCoding(len(names)))
        return Design(values, names, self.labels, coding=coding)

    def _coded(self, context: Context, left_out: list[Hashable]) -> Design:
        columns, gone = self.typed(), set(left_out)
        kept = [k for k, label in enumerate(self.labels) if label not in gone]
        labels = [self.labels[k] for k in kept]
        factors = any(columns[k].levels for k in kept)
        arguments = {
            "rows": self.rows,
            "kept": None if context.kept is None else places(context.kept),
            "sparse": self.name == "X" and (bool(gone) or factors),
        }
        variables = [columns[k].described(str(self.labels[k])) for k in kept]
        design = built(variables, labels, labels, arguments, context)
        design.left_out = left_out
        by_position = None if factors else MatrixCoding(len(columns), kept)
        if isinstance(design.coding, VariableCoding):
            design.coding.by_position = by_position
        design.coding = design.coding if self.framed else by_position
        widths = Counter(design.sources)
        for label, column in zip(self.labels, columns, strict=True):
            start = design.position_count
            design.positions += range(start, start + widths[label])
            design.position_count += not column.levels if label in gone else widths[label]
        return design


class TableCoding:
    """Only in results that 0.2 pickled."""

    labels: list[Hashable]
    terms: list[tuple[int, int | None]]  # A column's place, and a place among its levels.
    levels: dict[int, list[Any]]
    framed: bool

    def encode(self, table: Any, chosen: list[int]) -> Floats:
        kept = {place: k for k, place in enumerate(dict(self.terms))}
        by_position = None if self.levels else MatrixCoding(len(self.labels), list(kept))
        sources = [self.labels[place] for place in kept]
        variables = [
            {"name": str(source), "levels": list(map(str, self.levels.get(place, ())))}
            for place, source in zip(kept, sources, strict=True)
        ]
        origins = [kept[place] for place, _ in self.terms]
        coding = VariableCoding(variables, sources, origins, None, by_position)
        return (by_position if by_position and not self.framed else coding).encode(table, chosen)


def columns_of(name: str, given: Any) -> "Columns | SparseColumns":
    from ._sparse_design import SparseColumns

    return (SparseColumns if name == "X" and stays_sparse(given) else Columns)(name, given)


def design(name: str, given: Any, context: Context, named: Any = None) -> Design:
    """For rows that are already settled."""
    return columns_of(name, given).design(context, named=named)
