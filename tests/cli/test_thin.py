import gzip
import resource
import shutil
import signal
import subprocess
import time

import anndata
import counts
import h5py
import numpy as np
import pandas as pd
import pytest
import scanpy
from counts import CELLS, COUNTS, GENES, SYMBOLS
from scipy import sparse
from scipy.io import mmread

ONLY_THE_INPUT = 2  # The scratch folder also has a link to the examples.


def thin(fission, source, *flags):
    shutil.rmtree(fission.folder / "out", ignore_errors=True)
    result = fission.json("thin", source, "--out", "out", "--seed", 7, *flags)
    return result, [fission.folder / row["file"] for row in result["rows"]]


def refusal(fission, source, *flags, status=1):
    before = set(fission.folder.iterdir())
    message = fission.refusal("thin", source, "--out", "refused", *flags, status=status)
    assert set(fission.folder.iterdir()) == before
    return message


def genes_by_cells(path):
    """As scanpy, SciPy or pandas read it, with the names checked."""
    if ".mtx" in path.name:
        return sparse.coo_matrix(mmread(path)).toarray()
    if ".csv" in path.name or ".tsv" in path.name:
        table = pd.read_csv(path, sep=None, index_col=0, engine="python")
        assert (list(table.index), list(table.columns)) == (GENES, CELLS)
        return table.to_numpy()
    if path.is_dir():
        prefix = next(path.glob("*barcodes*")).name.split("barcodes")[0]
        data = scanpy.read_10x_mtx(path, prefix=prefix)
    else:
        data = scanpy.read_10x_h5(path) if path.suffix == ".h5" else scanpy.read_h5ad(path)
    if len(data.var_names) == len(GENES):
        assert (list(data.var_names), list(data.obs_names)) == (SYMBOLS, CELLS)
    if sparse.issparse(data.X):
        assert data.X.data.all()
    return sparse.coo_matrix(data.X).toarray().T


FORMATS = {
    "old folder": lambda f: counts.save_folder(f, old=True),
    "prefixed folder": lambda f: counts.save_folder(f, prefix="GSM1_"),
    "a folder's matrix": lambda f: counts.save_folder(f) + "/matrix.mtx.gz",
    "h5": counts.save_tenx,
    "old h5": lambda f: counts.save_tenx(f, old=True),
    "csr": counts.save_anndata,
    "lzf": lambda f: counts.save_anndata(f, compression="lzf"),
    "csc": lambda f: counts.save_anndata(
        f, counts.cells_by_genes(sparse.csc_matrix, "i8"), compression="gzip"
    ),
    "dense": lambda f: counts.save_anndata(f, counts.cells_by_genes(np.ascontiguousarray, "u2")),
    "mtx": lambda f: f.write(counts.market_text(sparse.coo_matrix(COUNTS * 1.0)), "m.mtx"),
    "array mtx": lambda f: f.write(gzip.compress(counts.market_text(COUNTS)), "m.mtx.gz"),
    "csv": counts.save_table,
    "tsv": lambda f: counts.save_table(f, "c.tsv.gz", sep="\t", index_label="gene"),
}


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("rule", ["poisson", "negbin"])
def test_every_format_gives_the_same_folds(fission, form, rule):
    flags = ("--shares", "0.2,0.5,0.3", "--rule", rule)
    expected, paths = thin(fission, counts.save_folder(fission, "reference"), *flags)
    folds = [genes_by_cells(path) for path in paths]
    assert np.array_equal(sum(folds), COUNTS)
    assert [row["total"] for row in expected["rows"]] == [fold.sum() for fold in folds]
    source = FORMATS[form](fission)
    axis = ("--per", "row") if form.endswith(("mtx", "sv")) else ()
    for blocks in ((), ("--block-size", 37, "--threads", 1)):
        result, paths = thin(fission, source, *flags, *axis, *blocks)
        assert result["overdispersion"] == expected["overdispersion"]
        assert np.array_equal([genes_by_cells(path) for path in paths], folds)


