"""The options that the core declares: their defaults, their help, and passing them on."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

from ._engine import Fields, NotGiven, call

DECLARED: dict[str, dict[str, Fields]] = call("options", {})
_FAMILIES: dict[str, Fields] = call("families", {})

_TYPES = {
    "flag": "bool",
    "number": "float",
    "whole": "int",
    "word": "str",
    "numbers": "array_like",
    "list": "list of str or int",
    "known": "float or array_like",
    "column": "array_like",
    "other": "object",
}


class _Whole(int, NotGiven):
    pass


class _Number(float, NotGiven):
    pass


class _Word(str, NotGiven):
    pass


def default(command: str, name: str) -> Any:
    """For a signature. It equals the plain value, but the core can tell that nobody gave it."""
    value = DECLARED[command][name]["default"]
    marked: dict[type, type] = {int: _Whole, float: _Number, str: _Word}
    return marked[type(value)](value)


def trait(family: object, name: str) -> Any:
    """None for an unknown family, which the core refuses in its own words."""
    return _FAMILIES.get(str(family), {}).get(name)


def plain_options(command: str, arguments: Mapping[str, Any]) -> Fields:
    """Those of a function's `locals()` that the core reads just as they are."""
    options = DECLARED[command]
    return {
        options[name]["key"]: value
        for name, value in arguments.items()
        if name in options and options[name]["plain"]
    }


def _entry(name: str, option: Fields, kind: str | None, more: str) -> str:
    words = ", ".join(f'"{word}"' for word in option["words"])
    kind = kind or (f"{{{words}}}" if words else _TYPES[option["kind"]])
    value = repr(option["default"]).replace("'", '"')
    opening, *items = (re.sub("[{}]", '"', option["help"]) + more).split("\n")
    lines = textwrap.wrap(opening, 92) + [""] * bool(items)
    lines += [line for item in items for line in textwrap.wrap(item, 92, subsequent_indent="  ")]
    heading = f"{name} : {kind}, {'optional' if value == 'None' else f'default {value}'}\n"
    return heading + textwrap.indent("\n".join(lines), "    ") + "\n"


def glossary(
    command: str, types: Mapping[str, str] | None = None, more: Mapping[str, str] | None = None
) -> str:
    """An entry for each option. `types` replaces some types, and `more` adds to some help."""
    return "".join(
        _entry(name, option, (types or {}).get(name), (more or {}).get(name, ""))
        for name, option in DECLARED[command].items()
    )
