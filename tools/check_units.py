"""Checks the C++ files with the flags in build/compile_commands.json.

`alone` compiles each source and header by itself, since a unity build hides a missing include.
`tidy` runs clang-tidy on each unit of the build. Both skip what has passed before, unchanged.
"""

import argparse
import functools
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "fission/passed"
ROOTS = [ROOT, ROOT / "core/include", ROOT / "core/src", ROOT / "tests"]
INCLUDE = re.compile(r'^#include ["<](.+)[">]', re.MULTILINE)
# The commonest standard headers first. Half of a file's time goes to reading these.
COMMON = ["cstddef", "vector", "optional", "cstdint", "string_view", "utility", "span", "string"]
COMMON += ["memory", "functional", "stdexcept", "algorithm", "variant", "array", "cmath"]
PRECOMPILING = threading.Lock()


@dataclass
class Unit:
    file: Path
    compiler: str
    flags: list[str]

    def sources(self) -> list[Path]:
        if self.file.parent.name != "Unity":
            return [self.file]
        return [Path(name) for name in INCLUDE.findall(self.file.read_text())]


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


def tracked(*patterns: str) -> list[Path]:
    names = run("git", "ls-files", "--cached", "--others", "--exclude-standard", *patterns).stdout
    return [ROOT / name for name in names.splitlines() if (ROOT / name).exists()]


def built_units() -> list[Unit]:
    units = []
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        compiler, *words = shlex.split(entry["command"])
        units.append(Unit(Path(entry["file"]), compiler, words[: words.index("-o")]))
    return units


def unbuilt_units() -> list[Unit]:
    r_headers = run("Rscript", "-e", 'cat(R.home("include"))').stdout
    flags = ["-std=c++20", f"-I{ROOT}", f"-I{ROOT}/core/include", "-isystem", r_headers]
    return [Unit(file, "c++", flags) for file in tracked("fuzz/*.cpp", "r/src/*.cpp")]


def lone_units() -> list[Unit]:
    """The sources that are built only with others, and the headers that no source starts with."""
    units = built_units() + unbuilt_units()
    unit_of = {source: unit for unit in units for source in unit.sources()}
    lone = [
        Unit(source, unit.compiler, unit.flags)
        for source, unit in unit_of.items()
        if len(unit.sources()) > 1
    ]
    firsts = {name for source in unit_of for name in INCLUDE.findall(source.read_text())[:1]}
    proven = {root / name for root in ROOTS for name in firsts}
    for header in set(tracked("*.hpp")) - proven:
        nearest = max(unit_of, key=lambda source: len(os.path.commonpath([source.parent, header])))
        lone.append(Unit(header, unit_of[nearest].compiler, unit_of[nearest].flags))
    return lone


def own_header(name: str) -> Path | None:
    return next((root / name for root in ROOTS if (root / name).is_file()), None)


@functools.cache
def outside_headers(file: Path) -> frozenset[str]:
    """Those that the file names, by itself or through the project's headers."""
    found: set[str] = set()
    for name in INCLUDE.findall(file.read_text()):
        header = own_header(name)
        found |= outside_headers(header) if header else {name}
    return frozenset(found)


def precompiled(file: Path, compiler: str, scratch: Path) -> Path:
    """Standard headers that hide nothing, since the file and any header it proves name them."""
    firsts = INCLUDE.findall(file.read_text())[:1] if file.suffix == ".cpp" else []
    named = outside_headers(next(filter(None, map(own_header, firsts)), file))
    names = list(takewhile(named.__contains__, COMMON))
    header = scratch / f"first{len(names)}.hpp"
    with PRECOMPILING:
        if not header.exists():
            header.write_text("".join(f"#include <{name}>\n" for name in names))
            run(compiler, "-std=c++20", "-x", "c++-header", header)
    return header


def compile_alone(unit: Unit, scratch: Path) -> str:
    # Flags that shape the code would each need headers precompiled for them.
    flags = [flag for flag in unit.flags if not flag.startswith(("-O", "-f", "-W"))]
    flags += ["-include", str(precompiled(unit.file, unit.compiler, scratch))]
    result = run(unit.compiler, *flags, "-w", "-fsyntax-only", "-x", "c++", unit.file)
    return (
        ""
        if result.returncode == 0
        else f"{unit.file} does not compile by itself:\n{result.stderr}"
    )


def tidy(unit: Unit) -> str:
    result = run("clang-tidy", "--quiet", unit.file, "--", *unit.flags)
    return (
        ""
        if result.returncode == 0
        else f"clang-tidy failed on {unit.file}:\n{result.stdout}{result.stderr}"
    )


@functools.cache
def digest(file: str) -> str:
    return hashlib.sha256((ROOT / file).read_bytes().replace(bytes(ROOT), b"")).hexdigest()


def unless_passed(check: Callable[[Unit], str], tools: list[str], unit: Unit) -> str:
    listed = run(unit.compiler, *unit.flags, "-M", "-x", "c++", unit.file)
    if listed.returncode != 0:
        return listed.stderr
    read = [*shlex.split(listed.stdout.replace("\\\n", ""))[1:], __file__, *tools]
    inputs = " ".join([*unit.flags, *read, *map(digest, read)]).replace(str(ROOT), "")
    stamp = PASSED / hashlib.sha256(inputs.encode()).hexdigest()
    problem = "" if stamp.exists() else check(unit)
    if not problem:
        PASSED.mkdir(parents=True, exist_ok=True)
        stamp.touch()
    return problem


def check_all(check: Callable[[Unit], str], units: Iterable[Unit], pattern: str) -> int:
    chosen = [unit for unit in units if any(re.search(pattern, str(s)) for s in unit.sources())]
    failures = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for problem in filter(None, pool.map(check, chosen)):
            print(problem, flush=True)
            failures += 1
    print(f"{len(chosen) - failures} of {len(chosen)} passed.")
    return int(failures > 0 or not chosen)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=["alone", "tidy"])
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression for the files")
    given = parser.parse_args()
    if given.check == "tidy":
        tools = [".clang-tidy", shutil.which("clang-tidy") or "clang-tidy"]
        check = functools.partial(unless_passed, tidy, tools)
        return check_all(check, built_units() + unbuilt_units(), given.pattern)
    with tempfile.TemporaryDirectory() as scratch:
        alone = functools.partial(compile_alone, scratch=Path(scratch))
        return check_all(functools.partial(unless_passed, alone, []), lone_units(), given.pattern)


if __name__ == "__main__":
    sys.exit(main())
