"""Checks the includes against the layers in layers.toml, and the size of the core's folders."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import tomllib

MOST_FILES = 40
INCLUDE = re.compile(r'^\s*#\s*include\s*["<](.+?)[">]')
PUBLIC = "core/include/fission"
EVERYTHING = f"{PUBLIC}/fission.hpp"


class Layers:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        table = tomllib.loads((root / "tools/layers.toml").read_text())
        self.core: dict[str, list[str]] = table["core"]
        self.apart: list[str] = table["apart"]
        self.outside: dict[str, list[str]] = table["outside"]
        self.headers = {
            f"{PUBLIC}/{name}.hpp": folder for folder, names in self.core.items() for name in names
        }

    def files(self, folder: str) -> list[str]:
        # This does not follow r/src's links to the other folders.
        found = (self.root / folder).rglob("*.[ch]pp")
        return sorted(file.relative_to(self.root).as_posix() for file in found)

    def includes(self, file: str) -> Iterator[tuple[int, str]]:
        """Each of the project's files that this one includes, with its line."""
        path = self.root / file
        places = [path.parent, self.root / "core/include", self.root / "core/src", self.root]
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if match := INCLUDE.match(line):
                found = [place / match[1] for place in places if (place / match[1]).is_file()]
                if found and found[0].resolve().is_relative_to(self.root):
                    yield number, found[0].resolve().relative_to(self.root).as_posix()

    def folder_of(self, file: str) -> str | None:
        parts = file.split("/")
        if parts[:2] == ["core", "src"]:
            return parts[2] if len(parts) == 4 and parts[2] in self.core else None
        return self.headers.get(file, parts[0] if parts[0] in self.outside else None)

    def breach(self, file: str, included: str) -> str | None:
        user, used = self.folder_of(file), self.folder_of(included)
        if user is None or user == used:
            return None
        if user in self.outside:
            if included.startswith(f"{PUBLIC}/") or used in self.outside[user]:
                return None
            allowed = ", ".join(["the core's public headers", *self.outside[user]])
            return f"{user} may use only {allowed}"
        if file.startswith(PUBLIC) and included.startswith("core/src/"):
            return "that header is not installed"
        order = list(self.core)
        if user in self.apart and used in self.apart:
            return f"{user} and {used} must not know each other"
        if used not in order[: order.index(user)]:
            return f"{user} may use only the folders above it, and not {used or 'this file'}"
        return None

    def problems(self) -> Iterator[str]:
        core = self.files("core")
        for file in core + [file for folder in self.outside for file in self.files(folder)]:
            if file != EVERYTHING and self.folder_of(file) is None:
                yield f"{file}: tools/layers.toml gives it no folder"
            for line, included in self.includes(file):
                if reason := self.breach(file, included):
                    yield f"{file}:{line}: includes {included}, but {reason}"
        for header in sorted(self.headers.keys() - set(core)):
            yield f"tools/layers.toml: there is no {header}"
        gathered = {EVERYTHING, *(included for _, included in self.includes(EVERYTHING))}
        for header in sorted(set(self.files(PUBLIC)) - gathered):
            yield f"{EVERYTHING}: it must include {header}"
        # The public headers cannot move, so each counts towards the folder that it belongs to.
        for folder, count in Counter(filter(None, map(self.folder_of, core))).items():
            if count > MOST_FILES:
                yield f"core/src/{folder}: it has {count} files with its public headers. Divide it"


if __name__ == "__main__":
    sys.exit("\n".join(Layers(Path(__file__).parents[1]).problems()) or None)
