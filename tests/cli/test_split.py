import csv
import json
import math
import resource
import shutil
from pathlib import Path

import pytest

PENGUINS = ("examples/penguins.csv", "--response", "body_mass_g", "--seed", 3)
SAMPLES = Path(__file__).parents[1] / "formats"


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def save(path, rows, **dialect):
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, rows[0], **dialect)
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def study(fission):
    fission.run("split", *PENGUINS, "--out", "study")
    return fission.folder / "study"


def test_one_seed_gives_the_same_result_in_one_step_and_in_two(fission, study):
    one = fission.json("regress", *PENGUINS)
    assert fission.json("regress", study)["rows"] == one["rows"]
    chosen = fission.json("regress", study, "--model", ",".join(reversed(one["selected"])))
    assert chosen["rows"] == one["rows"]
    assert "later-look" not in chosen["warning_codes"]


def test_a_covariance_survives_the_folder(fission):
    table = fission.table(x=[1, 2, 4, 3], y=[0.1, 5, "", 2])
    law = ("--response", "y", "--seed", 1, "--covariance")
    law += (fission.write("2,1,0,0\n1,2,1,.3\n0,1,2,1\n0,.3,1,2\n", "cov.csv"),)
    fission.run("split", table, *law, "--out", "study")
    one = fission.json("regress", table, *law, "--keep", "x")
    assert fission.json("regress", "study", "--model", "x")["rows"] == one["rows"]


def test_the_pieces_rebuild_the_data_and_only_sealed_has_the_seed(fission):
    seed = 8765432101234
    result = fission.run("split", *PENGUINS[:3], "--seed", seed, "--exclude", "year", "--out", "s")
    f, g = read(fission.folder / "s/selection.csv"), read(fission.folder / "s/sealed/inference.csv")
    data = [row for row in read(fission.folder / PENGUINS[0]) if "NA" not in row.values()]
    for first, second, row in zip(f, g, data, strict=True):
        whole = (float(first.pop("body_mass_g")) + float(second["body_mass_g"])) / 2
        assert whole == pytest.approx(float(row.pop("body_mass_g")), rel=1e-15)
        assert first | {"year": row["year"]} == row
    assert "year" not in f[0]
    public = "".join(path.read_text() for path in (fission.folder / "s").glob("*.*"))
    assert str(seed) not in public + result.stdout + result.stderr


def test_preview_needs_no_sealed_file_and_is_not_a_look(fission, study):
    shutil.rmtree(study / "sealed")
    result = fission.json("regress", study, "--preview")
    assert result["selected"] == fission.json("regress", *PENGUINS)["selected"]
    assert (result["seed"], result["guarantee"], result["rows"][1]["conf_low"]) == (None,) * 3
    assert (study / "looks.jsonl").read_text() == ""
    assert "sealed/inference.csv is missing" in fission.refusal("regress", study)


def test_a_second_model_works_but_warns(fission, study):
    def later(*flags):
        return "later-look" in fission.json("regress", study, *flags)["warning_codes"]

    assert not later("--model", "sex,year")
    assert not later("--model", "year,sex", "--level", 0.9)
    assert later("--model", "sex")
    assert later("--model", "1")
    assert not later("--model", "sex,year")
    looks = [json.loads(line) for line in (study / "looks.jsonl").read_text().splitlines()]
    assert [look["model"] for look in looks[1:4]] == [
        "sex=male + year",
        "sex=male",
        "the intercept",
    ]


def test_added_columns_survive_a_spreadsheet(fission, study):
    expected = fission.json("regress", study, "--model", "bill_length_mm,year")["rows"]
    rows = read(study / "selection.csv")
    for row in rows:
        row["body_mass_g"] = f"{float(row['body_mass_g']):.2f}"
        row["half year"] = str(int(row["year"]) / 2)
        row["log bill"] = str(math.log(float(row["bill_length_mm"])))
        del row["island"]
    rows = [{name: cell.replace(".", ",") for name, cell in row.items()} for row in rows]
    save(study / "selection.csv", rows, delimiter=";")
    result = fission.json("regress", study, "--model", "bill_length_mm,half year")["rows"]
    assert result[1] == pytest.approx(expected[1], rel=1e-12)
    assert result[2]["estimate"] == pytest.approx(2 * expected[2]["estimate"], rel=1e-12)
    assert fission.json("regress", study, "--model", "log bill")["selected"] == ["log bill"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda rows: rows[:-1], "has 332 rows, but the split wrote 333"),
        (lambda rows: [rows[1], rows[0], *rows[2:]], "Rows must keep their order"),
        (lambda rows: [row | {"year": "1"} for row in rows], "column 'year': found '1'"),
        (lambda rows: [{"sex": row["sex"], "year": row["year"]} for row in rows], "has lost"),
        (lambda rows: [row | {"new": i or ""} for i, row in enumerate(rows)], "cannot be dropped"),
    ],
)
def test_other_edits_are_refused(fission, study, edit, words):
    save(study / "selection.csv", edit(read(study / "selection.csv")))
    assert words in fission.refusal("regress", study)
    assert (study / "looks.jsonl").read_text() == ""


