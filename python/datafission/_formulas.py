"""Formulas, which the optional package formulaic parses."""

import warnings
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ._arrays import Floats, floats, is_frame, is_sparse
from ._coding import new_column, places
from ._columns import Column, typed
from ._design import Columns, Design, built, listed
from ._engine import Context, DataError, Fields, call
from ._expressions import Expression, as_series, callers_names


def is_formula(value: object, table: Any = None) -> bool:
    """Unless it is the very name of one of the table's columns."""
    return isinstance(value, str) and "~" in value and not (is_frame(table) and value in table)


def _refuse_term(function: str, term: str) -> None:
    """If the function means something to other packages that it cannot mean here."""
    call("check_term", {"function": function, "term": term})


def _parsed(text: str, dotted: list[str]) -> tuple[Any, list[Any]]:
    """The left side, and the terms on the right but for the intercept."""
    try:
        import formulaic
    except ImportError as error:
        raise ImportError(
            'a formula needs formulaic: pip install "datafission[formula]"'
        ) from error
    try:
        parsed = formulaic.Formula(text, _context={"__formulaic_variables_available__": dotted})
    except (formulaic.errors.FormulaicError, SyntaxError) as error:
        _refuse_term("|" if "|" in text else "", text.partition("~")[2].strip())
        raise ValueError(f"the formula cannot be read: {error}") from error
    right = getattr(parsed, "rhs", parsed)
    if not isinstance(right, formulaic.SimpleFormula):
        _refuse_term("|", text.partition("~")[2].strip())
    if "1" not in map(str, right):
        raise ValueError("the formula removes the intercept, but every model has one")
    return getattr(parsed, "lhs", None), [term for term in right if str(term) != "1"]


def _uses(terms: list[list[int]], spans: list[bool | None]) -> list[list[int]]:
    """Which factors formulaic would code in full, as it shows on a stand-in for each variable.

    A constant, whose span is None, only scales its term.
    """
    import formulaic
    import pandas
    from formulaic.parser.types import Factor, Term

    uses = [[1 if spans[k] else 2 for k in term] for term in terms]
    asked = [t for t, term in enumerate(terms) if len(term) > 1 and any(spans[k] for k in term)]
    if not asked:
        return uses
    table = pandas.DataFrame(
        {f"v{k}": pandas.Categorical([0, 1]) if one else [0, 1] for k, one in enumerate(spans)}
    )
    stand_ins = [Term([Factor(f"v{k}") for k in term if spans[k] is not None]) for term in terms]
    made = formulaic.SimpleFormula([*formulaic.Formula("1"), *stand_ins]).get_model_matrix(table)
    products = {row.term: row.scoped_terms for row in made.model_spec.structure}
    for t in asked:
        uses[t] = []
        for product in products[stand_ins[t]]:
            codes = {part.factor.expr: 1 if part.reduced else 2 for part in product.factors}
            uses[t] += [codes.get(f"v{k}", 2 * (spans[k] is None)) for k in terms[t]]
    return uses


def _categories(given: Any, column: Column) -> Any:
    """The levels in use, in the order that the given column has for them. None if it has none."""
    import pandas

    if str(given.dtype).startswith("dictionary"):
        given = given.array.__arrow_array__().to_pandas()
    if given.dtype != "category":
        return None
    seen = {column.levels[int(k)] for k in np.unique(column.values[~np.isnan(column.values)])}
    levels = [level for level in given.cat.categories.tolist() if level in seen]
    return pandas.CategoricalDtype(levels, given.cat.ordered)


