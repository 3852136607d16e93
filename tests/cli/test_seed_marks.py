"""A seed is refused on the folds and pieces that it made."""

import json
import shutil

import numpy as np
import pytest
from conftest import ROOT, Program

USED = "already been used"


def test_a_fold_and_its_folds_refuse_their_seeds(fission):
    seed = 8765432101234
    fission.run("thin", "examples/counts.csv", "--seed", seed, "--out", "a")
    fission.run("thin", "a/fold1.csv", "--seed", 2, "--out", "b")
    for fold, used in [("a/fold2.csv", seed), ("b/fold1.csv", seed), ("b/fold1.csv", 2)]:
        assert USED in fission.refusal("thin", fold, "--seed", used, "--out", "c", status=2)
    assert not (fission.folder / "c").exists()
    assert all(str(seed) not in file.read_text() for file in (fission.folder / "a").iterdir())


@pytest.mark.parametrize("piece", ["selection.csv", "sealed/inference.csv"])
def test_a_piece_refuses_its_seed(fission, piece):
    table = fission.table(y=np.random.default_rng(0).normal(size=40))
    law = ("--response", "y", "--sigma", 1, "--seed")
    fission.run("split", table, *law, 1, "--out", "a")
    fission.run("split", f"a/{piece}", *law, 2, "--out", "b")
    for command in ["regress", "trend", "discover"]:
        assert USED in fission.refusal(command, f"a/{piece}", *law, 1, status=2)
        assert USED in fission.refusal(command, f"b/{piece}", *law, 1, status=2)


def test_stored_folds_keep_their_marks_and_sizes(fission: Program) -> None:
    """Release 0.2 made this folder with seed 5, and then thinned its first fold with seed 6."""
    shutil.copytree(ROOT / "tests/formats/folds-1", fission.folder / "folds-1")
    expected = json.loads((ROOT / "tests/formats/folds-1.json").read_text())
    call = ["thin", "folds-1/fold1.csv", "--per", "row", "--rule", "negbin"]
    call += ["--size-file", "folds-1/sizes.csv"]
    assert USED in fission.refusal(*call, "--seed", 5, "--out", "again", status=2)
    rows = fission.json(*call, "--seed", 6, "--out", "again")["rows"]
    for row, stored in zip(rows, expected["rows"], strict=True):
        assert stored.items() <= row.items()
    assert USED in fission.refusal("thin", "again/fold2.csv", "--seed", 5, "--out", "c", status=2)