@pytest.mark.parametrize(
    "name", ["sealed/inference.csv", "sealed/seed.json", "as-split.csv", "split.json"]
)
def test_a_changed_or_missing_file_is_refused_by_name(fission, study, name):
    text = (study / name).read_text()
    (study / name).write_text(
        text.replace("286.5", "386.5") if name == "split.json" else text.replace("3", "4", 1)
    )
    assert name in fission.refusal("regress", study)
    (study / name).unlink()
    assert name in fission.refusal("regress", study)


def test_a_newer_format_is_refused(fission, study):
    record = json.loads((study / "split.json").read_text())
    (study / "split.json").write_text(json.dumps(record | {"format_version": 2}))
    assert "Use a newer fission" in fission.refusal("regress", study, "--preview")


@pytest.mark.parametrize("number", [4e24, -1, 2.5])
@pytest.mark.parametrize("field", ["tuning_seed", "rows"])
def test_a_count_that_is_not_a_whole_number_is_refused(fission, study, field, number):
    record = json.loads((study / "split.json").read_text())
    (study / "split.json").write_text(json.dumps(record | {field: number}))
    assert "split.json is damaged" in fission.refusal("regress", study, "--preview")


def test_a_folder_is_never_overwritten(fission, study):
    before = (study / "selection.csv").read_bytes()
    assert "never overwritten" in fission.refusal("split", *PENGUINS[:3], "--out", study)
    assert "overwrite" in fission.refusal(
        "regress", study, "--output", study / "selection.csv", status=2
    )
    assert (study / "selection.csv").read_bytes() == before


def test_a_failed_write_leaves_nothing(fission):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    result = fission.run("split", *PENGUINS, "--out", "study", status=1, preexec_fn=limit)
    assert "cannot write study" in result.stderr
    assert [path.name for path in fission.folder.iterdir()] == ["examples"]


@pytest.mark.parametrize("flags", ["--seed 1", "--sigma 2", "--fraction 0.3", "--response year"])
def test_the_folder_fixes_the_law(fission, study, flags):
    assert "was fixed" in fission.refusal("regress", study, *flags.split(), status=2)


def test_a_model_is_refused_on_a_plain_table(fission):
    assert "made on the whole data" in fission.refusal(
        "regress", *PENGUINS, "--model", "sex", status=2
    )


def test_formulas_and_long_numbers_stay_as_they_were(fission):
    ids = [f"1234567890123456789{i}" for i in range(6)]
    table = fission.table(id=ids, **{"=a": ["-ve", "+ve", "'@x"] * 2}, y=[1, 5, 2, 4, 3, 9])
    law = ("--response", "y", "--sigma", 1, "--seed", 1)
    fission.run("split", table, *law, "--out", "study")
    rows = read(fission.folder / "study/selection.csv")
    assert [row["id"] for row in rows] == ids
    assert [row["'=a"] for row in rows[:3]] == ["'-ve", "'+ve", "''@x"]
    one = fission.json("regress", table, *law, "--keep", "=a")
    assert fission.json("regress", "study", "--model", "=a")["rows"] == one["rows"]


@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.glob("split-*/")))
def test_stored_folders_still_open(fission, sample):
    shutil.copytree(SAMPLES / sample, fission.folder / "study")
    expected = json.loads((SAMPLES / f"{sample}.json").read_text())
    result = fission.json("regress", "study", "--model", ",".join(expected["selected"]))
    assert result["seed"] == expected["seed"]
    assert "later-look" not in result["warning_codes"]
    for row, stored in zip(result["rows"], expected["rows"], strict=True):
        assert row == pytest.approx(stored, rel=1e-9)
