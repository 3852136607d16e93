"""The program on a CSV of 188 MB, beside other readers that only read it.

From the root: build/python/bin/python bench/reading.py [FILE]
"""

import importlib.util
import io
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

ROWS = 198_000
COLUMNS = 100
PROGRAM = os.environ.get("FISSION", "build/bin/fission")

# Seconds, and peak megabytes.
Job = Callable[[], tuple[float, float]]


def write_table(path: Path) -> None:
    rng = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(",".join(["y", *(f"x{j}" for j in range(1, COLUMNS))]).encode() + b"\n")
        for _ in range(ROWS // 2000):
            block = rng.normal(size=(2000, COLUMNS))
            block[:, 0] += 0.1 * block[:, 1:11].sum(axis=1)
            text = io.BytesIO()
            np.savetxt(text, block, "%.6f", ",")
            file.write(text.getvalue())


def process(call: list[str], *, times_itself: bool = False) -> Job:
    """A peer times itself, so that starting its interpreter does not count."""

    def run() -> tuple[float, float]:
        start = time.perf_counter()
        environment = os.environ | {"POLARS_MAX_THREADS": "1"}
        with subprocess.Popen(call, stdout=subprocess.PIPE, env=environment) as child:
            assert child.stdout is not None
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            raise RuntimeError(f"{call} failed")
        seconds = float(output) if times_itself else time.perf_counter() - start
        return seconds, usage.ru_maxrss * 1024 / 1e6

    return run


def peers(path: Path) -> dict[str, Job]:
    calls = {}
    for name in ("polars", "pandas"):
        code = (
            f"import sys, timeit, {name}; "
            f"print(timeit.timeit(lambda: {name}.read_csv(sys.argv[1]), number=1))"
        )
        if importlib.util.find_spec(name):
            calls[name] = [sys.executable, "-c", code, str(path)]
    check = ["Rscript", "-e", "library(data.table)"]
    if (
        shutil.which("Rscript")
        and not subprocess.run(check, capture_output=True, check=False).returncode
    ):
        timed = "cat(system.time(fread(commandArgs(TRUE), nThread = 1))[[3]])"
        calls["fread"] = [*check, "-e", timed, str(path)]
    for name in sorted({"polars", "pandas", "fread"} - set(calls)):
        print(f"{name} is not installed")
    return {name: process(call, times_itself=True) for name, call in calls.items()}


def race(path: Path) -> None:
    call = [PROGRAM, "regress", str(path), "--response=y", "--seed=1", "--quiet"]
    jobs = peers(path)
    for threads in (1, 2):
        whole = [*call, f"--threads={threads}"]
        # Every column is still read, but the fit takes next to no time.
        jobs[f"fission, reading, {threads} thread(s)"] = process(
            [*whole, "--predictors=x1", "--select=top:1", "--sigma=1"]
        )
        jobs[f"fission, all of regress, {threads} thread(s)"] = process(whole)
    turns = [[job() for job in jobs.values()] for _ in range(7)]
    numbers = 8 * ROWS * COLUMNS / 1e6
    print(f"{path.stat().st_size / 1e6:.0f} MB of text, {numbers:.0f} MB of numbers")
    for name, runs in zip(jobs, zip(*turns, strict=True), strict=True):
        seconds, peak = (statistics.median(figures) for figures in zip(*runs, strict=True))
        print(f"{name:38} {seconds:5.2f} s {peak:5.0f} MB, {peak / numbers:.1f} times the numbers")


def main() -> None:
    if len(sys.argv) > 1:
        return race(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        write_table(path)
        return race(path)


if __name__ == "__main__":
    main()
