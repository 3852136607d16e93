"""What all results share."""

import html
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Floats, is_a

if TYPE_CHECKING:
    import pandas


def _jsonable(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return _jsonable((value.astype(str) if value.dtype.kind == "M" else value).tolist())
    if is_a(value, "pandas", "DatetimeIndex", "Timestamp"):
        return [time.isoformat() for time in value] if np.ndim(value) else value.isoformat()
    if isinstance(value, np.datetime64):
        return str(value)
    if isinstance(value, list):
        return [_jsonable(item) for item in value]
    if isinstance(value, dict):
        return {key: _jsonable(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Result:
    """What every result has. Print one for a summary in words.

    The attributes have the names of the program's JSON fields, and `to_dict` shows them all.

    Attributes
    ----------
    rows : dict
        The result's table, as the values of each column. Each column is an attribute too.
    seed : int or None
        Repeats the call.
    warnings : list of str
        What a reader of the result must know, with the remedies.
    warning_codes : list of str
        A fixed name for each warning, for programs.

    Examples
    --------
    >>> result = datafission.discover([0.3, 9.1, -0.8], sigma=1, seed=1)
    >>> result.seed, result.warnings, result.rows["row"].tolist()
    (1, [], [2])
    """

    rows: dict[str, Any]
    seed: int | None
    warnings: list[str]
    warning_codes: list[str]

    def __init__(self, fields: dict[str, Any], index: Any = None) -> None:
        self._summary: str = fields.pop("summary")
        self._index = index
        self._fields = fields
        for name, value in (fields["rows"] | fields).items():
            setattr(self, "lambda_" if name == "lambda" else name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        private = {name: vars(self)[name] for name in ("_fit", "_coding") if name in vars(self)}
        return type(self), (self._fields | {"summary": self._summary}, self._index), private

    def __repr__(self) -> str:
        return self._summary.rstrip("\n")

    def _repr_html_(self) -> str:
        return f"<pre style='line-height: 1.3; overflow-x: auto'>{html.escape(repr(self))}</pre>"

    def to_frame(self) -> "pandas.DataFrame":
        """Gives the result's table to pandas.

        Returns
        -------
        pandas.DataFrame
            The `rows`, with the columns of the program's CSV.

        Examples
        --------
        >>> z = pd.Series([0.3, 9.1, -0.8], index=["ACTB", "TP53", "MYC"])
        >>> datafission.discover(z, sigma=1, seed=1).to_frame().index.tolist()
        ['TP53']
        """
        import pandas

        return pandas.DataFrame(self.rows, index=self._index)

    def to_dict(self) -> dict[str, Any]:
        """Gives the whole result as plain values, ready for `json.dump`.

        Returns
        -------
        dict
            Shaped as the program's JSON is. A number that is missing or infinite becomes None.

        Examples
        --------
        >>> datafission.discover([0.3, 9.1, -0.8], sigma=1, seed=1).to_dict()["guarantee"]
        'exact'
        """
        fields: dict[str, Any] = _jsonable(self._fields)
        columns = fields["rows"]
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        return fields | {"rows": rows}


class _Intervals(Result):
    family: str | None
    rule: str | None
    fraction: float | None
    level: float | None
    n: int
    preview: bool
    carved: bool
    guarantee: str | None
    covers: str
    estimate: Floats
    conf_low: Floats
    conf_high: Floats
    sigma: float | None = None
    sigma_source: str | None = None
    size: float | None = None
    shape: float | None = None
    noise: str = "model"
    noise_reason: str | None = None
    clusters: int | None = None
