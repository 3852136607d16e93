"""The check of the layers catches each kind of breach."""

import shutil
from pathlib import Path

import pytest
from check_layers import MOST_FILES, Layers

ROOT = Path(__file__).resolve().parents[2]
OTHERS = [
    "core/src/base/checks.hpp",
    "core/src/lasso/penalty.hpp",
    "commands/value.hpp",
    "io/looks.hpp",
    "cli/output.hpp",
]


@pytest.fixture
def tree(tmp_path: Path) -> Path:
    """The real layers and public headers, and a few empty files to include."""
    for folder in ["core/include", "tools"]:
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for file in OTHERS:
        (tmp_path / file).parent.mkdir(parents=True)
        (tmp_path / file).touch()
    return tmp_path


def problems_with(tree: Path, file: str, text: str) -> list[str]:
    """Those that adding this text to the file brings."""
    before = set(Layers(tree).problems())
    (tree / file).parent.mkdir(parents=True, exist_ok=True)
    with (tree / file).open("a") as opened:
        opened.write(text)
    return [problem for problem in Layers(tree).problems() if problem not in before]


@pytest.mark.parametrize(
    ("file", "included", "words"),
    [
        ("core/src/numeric/new.cpp", '"lasso/penalty.hpp"', "only the folders above"),
        ("core/src/numeric/new.cpp", '"../lasso/penalty.hpp"', "only the folders above"),
        ("core/src/lasso/new.cpp", '"fission/regress.hpp"', "and not analyses"),
        ("core/src/lasso/new.cpp", "<fission/regress.hpp>", "and not analyses"),
        ("core/src/studies/new.cpp", '"fission/fission.hpp"', "only the folders above"),
        ("core/src/studies/new.cpp", '"commands/value.hpp"', "and not commands"),
        ("core/include/fission/matrix.hpp", '"fission/random.hpp"', "and not random"),
        ("core/include/fission/regress.hpp", '"base/checks.hpp"', "is not installed"),
        ("core/src/inference/new.cpp", '"fission/selection.hpp"', "must not know each other"),
        ("core/src/select_knots/new.cpp", '"fission/bands.hpp"', "must not know each other"),
        ("core/src/select_hypotheses/new.cpp", '"fission/selection.hpp"', "must not know"),
        ("commands/new.cpp", '"base/checks.hpp"', "commands may use only"),
        ("commands/new.cpp", '"io/looks.hpp"', "commands may use only"),
        ("io/tables/new.cpp", '"cli/output.hpp"', "io may use only"),
        ("cli/new.cpp", '"core/src/base/checks.hpp"', "cli may use only"),
        ("bindings/new.cpp", '"io/looks.hpp"', "bindings may use only"),
    ],
)
def test_a_breach_is_named(tree: Path, file: str, included: str, words: str) -> None:
    (problem,) = problems_with(tree, file, f"#include {included}\n")
    assert problem.startswith(f"{file}:")
    assert words in problem


def test_what_lies_above_may_be_used(tree: Path) -> None:
    text = '#include <vector>\n#include "fission/matrix.hpp"\n#include "lasso/penalty.hpp"\n'
    assert problems_with(tree, "core/src/carving/new.cpp", text) == []


@pytest.mark.parametrize("file", ["core/src/new/a.cpp", "core/src/lasso/deeper/a.cpp"])
def test_a_new_folder_needs_its_place(tree: Path, file: str) -> None:
    assert problems_with(tree, file, "") == [f"{file}: tools/layers.toml gives it no folder"]


def test_a_public_header_needs_a_folder_and_a_line_in_the_whole(tree: Path) -> None:
    unplaced, omitted = problems_with(tree, "core/include/fission/new.hpp", "")
    assert "gives it no folder" in unplaced
    assert "fission.hpp: it must include core/include/fission/new.hpp" in omitted


def test_a_folder_may_be_full_but_no_more(tree: Path) -> None:
    folder = tree / "core/src/random"
    folder.mkdir()
    for k in range(len(Layers(tree).core["random"]), MOST_FILES - 1):
        (folder / f"new_{k}.hpp").touch()
    assert problems_with(tree, "core/src/random/last.hpp", "") == []
    (problem,) = problems_with(tree, "core/src/random/extra.hpp", "")
    assert "has 41 files" in problem
