"""Stores a release's results, and says how another build's differ. See README.md."""

import argparse
import hashlib
import importlib
import json
import lzma
import math
import re
import sys
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
FRONT_ENDS = ["program", "python", "r"]
TOLERANCE = 1e-7
STORED_DIGITS = 9
LONGEST = 200
# These must be there, but may say anything.
PROSE = {"version", "covers", "predictions_cover", "noise_reason", "advice"}
PROSE |= {"data", "draw", "selection", "inference", "fraction"}  # Of `fission rules`.
WORDED_LISTS = {"warnings", "description"}
# What closes every result starts with one of these, so a command's new fields come before them.
CLOSING = {"predictions_cover", "version"}

# A result with no nesting: `rows.estimate` is the list of its rows' estimates.
Fields = dict[str, Any]


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def rounded(value: Any) -> Any:
    if isinstance(value, list):
        return [rounded(entry) for entry in value]
    if not isinstance(value, float):
        return value
    return float(f"{value:.{STORED_DIGITS}g}") if math.isfinite(value) else str(value)


def shortened(values: list[Any]) -> list[Any]:
    """A long list as a digest of all but its numbers' sizes, then sums of those over 25 runs."""
    sizes = [abs(v) if is_number(v) and math.isfinite(v) else None for v in values]
    rest = [v if size is None else 0 for v, size in zip(values, sizes, strict=True)]
    digest = hashlib.sha256(json.dumps(rest).encode()).hexdigest()[:12]
    step = math.ceil(len(values) / 25)
    sums = [math.fsum(filter(None, sizes[k : k + step])) for k in range(0, len(values), step)]
    return [f"{len(values)} values, {digest}", *sums, *values[::step]]


def flatten(value: Any, path: str = "") -> Fields:
    if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
        names = dict.fromkeys(name for row in value for name in row)
        value = {name: [row.get(name) for row in value] for name in names}
    if isinstance(value, dict):
        fields: Fields = {}
        for name, entry in value.items():
            is_prose = name in WORDED_LISTS or (name in PROSE and isinstance(entry, str))
            fields |= flatten("..." if is_prose else entry, f"{path}.{name}" if path else name)
        return fields
    is_long = isinstance(value, list) and len(value) > LONGEST
    return {path: rounded(shortened(value) if is_long else value)}


def distance(was: Any, now: Any, floor: float, by_logs: bool) -> float:
    """The relative change of a number, and infinity for any other change."""
    if isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        # Rounding error in a column of numbers is relative to its largest.
        floor = 1e-5 * max((abs(entry) for entry in was if is_number(entry)), default=0)
        return max(
            (distance(*pair, floor, by_logs) for pair in zip(was, now, strict=True)), default=0
        )
    if not (is_number(was) and is_number(now)):
        return 0 if was == now and type(was) is type(now) else math.inf
    if was == now:
        return 0
    if by_logs and was > 0 and now > 0:
        return abs(math.log(was / now)) / max(1, -2 * math.log(was))
    if isinstance(was, int) and isinstance(now, int):
        return max(abs(was - now) / max(abs(was), abs(now)), 2 * TOLERANCE)
    return abs(was - now) / max(abs(was), abs(now), floor)


def moved_values(was: Fields, now: Fields) -> dict[str, float]:
    distances = {
        path: distance(value, now[path], 0, path.endswith(("p_value", "q_value")))
        if path in now
        else math.inf
        for path, value in was.items()
    }
    return {path: size for path, size in distances.items() if size > TOLERANCE}


def names_by_record(fields: Fields) -> dict[str, list[str]]:
    records: dict[str, dict[str, None]] = {}
    for path in fields:
        names = path.split(".")
        for depth, name in enumerate(names):
            records.setdefault(".".join(names[:depth]), {})[name] = None
    return {record: list(names) for record, names in records.items()}


def moved_names(was: Fields, now: Fields) -> Iterator[str]:
    present = names_by_record(now)
    for record, released in names_by_record(was).items():
        names = present.get(record, [])
        kept = [name for name in released if name in names]
        own = len(list(takewhile(lambda name: name not in CLOSING, kept)))
        found = names[:own] + [name for name in names[own:] if name in kept]
        for name, other in zip(kept, found, strict=False):
            if name != other:
                yield f"{record or 'the result'}: {other} comes before the released field {name}"
                break


def errors(fields: Fields) -> list[str]:
    return [value for path, value in fields.items() if path.split(".")[-1] == "error"]


