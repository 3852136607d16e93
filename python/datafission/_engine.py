"""Calls the core, and turns its faults and warnings into Python's."""

import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

import numpy as np

from . import _core
from ._arrays import Floats, Indices, is_sparse

Fields = dict[str, Any]
Progress = bool | Callable[[str, float], None]

_INPUT_NAMES = {
    "response": "y",
    "predictors": "X",
    "matrix": "counts",
    "candidates": "X",
    "table": "the data",
}

# Interrupted jobs keep their arrays alive until their threads have noticed.
_abandoned: list[_core.Job] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_abandoned.clear)


class NotGiven:
    """Marks an argument's default, which is not passed on."""


class FissionWarning(UserWarning):
    """Something that the reader of a result must know. It stays in the result's `warnings` too.

    Parameters
    ----------
    message : str
        What was noticed, and the remedy.
    code : str, optional
        A fixed name for this kind of warning, for programs. It is kept as the attribute `code`.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     result = datafission.discover([9.1, np.nan, 0.3], sigma=1, missing="drop", seed=1)
    >>> caught[0].message.code
    'missing-values'
    """

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class DataError(ValueError):
    """The data cannot be analysed as asked. It is a kind of `ValueError`.

    Parameters
    ----------
    message : str
        What is wrong, and where.
    row, column : int, optional
        The place of the bad value, from 0. They are kept as attributes, and are None if unknown.

    Examples
    --------
    >>> try:
    ...     datafission.split([3, -1, 5], rule="poisson")
    ... except datafission.DataError as error:
    ...     print(error.row)
    1
    """

    def __init__(self, message: str, row: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.row = row
        self.column = column


@dataclass
class Context:
    """How the core's rows and columns map to the user's, and what was noticed on the way."""

    names: Sequence[str] = ()
    kept: Indices | None = None
    dropped: int = 0
    notes: list[tuple[str, str]] = field(default_factory=list)
    transposed: bool = False
    seed_marks: list[float] = field(default_factory=list)

    def row(self, row: int) -> int:
        return int(row if self.kept is None else self.kept[row])

    def arguments(self) -> Fields:
        return {
            "row_places": None if self.kept is None else self.kept.astype(np.float64),
            "rows_dropped": self.dropped,
            "note_codes": [code for code, _ in self.notes],
            "notes": [message for _, message in self.notes],
            "seed_marks": np.array(self.seed_marks, dtype=np.float64),
        }


def warn(code: str, message: str) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(FissionWarning(message, code), stacklevel=level)


def _compressed(columns: Any) -> Fields:
    return {
        "rows": columns.shape[0],
        "offsets": columns.indptr.astype(np.int64),
        "indices": np.ascontiguousarray(columns.indices, dtype=np.int32),
        "values": columns.data,
    }


def _plain(value: object) -> object:
    if value is None or type(value) is str:
        return value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic | np.ndarray):
        return value.item() if value.ndim == 0 else value
    if is_sparse(value) and getattr(value, "format", "") == "csc":
        return _compressed(value)
    return None if isinstance(value, NotGiven) else value


def _plain_arguments(arguments: Mapping[str, Any], context: Context | None) -> Fields:
    given = (context.arguments() if context else {}) | dict(arguments)
    return {key: _plain(item) for key, item in given.items()}


def _exception(error: Fields, context: Context) -> Exception:
    if error["kind"] != "data":
        kind = {"type": TypeError, "memory": MemoryError}.get(error["kind"], ValueError)
        return kind(error["message"])
    row, column = error["row"], error["column"]
    if context.transposed and error["input"] == "matrix":
        row, column = column, row
    row = None if row is None else context.row(row)
    of_terms = error["input"] in ("predictors", "covariates", "candidates")
    named = column is not None and context.names and of_terms
    shown = ":" if row is None else str(row)
    if column is not None:
        shown += f", {context.names[column]!r}" if named else f", {column}"
    place = _INPUT_NAMES.get(error["input"], str(error["input"]))
    place += "" if shown == ":" else f"[{shown}]"
    return DataError(f"{place}: {error['problem']}", row, column)


def _finish(fields: Fields, context: Context | None) -> Fields:
    context = context or Context()
    if "error" in fields:
        raise _exception(fields["error"], context)
    for code, message in zip(
        fields.get("warning_codes", ()), fields.get("warnings", ()), strict=True
    ):
        warn(code, message)
    return fields


def _print_progress(stage: str, share: float) -> None:
    print(f"\r{stage} {share:.0%}".ljust(40), end="", file=sys.stderr, flush=True)


def call(name: str, arguments: Mapping[str, Any], context: Context | None = None) -> Fields:
    """For a quick call, or one that calls back into Python."""
    return _finish(_core.call(name, _plain_arguments(arguments, context)), context)


def run(
    name: str,
    arguments: Mapping[str, Any],
    context: Context | None = None,
    progress: Progress = False,
    selector: Callable[[Floats, str], Floats] | None = None,
) -> Fields:
    """For a call that may be long. It releases the GIL, and Ctrl-C ends it at once.

    `selector` answers, on this thread, whenever the core asks which columns to choose.
    """
    _abandoned[:] = [job for job in _abandoned if not job.wait(0)]
    show = progress if callable(progress) else _print_progress if progress else None
    job = _core.Job(name, _plain_arguments(arguments, context))
    try:
        while not job.wait(50):
            if selector and (question := job.question()) is not None:
                job.answer(selector(question["selection"], question["advice"]).tolist())
            stage, share = job.progress()
            if show:
                show(stage or name, share)
    except BaseException:
        job.cancel()
        _abandoned.append(job)
        raise
    if show:
        show(job.progress()[0] or name, 1.0)
    if show is _print_progress:
        print(file=sys.stderr)
    return _finish(job.result(), context)


def settled_seed(seed: int | None) -> int:
    return int(call("seed", {"seed": seed})["seed"])