class FormulaColumns:
    """Like `Columns`, for the right side of a formula."""

    def __init__(self, text: str, table: Any, taken: Any = (), may_cluster: bool = False) -> None:
        """`taken` columns are left out of a dot. `cluster` becomes that of a term cluster(name)."""
        if not is_frame(table):
            raise TypeError("a formula needs a table with named columns")
        self.table = table
        self.sources: dict[str, str | Expression] = {}
        self.cluster: str | None = None
        written = _parsed(text, ["."])[1]
        special = [term for term in written if self._is_special(term, may_cluster)]
        self.named = [name for term in written for name in self._columns(term)]
        dotted = [
            name for name in table if isinstance(name, str) and name not in (*taken, self.cluster)
        ]
        self.left, terms = _parsed(text, dotted)
        self.terms = [term for term in terms if term not in special]

    def _source(self, factor: Any) -> str | Expression:
        if factor.expr not in self.sources:
            looked_up = factor.eval_method.value == "lookup"
            self.sources[factor.expr] = (
                factor.expr
                if looked_up and (factor.expr in self.table or factor.expr == ".")
                else Expression.parse(f"`{factor.expr}`" if looked_up else factor.expr, self.table)
            )
        return self.sources[factor.expr]

    def _columns(self, term: Any) -> list[str]:
        sources = map(self._source, term.factors)
        return [name for one in sources for name in getattr(one, "columns", [one])]

    def _is_special(self, term: Any, may_cluster: bool) -> bool:
        for source in map(self._source, term.factors):
            if not isinstance(source, Expression):
                continue
            if source.function != "cluster":
                if not callable(callers_names().get(source.function)) and source.function != "lag":
                    _refuse_term(source.function, source.text)
                continue
            name = source.columns[0] if source.columns else ""
            plain = source.text in (f"cluster({name})", f"cluster(`{name}`)")
            if not (may_cluster and plain and len(term.factors) == 1 and self.cluster is None):
                _refuse_term("cluster", str(term))
            self.cluster = name
            return True
        return False

    def response(self) -> Any:
        if (
            not isinstance(self.left, Sequence)
            or len(self.left) != 1
            or len(self.left[0].factors) != 1
        ):
            raise ValueError("the formula needs one response on its left, as in y ~ x")
        factor = self.left[0].factors[0]
        source = self._source(factor)
        if isinstance(source, str):
            return self.table[source]
        columns = {name: typed(f"X[{name!r}]", self.table[name]) for name in source.columns}
        values = as_series(factor.expr, source.fit(columns, self.table.index), self.table.index)
        # A comparison with a gap is False, and would pass for an outcome.
        gaps = self.table[source.columns].isna().any(axis=1).to_numpy()
        if values.dtype == bool and gaps.any():
            return values.astype("boolean").mask(gaps)
        return values

    def design(
        self,
        context: Context,
        gaps: dict[str, Any] | None = None,
        named: Any = None,
        weights: Floats | None = None,
    ) -> Design:
        used = list(dict.fromkeys(name for term in self.terms for name in self._columns(term)))
        inside = [name for name in used if self.sources.get(name) != name]
        table = Columns("X", self.table[used], unchecked=inside)
        left_out = table.screen(context, gaps, self.named + listed(named), weights)
        terms = [term for term in self.terms if set(left_out).isdisjoint(self._columns(term))]
        kept = slice(None) if context.kept is None else context.kept
        columns = {
            name: replace(column, values=column.values[kept])
            for name, column in zip(used, table.typed(), strict=True)
        }
        index = self.table.index[kept]
        factors = {factor.expr: factor for term in terms for factor in term.factors}
        variables = [self._variable(factor, columns, index) for factor in factors.values()]
        sources = [self.sources[text] for text in factors]
        for source, variable in zip(sources, variables, strict=True):
            if isinstance(source, Expression):
                source.pooled = source.pools_rows(variable, columns, index)
        place = {text: k for k, text in enumerate(factors)}
        members = [[place[factor.expr] for factor in term.factors] for term in terms]
        uses = _uses(members, [variable.pop("spans") for variable in variables])
        structures = [
            {"variables": places(own), "uses": places(use)}
            for own, use in zip(members, uses, strict=True)
        ]
        arguments = {"rows": len(index), "naming": "formulaic", "terms": structures}
        sparse = any(variable["levels"] for variable in variables)
        labels: list[Hashable] = list(map(str, terms))
        design = built(variables, sources, labels, arguments | {"sparse": sparse}, context)
        design.left_out, context.names = left_out, design.names
        return design

    def _variable(self, factor: Any, columns: dict[str, Column], index: Any) -> Fields:
        import pandas

        source = self._source(factor)
        if isinstance(source, Expression):
            for name in source.columns:
                if (categories := _categories(self.table[name], columns[name])) is not None:
                    source.categories[name] = categories
            if factor.eval_method.value == "literal":
                return source.variable(factor.expr, columns, index) | {"spans": None, "basis": [""]}
            return source.variable(factor.expr, columns, index)
        column, order = columns[source], "settled"
        # Results of 0.2 rest on how formulaic itself reads these dtypes.
        if self.table[source].dtype.name in ("object", "str"):
            if column.kind == "boolean":
                column = replace(column, levels=[False, True])
            elif column.kind == "string":
                column = column.with_levels(pandas.Categorical(column.levels).categories.tolist())
                order = "language"
        return column.described(source) | {"order": order, "spans": bool(column.levels)}


class FormulaCoding:
    """Only in results that 0.2 pickled, whose columns formulaic made."""

    spec: Any
    variables: dict[Any, list[str]]  # The columns behind each of the formula's terms.

    def encode(self, table: Any, chosen: list[int]) -> Floats:
        import formulaic

        if not is_frame(table):
            raise TypeError("X must be a table with named columns, as the formula's was")
        spec = self.spec
        terms = [
            term for term in self.variables if {k + 1 for k in chosen} & {*spec.term_indices[term]}
        ]
        used = {name: new_column(table, name) for term in terms for name in self.variables[term]}
        complete = table[list(used)].notna().all(axis=1).to_numpy()
        values = np.full((len(table), len(chosen)), np.nan)
        if not chosen or not complete.any():
            return values
        rows = table.loc[complete, []]
        for name, column in used.items():
            kept = replace(column, values=column.values[complete])
            plain = Expression("", [], whole=True).operand(name, kept, rows.index)
            rows[name] = table.loc[complete, name] if column.kind == "categorical" else plain
            if name in spec.factor_contrasts:
                rows[name] = rows[name].astype(object)
        with warnings.catch_warnings():
            warnings.simplefilter("error", formulaic.errors.DataMismatchWarning)
            try:
                made = spec.subset(terms).get_model_matrix(rows, context=callers_names())
            except formulaic.errors.DataMismatchWarning as unseen:
                raise DataError(f"X has a level that the fit never saw. {unseen}") from None
        wanted = made.model_spec.get_column_indices([spec.column_names[k + 1] for k in chosen])
        values[complete] = floats("X", made[:, wanted] if is_sparse(made) else made.iloc[:, wanted])
        return values
