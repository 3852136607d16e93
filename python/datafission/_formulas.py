"""Formulas, through the optional package formulaic."""

import math
import re
import sys
import warnings
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np

from ._arrays import Floats, floats, is_frame, is_sparse
from ._design import Columns, Design, column_of, listed
from ._engine import Context, DataError
from ._frames import as_days
from ._layout import suits_sparse
from ._sparse_design import by_columns

# In backticks, in Q("..."), or plain and neither called nor a keyword's.
_NAME = re.compile(r"""`([^`]+)`|Q\(["'](.+?)["']\)|(?<![\w."'])(\w+)\b(?!\s*(?:\(|=[^=]))""")


def is_formula(value: object, table: Any = None) -> bool:
    """Unless it is the very name of one of the table's columns."""
    return isinstance(value, str) and "~" in value and not (is_frame(table) and value in table)


def _callers_functions() -> dict[str, Any]:
    """What a formula may name beside the columns."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return {**frame.f_globals, **frame.f_locals} if frame else {}


def _variables(term: Any, table: Any) -> list[str]:
    """formulaic's own list leaves out the arguments of transforms such as bs."""
    names = {factor.expr for factor in term.factors}
    for factor in term.factors:
        if factor.expr not in table:
            names |= {"".join(found) for found in _NAME.findall(factor.expr)}
    return [name for name in table.columns if name in names]


def _with_days(table: Any) -> Any:
    days = {name: as_days(column) for name, column in table.items()}
    return table.assign(**{name: values for name, values in days.items() if values is not None})


def _evaluated(formula: Any, table: Any, **options: Any) -> Any:
    import formulaic

    try:
        return formula.get_model_matrix(table, context=_callers_functions(), **options)
    except formulaic.errors.FormulaicError as error:
        raise ValueError(f"the formula cannot be evaluated: {error}") from error


def _in_best_layout(formula: Any, table: Any, na_action: str) -> Any:
    """Only the coding shows how many terms there are, so one that may be large starts sparse."""
    rows = len(table)
    levels = {
        name: column.nunique()
        for name, column in table.items()
        if column.dtype.kind not in "iuf" or f"C({name}" in str(formula).replace("`", "")
    }
    most = sum(
        math.prod(levels.get(name, 10) for name in _variables(term, table)) for term in formula
    )
    if levels and suits_sparse(rows, min(most, 10**7), 0):
        made = _evaluated(formula, table, na_action=na_action, output="sparse")
        if suits_sparse(rows, made.shape[1] - 1, made.nnz - rows):
            return made
    return _evaluated(formula, table, na_action=na_action)


@dataclass
class FormulaCoding:
    """Remembers the factors' levels and the splines' knots."""

    spec: Any
    variables: dict[Any, list[str]]  # The columns behind each of the formula's terms.

    def encode(self, table: Any, chosen: list[int]) -> Floats:
        import formulaic

        if not is_frame(table):
            raise TypeError("X must be a table with named columns, as the formula's was")
        names = [self.spec.column_names[k + 1] for k in chosen]
        places = self.spec.term_indices
        terms = [term for term in self.variables if any(k + 1 in places[term] for k in chosen)]
        used = dict.fromkeys(name for term in terms for name in self.variables[term])
        columns = table.assign(**{name: column_of(table, name) for name in used})[list(used)]
        complete = columns.notna().all(axis=1).to_numpy()
        values = np.full((len(table), len(chosen)), np.nan)
        if not chosen or not complete.any():
            return values
        with warnings.catch_warnings():
            warnings.simplefilter("error", formulaic.errors.DataMismatchWarning)
            try:
                made = _evaluated(self.spec.subset(terms), _with_days(columns[complete]))
            except formulaic.errors.DataMismatchWarning as unseen:
                levels = str(unseen).partition("): ")[2].partition(". They")[0]
                raise DataError(
                    f"X has the levels {levels}, which the fit never saw. "
                    "Correct or drop those rows"
                ) from None
        if is_sparse(made):
            place = {name: k for k, name in enumerate(made.model_spec.column_names)}
            values[complete] = floats("X", made[:, [place[name] for name in names]])
        else:
            values[complete] = floats("X", made[names])
        return values


class FormulaColumns:
    """Like `Columns`, for the right side of a formula."""

    def __init__(self, text: str, table: Any, taken: Any = ()) -> None:
        """`taken` columns are left out of a dot."""
        try:
            import formulaic
        except ImportError as error:
            raise ImportError(
                'a formula needs formulaic: pip install "datafission[formula]"'
            ) from error
        if not is_frame(table):
            raise TypeError("a formula needs a table with named columns")
        available = [name for name in table.columns if isinstance(name, str) and name not in taken]
        try:
            parsed = formulaic.Formula(
                text, _context={"__formulaic_variables_available__": available}
            )
        except formulaic.errors.FormulaicError as error:
            raise ValueError(f"the formula cannot be read: {error}") from error
        self.left = getattr(parsed, "lhs", None)
        right = getattr(parsed, "rhs", parsed)
        if not isinstance(right, formulaic.SimpleFormula) or "1" not in map(str, right):
            raise ValueError("the formula must have one part on its right, and keep the intercept")
        self.variables = {term: _variables(term, table) for term in right if str(term) != "1"}
        self.table = table
        self.text = text

    def response(self) -> Any:
        if self.left is None or len(self.left) != 1 or len(self.left[0].factors) != 1:
            raise ValueError("the formula needs one response on its left, as in y ~ x")
        name = self.left[0].factors[0].expr
        if name in self.table:
            return self.table[name]
        values = _evaluated(self.left, self.table, na_action="ignore")
        if values.shape[1] != 1:
            raise ValueError(f"the formula's response {name} must be one column of numbers")
        return values.iloc[:, 0].rename(name)

    def design(
        self,
        context: Context,
        gaps: dict[str, Any] | None = None,
        named: Any = None,
        weights: Floats | None = None,
    ) -> Design:
        import formulaic

        used = list(dict.fromkeys(name for names in self.variables.values() for name in names))
        asked = [name for name in used if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", self.text)]
        left_out = Columns("X", self.table[used]).screen(
            context, gaps, asked + listed(named), weights
        )
        terms = {
            term: names for term, names in self.variables.items() if not set(names) & set(left_out)
        }
        table = self.table[[name for name in used if name not in left_out]]
        table = _with_days(table if context.kept is None else table.iloc[context.kept])
        for name in table.select_dtypes("category"):
            table[name] = table[name].cat.remove_unused_categories()
        formula = formulaic.SimpleFormula([*formulaic.Formula("1"), *terms])
        made = _in_best_layout(formula, table, "ignore" if gaps is not None else "raise")
        spec = made.model_spec
        sources = {k: str(term) for term, places in spec.term_indices.items() for k in places}
        context.names = list(spec.column_names[1:])
        return Design(
            by_columns("X", made[:, 1:]) if is_sparse(made) else floats("X", made)[:, 1:],
            list(context.names),
            [sources[k + 1] for k in range(len(context.names))],
            left_out=left_out,
            coding=FormulaCoding(spec, terms),
        )
