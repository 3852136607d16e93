"""Thinning 20 million nonzeros in memory beside its peers, then an .h5ad of 200 million.

From the root: build/python/bin/python bench/thin.py
"""

import functools
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import anndata
import h5py
import numpy as np
import pandas as pd
from scipy import sparse

GENES = 20_000
NONZEROS = 20_000_000


def simulate() -> tuple[sparse.csc_matrix, np.ndarray]:
    """Genes by cells, with log-normal gene means and library sizes, and each gene's size."""
    rng = np.random.default_rng(1)
    means, sizes = rng.lognormal(-3, 2, (GENES, 1)), rng.lognormal(0.7, 1, (GENES, 1))
    blocks: list[sparse.csc_matrix] = []
    while sum(block.nnz for block in blocks) < NONZEROS:
        rates = means * rng.lognormal(0, 0.4, 100) * rng.gamma(sizes, 1 / sizes, (GENES, 100))
        blocks.append(sparse.csc_matrix(rng.poisson(rates).astype("i4")))
    return sparse.hstack(blocks, format="csc"), sizes


def seconds_of(*command: object) -> float:
    return float(subprocess.check_output([str(part) for part in command]))


def in_memory(counts: sparse.csc_matrix, sizes: np.ndarray, folder: Path) -> None:
    counts.indptr.astype("i8").tofile(folder / "offsets")
    counts.indices.astype("i4").tofile(folder / "indices")
    counts.data.tofile(folder / "values")
    sizes.tofile(folder / "sizes")
    print(f"{counts.nnz} nonzeros, with the mean {counts.data.mean():.1f}")

    def numpy() -> float:
        return timeit.timeit(lambda: np.random.default_rng(1).binomial(counts.data, 0.5), number=1)

    def compare(rule: str, name: str, peer: Callable[[], float], rounds: int) -> None:
        """In turns, since a shared machine's speed drifts."""
        call = ("build/bin/thin_driver", folder, GENES, rule)
        turns = [(seconds_of(*call), peer(), seconds_of(*call)) for _ in range(rounds)]
        ours = statistics.median(time for before, _, after in turns for time in (before, after))
        theirs = statistics.median(time for _, time, _ in turns)
        unit = 1e9 / counts.nnz
        found = f"{unit * theirs:.0f} ns, {theirs / ours:.1f} times as long"
        found = "not installed" if np.isnan(theirs) else found
        print(f"{rule}: {unit * ours:.1f} ns a value; {name}: {found}", flush=True)

    compare("poisson", "NumPy", numpy, 5)
    for rule in ("poisson", "negbin"):
        script = ("Rscript", "bench/countsplit.R", folder, GENES, rule)
        compare(rule, "countsplit", functools.partial(seconds_of, *script), 1)


def from_a_file(counts: sparse.csc_matrix, folder: Path) -> None:
    path, cells = folder / "large.h5ad", 10 * counts.shape[1]
    names = [pd.DataFrame(index=np.arange(n).astype(str)) for n in (cells, GENES)]
    anndata.AnnData(obs=names[0], var=names[1]).write_h5ad(path)
    with h5py.File(path, "r+") as file:
        matrix = sparse.vstack([counts.T.astype("f4")] * 10, format="csr")
        anndata.io.write_elem(file, "X", matrix)
    # A child's peak memory starts from its parent's, so a small process stands between.
    call = ["build/bin/fission", "thin", str(path), "--out", str(folder / "out"), "--quiet"]
    script = f"import scale; print('%.1f s, %.0f MB' % scale.run_once({[*call, '--threads=1']}))"
    print(f"an .h5ad of {matrix.nnz} nonzeros: ", end="", flush=True)
    subprocess.run([sys.executable, "-B", "-c", script], env={"PYTHONPATH": "bench"}, check=True)


def main() -> None:
    counts, sizes = simulate()
    with tempfile.TemporaryDirectory() as folder:
        in_memory(counts, sizes, Path(folder))
        from_a_file(counts, Path(folder))


if __name__ == "__main__":
    main()
