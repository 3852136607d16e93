"""The order of a factor's levels."""

from typing import Any

import numpy as np

from ._arrays import is_pandas
from ._engine import call


def is_word(label: object) -> bool:
    try:
        return bool(np.isinf(float(str(label))))
    except ValueError:
        return True


def in_order(labels: Any) -> list[Any]:
    """Different labels in the program's order, except that every alphabet's case is ignored."""
    by_text = sorted(labels, key=str)
    order = call("level_order", {"labels": [str(label).lower() for label in by_text]})["order"]
    return [by_text[k] for k in order]


def levels_of(column: Any) -> list[Any]:
    """Those in use, and in a categorical's own order."""
    if is_pandas(column) and column.dtype == "category":
        return list(column.cat.remove_unused_categories().cat.categories)
    return in_order(set(np.asarray(column.dropna() if is_pandas(column) else column).tolist()))


def mostly_numbers(levels: Any) -> bool:
    return len(levels) > max(2, 2 * sum(map(is_word, levels)))
