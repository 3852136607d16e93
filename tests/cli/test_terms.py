"""Whole terms and the elastic net."""

import csv
import random

import pytest

PENGUINS = ["regress", "examples/penguins.csv", "--response", "body_mass_g", "--seed", "1"]


@pytest.fixture
def twins(fission):
    """One site differs from nineteen others, and its name sorts first or last."""
    draw = random.Random(1)
    rows = [(k % 20, draw.gauss(0, 1), draw.gauss(0, 1)) for k in range(600)]
    for name in ("a", "z"):
        with (fission.folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(
                [("site", "x", "y")]
                + [(f"m{k}" if k else name, x, e + 4 * (k == 0)) for k, x, e in rows]
            )
    return [["regress", f"{name}.csv", "--response", "y", "--seed", "1"] for name in "az"]


@pytest.mark.parametrize("options", [[], ["--select", "forward"], ["--noise", "residual"]])
def test_renaming_a_level_changes_neither_the_terms_nor_their_tests(fission, twins, options):
    first, last = (fission.json(*call, "--whole-terms", *options) for call in twins)
    assert len(first["selected"]) == len(last["selected"]) == 19
    assert [(test["term"], test["df"]) for test in first["term_tests"]] == [("site", 19)]
    assert first["term_tests"][0] == pytest.approx(last["term_tests"][0])


def test_a_note_suggests_the_flag_when_part_of_a_factor_is_chosen(fission, twins):
    result = fission.json(*twins[1])
    assert result["selected"] == ["site=z"]
    assert result["term_tests"] is None
    assert "--whole-terms" in result["warnings"][result["warning_codes"].index("partial-term")]


def test_an_interaction_brings_its_margins(fission):
    call = [*PENGUINS, "--predictors", "species*sex", "--keep", "species:sex", "--whole-terms"]
    tests = fission.json(*call)["term_tests"]
    assert {test["term"]: test["df"] for test in tests} == {
        "species": 2,
        "sex": 1,
        "species:sex": 2,
    }


def test_the_summary_names_the_method_and_shows_the_tests(fission):
    shown = " ".join(fission.run(*PENGUINS, "--whole-terms", "--l1-ratio", "0.5").stdout.split())
    assert "cross-validated group elastic net" in shown
    assert "Joint test" in shown


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--l1-ratio", "0"], "--l1-ratio is 0, but must be above 0 and at most 1"),
        (["--l1-ratio", "0.5", "--select", "top:2"], "--l1-ratio applies only to the lassos"),
    ],
)
def test_a_bad_ratio_is_refused(fission, options, words):
    assert words in fission.run(*PENGUINS, *options, status=2).stderr


def test_a_factor_held_sparse_gives_its_dense_codings_result(fission):
    draw = random.Random(1)
    rows = [(k % 220, draw.gauss(0, 1), draw.gauss(0, 1)) for k in range(24000)]
    rows = [(f"s{k:03}", x, e + x / 10 + (k == 7)) for k, x, e in rows]
    levels = sorted({site for site, _, _ in rows})[1:]
    with (fission.folder / "factor.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("site", "x", "y"), *rows])
    with (fission.folder / "coded.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [(*(f"site={level}" for level in levels), "x", "y")]
            + [(*(int(site == level) for level in levels), x, y) for site, x, y in rows]
        )
    call = ["--response", "y", "--seed", "1"]
    dense = fission.json("regress", "coded.csv", *call, "--select", "forward")
    assert {"site=s007", "x"} <= set(dense["selected"])
    fission.json("split", "factor.csv", *call, "--out", "study")
    for result in (
        fission.json("regress", "factor.csv", *call, "--select", "forward", "--report", "r.html"),
        fission.json("regress", "study", "--select", "forward"),
    ):
        assert result["rows"] == [pytest.approx(row) for row in dense["rows"]]