def test_nothing_made_from_the_counts_reaches_a_fold(fission):
    data = counts.cells_by_genes()
    scanpy.pp.calculate_qc_metrics(data, percent_top=None, inplace=True)
    data.layers["counts"] = data.X.copy()
    data.raw = data.copy()
    data.X = data.X.log1p()
    data.obsm["X_pca"] = data.obsm["spatial"] = np.ones((45, 2))
    data.obsp["distances"] = sparse.eye(45).tocsr()
    data.uns["pca"] = {"variance": [1.0]}
    source = counts.save_anndata(fission, data[:, 2:].copy())
    before = (fission.folder / source).read_bytes()
    message = refusal(fission, source)
    assert "gene " in message
    assert "cell 2 'ACGT1-1'" in message
    assert "These hold counts: counts, raw" in message
    assert "X, counts, raw" in refusal(fission, source, "--layer", "spliced", status=2)
    for layer, whole in (("counts", COUNTS[2:]), ("raw", COUNTS)):
        result, paths = thin(fission, source, "--layer", layer)
        first, second = map(anndata.read_h5ad, paths)
        assert np.array_equal((first.X + second.X).toarray().T, whole)
        assert first.raw is None
        assert [*first.layers, *first.obsp, *first.uns] == []
        assert (list(first.obsm), list(first.var)) == (["spatial"], ["gene_ids"])
        assert first.obs.equals(data.obs[["leiden"]])
        assert all(part in result["warnings"][0] for part in ("X_pca", "obs/total_counts"))
        assert "obs/leiden" in result["warnings"][1]
    assert (fission.folder / source).read_bytes() == before


def test_categories_as_anndata_0_7_stored_them(fission):
    with h5py.File(fission.folder / counts.save_anndata(fission), "r+") as file:
        obs = file["obs"]
        obs["__categories/leiden"] = obs["leiden/categories"]
        codes = obs.pop("leiden")["codes"][...]
        obs["leiden"] = codes
        obs["leiden"].attrs["categories"] = obs["__categories/leiden"].ref
        obs.attrs["encoding-version"] = "0.1.0"
    fold = anndata.read_h5ad(thin(fission, "a.h5ad")[1][0])
    assert list(fold.obs["leiden"]) == ["a", "b", "c"] * 15


def test_sizes_are_matched_by_name(fission):
    source = counts.save_folder(fission)
    result, paths = thin(fission, source, "--rule", "negbin")
    assert result["guarantee"] == "approximate"
    expected = genes_by_cells(paths[0])
    sizes = pd.read_csv(fission.folder / "out/sizes.csv", float_precision="round_trip")
    assert list(sizes["gene"]) == GENES
    assert np.isinf(sizes["size"]).sum() == result["overdispersion"]["genes_at_poisson"] > 0
    for names in (GENES, SYMBOLS):
        fission.table("s.csv", gene=names[::-1], theta=sizes["size"][::-1])
        paths = thin(fission, source, "--rule", "negbin", "--size-file", "s.csv")[1]
        assert np.array_equal(genes_by_cells(paths[0]), expected)
    flags = ("--rule", "negbin", "--size-file", "s.csv")
    fission.table("s.csv", gene=GENES[1:], size=[1] * 29)
    assert "lacks the gene 'ENSG0'" in refusal(fission, source, *flags)
    fission.table("s.csv", gene=GENES, size=[1, -2] * 15)
    assert "s.csv, gene 2 'ENSG1'" in refusal(fission, source, *flags)
    assert "--per" in refusal(fission, counts.save_table(fission), *flags, status=2)


def test_a_table_keeps_its_text_and_its_notation(fission):
    fission.write("entrez;note;length;a;b\n7157;=1+1;900;1,5;2\n672;x;80;0;4,25\n")
    flags = ("--rule", "gaussian", "--sigma", 1, "--exclude", "length")
    first, second = (
        pd.read_csv(p, sep=";", decimal=",") for p in thin(fission, "data.csv", *flags)[1]
    )
    assert first.iloc[0, :3].tolist() == [7157, "'=1+1", 900]
    assert (first + second)[["a", "b"]].to_numpy() == pytest.approx(np.array([[1.5, 2], [0, 4.25]]))


def test_a_column_of_counts_with_gaps_is_not_taken_for_text(fission):
    fission.write("gene,a,b\ng1,,1\ng2,,2\ng3,7,3\n")
    assert "line 2, column 2 'a'" in refusal(fission, "data.csv")


def test_counts_that_floats_would_round_are_refused(fission):
    data = counts.cells_by_genes(np.ascontiguousarray)
    data.X[0, 0] = 2**30
    assert "as integers" in refusal(fission, counts.save_anndata(fission, data))


@pytest.mark.parametrize("text", ["gene,a,b\nx,1,2\nTotal,1,2\n", "gene,a,Sum\nx,1,1\n"])
def test_totals_are_not_thinned_as_counts(fission, text):
    assert "sum of the others" in refusal(fission, fission.write(text))


def test_a_first_line_of_numbers_needs_a_word(fission):
    fission.write("10,20\n30,40\n")
    assert "--header" in refusal(fission, "data.csv")
    for header, total in (("yes", 70), ("no", 100)):
        result, _ = thin(fission, "data.csv", "--header", header)
        assert sum(row["total"] for row in result["rows"]) == total