def differences(was: Fields, now: Fields) -> list[str]:
    """A line for each way in which a result breaks its pin."""
    if errors(now):
        return errors(now)
    lines = list(moved_names(was, now))
    for path, size in moved_values(was, now).items():
        if math.isfinite(size):
            lines.append(f"{path}: moved by {size:.1e} of its size")
        else:
            lines.append(f"{path}: was {was[path]!s:.200}, is {now.get(path, 'missing')!s:.200}")
    return lines


def stored_file(front_end: str) -> Path:
    return HERE / f"{front_end}.json.xz"


def corrections() -> list[Path]:
    return sorted((HERE / "corrected").glob("*.json"))


def expected(front_end: str) -> dict[str, Fields]:
    """The release's results, with each correction applied in turn."""
    results: dict[str, Fields] = json.loads(lzma.decompress(stored_file(front_end).read_bytes()))
    for file in corrections():
        for call, changes in json.loads(file.read_text()).get(front_end, {}).items():
            for path, change in changes.items():
                if "now" in change:
                    results[call][path] = change["now"]
                else:
                    results[call].pop(path, None)
    return results


def listed_calls(front_end: str) -> list[str]:
    return list(importlib.import_module(f"{front_end}_calls").all_calls())


def run(front_end: str, calls: list[str]) -> dict[str, Fields]:
    results = importlib.import_module(f"{front_end}_calls").run_calls(calls)
    return {call: flatten(results[call]) for call in calls}


def record(front_end: str) -> None:
    results = run(front_end, listed_calls(front_end))
    failed = [f"{call}\n  {error}" for call, fields in results.items() for error in errors(fields)]
    if failed:
        sys.exit("\n".join(["Nothing was stored, since these calls failed:", *failed]))
    text = json.dumps(results, separators=(",", ":"))
    stored_file(front_end).write_bytes(lzma.compress(text.encode(), preset=9 | lzma.PRESET_EXTREME))
    print(f"Stored {len(results)} calls in {stored_file(front_end)}")


def compare(front_end: str, pattern: str) -> dict[str, tuple[Fields, Fields]]:
    """Prints and returns the calls that moved, among those that match."""
    pinned = {call: was for call, was in expected(front_end).items() if re.search(pattern, call)}
    results = run(front_end, list(pinned))
    moved = {
        call: (pinned[call], now) for call, now in results.items() if differences(pinned[call], now)
    }
    for call, pair in moved.items():
        print(call, *differences(*pair), sep="\n  ")
    print(f"{len(moved)} of {len(pinned)} calls moved.")
    return moved


def correct(front_end: str, pattern: str, name: str, reason: str) -> None:
    moved = compare(front_end, pattern)
    if not moved or any(errors(now) or list(moved_names(was, now)) for was, now in moved.values()):
        sys.exit("Nothing was written: a correction must change values, and not fail or reorder.")
    latest = [file for file in corrections()[-1:] if file.stem.partition("-")[2] == name]
    file = latest[0] if latest else HERE / f"corrected/{len(corrections()) + 1:02}-{name}.json"
    content = (json.loads(file.read_text()) if latest else {}) | {"reason": reason}
    for call, (was, now) in moved.items():
        for path in moved_values(was, now):
            changes = content.setdefault(front_end, {}).setdefault(call, {})
            first = changes.get(path, {"was": was[path]})["was"]
            changes[path] = {"was": first} | ({"now": now[path]} if path in now else {})
    file.parent.mkdir(exist_ok=True)
    file.write_text(readable(content) + "\n")
    print(f"Wrote {file}")


def readable(value: Any, indent: str = "") -> str:
    """JSON with each list on one line."""
    if not isinstance(value, dict):
        return json.dumps(value)
    inner = indent + "  "
    lines = [
        f"{inner}{json.dumps(name)}: {readable(entry, inner)}" for name, entry in value.items()
    ]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--front-end", choices=FRONT_ENDS, default="program")
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("record", help="store the results of a release")
    comparing = actions.add_parser("compare", help="show which calls moved, and by how much")
    comparing.add_argument("pattern", nargs="?", default="", help="a regular expression for calls")
    correcting = actions.add_parser("correct", help="list calls that moved on purpose")
    correcting.add_argument("pattern", help="a regular expression for the calls")
    correcting.add_argument("name", help="a few words for the file's name, with hyphens")
    correcting.add_argument("reason", help="what was wrong, or why a note was added")
    given = parser.parse_args()
    if given.action == "record":
        record(given.front_end)
    elif given.action == "compare":
        sys.exit(bool(compare(given.front_end, given.pattern)))
    else:
        correct(given.front_end, given.pattern, given.name, given.reason)


if __name__ == "__main__":
    main()
