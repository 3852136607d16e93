"""A small count matrix, saved in each format by other software."""

import gzip
import io

import anndata
import h5py
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.io import mmwrite

RNG = np.random.default_rng(1)
COUNTS = RNG.poisson(RNG.gamma(0.3, 6, (30, 1)) * RNG.gamma(2, 0.5, (30, 45)))
COUNTS[:, [0, 44]] = 0
COUNTS[3, 5] = 5000
GENES = [f"ENSG{k}" for k in range(30)]
SYMBOLS = [f"Sym{k}" for k in range(30)]
CELLS = [f"ACGT{k}-1" for k in range(45)]


def market_text(matrix):
    buffer = io.BytesIO()
    mmwrite(buffer, matrix)
    return buffer.getvalue()


def save_folder(fission, name="tenx", prefix="", old=False):
    (fission.folder / name).mkdir(exist_ok=True)
    kind = "" if old else "\tGene Expression"
    genes = "".join(f"{g}\t{s}{kind}\n" for g, s in zip(GENES, SYMBOLS, strict=True))
    files = {
        "matrix.mtx": market_text(sparse.coo_matrix(COUNTS)),
        "genes.tsv" if old else "features.tsv": genes.encode(),
        "barcodes.tsv": ("\n".join(CELLS) + "\n").encode(),
    }
    for file, content in files.items():
        path = f"{name}/{prefix}{file}"
        fission.write(content, path) if old else fission.write(gzip.compress(content), path + ".gz")
    return name


def save_tenx(fission, old=False):
    matrix = sparse.csc_matrix(COUNTS.astype("i4"))
    names = {"barcodes": CELLS}
    if old:
        names |= {"genes": GENES, "gene_names": SYMBOLS}
    else:
        names |= {"features/id": GENES, "features/name": SYMBOLS}
        names |= {"features/feature_type": ["Gene Expression"] * 30, "features/genome": ["g"] * 30}
    with h5py.File(fission.folder / "tenx.h5", "w") as file:
        group = file.create_group("GRCh38" if old else "matrix")
        for part in ("data", "indices", "indptr", "shape"):
            group.create_dataset(part, data=getattr(matrix, part), compression="gzip")
        for part, values in names.items():
            group[part] = np.array(values, dtype="S")
    return "tenx.h5"


def cells_by_genes(layout=sparse.csr_matrix, dtype="f4"):
    return anndata.AnnData(
        layout(COUNTS.T.astype(dtype)),
        obs=pd.DataFrame({"leiden": pd.Categorical(["a", "b", "c"] * 15)}, index=CELLS),
        var=pd.DataFrame({"gene_ids": GENES}, index=SYMBOLS),
    )


def save_anndata(fission, data=None, **options):
    (cells_by_genes() if data is None else data).write_h5ad(fission.folder / "a.h5ad", **options)
    return "a.h5ad"


def save_table(fission, name="counts.csv", **options):
    pd.DataFrame(COUNTS, GENES, CELLS).to_csv(fission.folder / name, **options)
    return name