def test_a_table_longer_than_one_read(fission):
    values = np.random.default_rng(2).poisson(3, (2500, 1000))
    rows = [f'"gene\n{i}",' + ",".join(map(str, row)) for i, row in enumerate(values)]
    fission.write("\n".join(["," + ",".join(f"c{j}" for j in range(1000)), *rows]))
    first, second = (pd.read_csv(p, index_col=0) for p in thin(fission, "data.csv")[1])
    assert np.array_equal(first + second, values)


BANNER = "%%MatrixMarket matrix coordinate integer general\n"


def test_repeated_entries_are_summed_first(fission):
    folds = []
    for entries in ("2 2 3\n1 2 500\n2 1 9\n1 2 3e2\n", "2 2 2\n2 1 9\n1 2 800\n"):
        path = thin(fission, fission.write(BANNER + entries, "m.mtx"), "--block-size", 1)[1][0]
        folds.append(path.read_text())
    assert folds[0] == folds[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BANNER + "2 2 1\n3 1 1\n", "line 3: found '3 1 1', but expected a row from 1 to 2"),
        (BANNER + "2 2 1\n0 1 1\n", "a row from 1 to 2"),
        (BANNER + "2 2 999999999999\n1 1 1\n", "ends after 1 entries"),
        (BANNER + "2 2 1\n1 1 1\n2 2 1\n", "only the header's 1 entries"),
        (BANNER + "9999999999999 2 1\n1 1 1\n", "claims"),
        (BANNER + "2 2 1\n1 1\n", "a row, a column and a number"),
        (BANNER + "2 2 1\n2 1 0.5\n", "row 2, column 1: the value is 0.5"),
        (BANNER + "2 2 1\n2 1 -1\n", "the value is -1"),
        (BANNER.replace("general", "symmetric") + "2 2 0\n", "general"),
        (gzip.compress(counts.market_text(COUNTS))[:-30], "cut short"),
        ("", "does not begin"),
    ],
)
def test_damaged_matrix_market(fission, text, words):
    assert words in refusal(fission, fission.write(text, "m.mtx"))


def test_damaged_hdf5(fission):
    path = fission.folder / counts.save_anndata(fission)
    whole = path.read_bytes()
    assert "truncated" in refusal(fission, fission.write(whole[:-500], path.name))
    for part, words in (("indices", "the index 1000000"), ("indptr", "must rise from 0")):
        path.write_bytes(whole)
        with h5py.File(path, "r+") as file:
            file["X"][part][9] = 10**6
        assert words in refusal(fission, path.name)
    with h5py.File(path, "r+") as file:
        file["X"].attrs["shape"] = [10**7, 30]
    assert "has 45 rows" in refusal(fission, path.name)
    with h5py.File(fission.folder / counts.save_anndata(fission, compression="gzip")) as file:
        chunk = file["obs/_index"].id.get_chunk_info(0)
    damaged = bytearray(path.read_bytes())
    damaged[chunk.byte_offset : chunk.byte_offset + 8] = bytes(8)
    assert "obs/_index" in refusal(fission, fission.write(bytes(damaged), path.name))


def test_a_folder_must_agree_with_its_matrix(fission):
    source = counts.save_folder(fission, old=True)
    fission.write("only\n", "tenx/barcodes.tsv")
    assert "has 1 lines" in refusal(fission, source)
    counts.save_folder(fission, prefix="other_")
    assert "several matrices" in refusal(fission, source)


@pytest.mark.parametrize(
    ("form", "size"), [("csr", 2000), ("csr", 30000), ("old folder", 2000), ("csv", 2000)]
)
def test_a_full_disk_leaves_nothing(fission, form, size):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    result = fission.run("thin", FORMATS[form](fission), "--out", "out", status=1, preexec_fn=limit)
    assert "Nothing was left behind" in result.stderr
    assert len(list(fission.folder.iterdir())) == ONLY_THE_INPUT


def test_an_interrupt_leaves_nothing(fission):
    fission.write(BANNER + "9 9 20000000\n" + "1 1 1\n" * 20000000, "m.mtx")
    with subprocess.Popen(
        [fission.path, "thin", "m.mtx", "--out", "out"], cwd=fission.folder
    ) as run:
        while not any(fission.folder.glob(".out*")) and run.poll() is None:
            time.sleep(0.005)
        run.terminate()
    assert run.returncode == -signal.SIGTERM
    assert len(list(fission.folder.iterdir())) == ONLY_THE_INPUT


def test_cell_rangers_own_files(fission, public_data):
    stem = public_data / "counts/filtered_feature_bc_matrix"
    folds = [genes_by_cells(path) for path in thin(fission, stem)[1]]
    assert np.array_equal(sum(folds), genes_by_cells(stem))
    assert np.array_equal([genes_by_cells(path) for path in thin(fission, f"{stem}.h5")[1]], folds)
    old = public_data / "counts/v2"
    assert np.array_equal(sum(map(genes_by_cells, thin(fission, old)[1])), genes_by_cells(old))
