"""The program on a CSV of 500 MB, from reading to intervals, beside pandas only reading it.

From the root: build/python/bin/python bench/reading.py
"""

import io
import statistics
import subprocess
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

COLUMNS = 100
BYTES = 500_000_000


def write_table(path: Path) -> None:
    rng = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(",".join(["y", *(f"x{j}" for j in range(1, COLUMNS))]).encode() + b"\n")
        while file.tell() < BYTES:
            block = rng.normal(size=(5000, COLUMNS))
            block[:, 0] += 0.1 * block[:, 1:11].sum(axis=1)
            text = io.BytesIO()
            np.savetxt(text, block, "%.6f", ",")
            file.write(text.getvalue())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        write_table(path)
        call = [
            "build/bin/fission",
            "regress",
            str(path),
            "--response=y",
            "--threads=1",
            "--seed=1",
        ]
        jobs = {
            "pandas.read_csv": lambda: pd.read_csv(path),
            "fission regress": lambda: subprocess.check_output(call),
        }
        turns = [[timeit.timeit(job, number=1) for job in jobs.values()] for _ in range(3)]
        theirs, ours = (statistics.median(times) for times in zip(*turns, strict=True))
        print(f"{path.stat().st_size / 1e6:.0f} MB: fission regress {ours:.2f} s", end="; ")
        print(f"pandas.read_csv {theirs:.2f} s, {theirs / ours:.2f} times as long")


if __name__ == "__main__":
    main()
