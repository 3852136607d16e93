"""AnnData objects, and the single-cell examples."""

import re
import runpy
import sys
import types

import anndata
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import scanpy
from conftest import ROOT, program
from scipy import sparse

import datafission as df

pytestmark = pytest.mark.filterwarnings("ignore::datafission.FissionWarning")


@pytest.fixture
def cells():
    random = np.random.default_rng(0)
    spliced, unspliced = random.poisson(random.lognormal(1, 0.5, (60, 1)), (2, 60, 40))
    data = anndata.AnnData(sparse.csr_matrix(spliced + unspliced, dtype=np.float32))
    data.layers.update(spliced=sparse.csr_matrix(spliced), unspliced=unspliced)
    data.obs["kind"] = pd.Categorical(["T", "B"] * 30)
    data.obs["sum"] = 1
    data.obs["how_deep"] = np.asarray(data.X.sum(axis=1)).ravel()
    data.obsm["X_pca"] = data.obsm["spatial"] = np.ones((60, 2))
    data.raw = data.copy()
    return data[:, :30].copy()


def dense(values):
    return sparse.csr_matrix(values).toarray()


@pytest.mark.parametrize("layer", ["X", "raw", ["spliced", "unspliced"]])
def test_clean_folds_are_the_programs(cells, tmp_path, layer):
    cells.write_h5ad(tmp_path / "cells.h5ad")
    names = layer if isinstance(layer, str) else ",".join(layer)
    call = f"thin --seed 3 --rule negbin --groups kind --layer {names}"
    printed = program(call, tmp_path / "cells.h5ad", "--out", tmp_path / "out")
    folds = df.thin(cells, "negbin", groups="kind", layer=layer, copy=True, seed=3)
    ours, theirs = folds[1], anndata.read_h5ad(tmp_path / "out/fold2.h5ad")
    assert set(cells.layers) == {"spliced", "unspliced"}
    assert (folds.covers, folds.warning_codes) == (printed["covers"], printed["warning_codes"])
    assert (list(ours.obs), list(ours.obsm), ours.raw) == (["kind"], ["spatial"], None)
    assert ours.obs.equals(theirs.obs)
    assert ours.var_names.equals(theirs.var_names)
    assert set(ours.layers) == set(theirs.layers)
    for name, marks in ours.uns["fission_seed_marks"].items():
        assert np.array_equal(theirs.varm["fission_seed_marks"][0], marks)
        pair = (dense(one.X if name == "X" else one.layers[name]) for one in (ours, theirs))
        assert np.array_equal(*pair)
    with pytest.raises(ValueError, match="already been used"):
        df.thin(theirs, layer=next(iter(theirs.layers), None), seed=3)


def test_scanpy_takes_a_fold(cells):
    fold = df.thin(cells, copy=True, seed=1)[0]
    scanpy.pp.log1p(fold)
    scanpy.pp.pca(fold, n_comps=3)
    assert fold.obsm["X_pca"].shape == (60, 3)


def test_what_cannot_be_thinned_is_refused_at_once(cells, monkeypatch):
    monkeypatch.setitem(sys.modules, "mudata", types.SimpleNamespace(MuData=type("MuData", (), {})))
    with pytest.raises(TypeError, match="each modality"):
        df.thin(sys.modules["mudata"].MuData())
    for options, words in [
        ({"layer": ["raw", "spliced"]}, "by itself"),
        ({"layer": "splice"}, "the layers are"),
        ({"groups": "type"}, "names no column"),
        ({"groups": [None, "T"] * 30}, r"groups\[0\] is missing"),
        ({"groups": "how_deep"}, "different labels"),
    ]:
        with pytest.raises(ValueError, match=words):
            df.thin(cells, **options)


@pytest.mark.parametrize("layout", [np.array, sparse.csr_matrix])
def test_large_single_precision_counts_add_up(layout):
    counts = np.full((5, 4), 2**26, dtype=np.float32)
    first, second = (dense(fold).astype(int) for fold in df.thin(layout(counts), seed=1))
    assert np.array_equal(first + second, counts)
    with pytest.raises(ValueError, match="float64"):
        df.thin(da.from_array(counts), seed=1)[0].compute()


def test_rounding_is_the_same_in_every_layout():
    values = np.random.default_rng(0).gamma(1, 2, (20, 30))
    with pytest.raises(df.DataError, match="round_at_random"):
        df.thin(values)
    folds = df.thin(values, round_at_random=True, seed=1)
    assert folds.guarantee == "approximate"
    assert np.abs(folds[0] + folds[1] - values).max() < 1
    compressed = df.thin(sparse.csc_matrix(values, dtype=float), round_at_random=True, seed=1)
    lazy = df.thin(da.from_array(values, 7), round_at_random=True, seed=1)
    assert np.array_equal(dense(compressed[0]), folds[0])
    assert np.array_equal(lazy[0].compute(), folds[0])


def output_of(name, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    return capsys.readouterr().out


@pytest.mark.parametrize(("name", "truths"), [("single_cell", "14"), ("choose_components", "3")])
def test_the_examples_find_the_true_number(capsys, name, truths):
    found = re.findall(
        r"The best number is (\d+)\. The true number is (\d+)", output_of(name, capsys)
    )
    assert found == [(truth, truth) for truth in truths]


def test_the_gene_tests_hold_their_level(capsys):
    output = output_of("trajectory_genes", capsys)
    (offset, power), (logged, _), (same_fold, _) = (
        map(float, line.split()[-2:]) for line in output.splitlines()[1:]
    )
    margin = 4 * np.sqrt(0.05 * 0.95 / 2000)
    assert abs(offset - 0.05) < margin < min(logged, same_fold) - 0.05
    assert power > 0.5


def test_logs_of_p_values():
    found = df.discover(log10_p_values=[330, 1254.5, 0.3], method="top:1").to_dict()["rows"]
    assert [(row["row"], row["minus_log10_p"]) for row in found] == [(2, 1254.5)]
