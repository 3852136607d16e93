import json

import numpy as np
import pytest
from conftest import ROOT

SMALL = ["simulate", "poisson-leverage", "--set", "gamma=2,3", "--trials", 6, "--seed", 3]
PLAN = ["simulate", "plan", "data.csv", "--response", "y", "--trials", 8, "--seed", 1]
PLAN += ["--fractions", "0.3,0.6"]


def write_shards(fission, count=3, call=SMALL):
    names = [f"part{index}.json" for index in range(1, count + 1)]
    for index, name in enumerate(names, 1):
        fission.run(*call, "--shard", f"{index}/{count}", "--output", name)
    return names


def write_design(fission, y=0, seed=0):
    a, b = np.random.default_rng(seed).normal(size=(2, 60))
    fission.table(a=a, y=[y] * 60, b=b, site=["north", "south", "west"] * 20)


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_merged_shards_give_the_same_bytes(fission, form):
    whole = fission.run(*SMALL, "--threads", 1, "--format", form)
    merged = fission.run("simulate", "merge", *write_shards(fission, 4)[::-1], "--format", form)
    assert (merged.stdout, merged.stderr) == (whole.stdout, whole.stderr)


def test_shards_of_format_1_still_merge(fission):
    folder = ROOT / "tests/formats/shard-1"
    merged = fission.json("simulate", "merge", folder / "1.json", folder / "2.json")
    parts = [json.loads((folder / f"{k}.json").read_text())["studies"][0] for k in (1, 2)]
    outcomes = np.array(parts[0]["outcomes"] + parts[1]["outcomes"], float)
    assert len(merged["rows"]) == outcomes.shape[1]
    for row, values in zip(merged["rows"], outcomes.T, strict=True):
        kept = values[~np.isnan(values)]
        assert row["trials"] == len(kept)
        assert row["value"] == (pytest.approx(kept.mean()) if len(kept) else None)
    assert merged["warning_codes"] == ["failed-trials"]


def test_bad_parts_are_refused_by_name(fission):
    first, second, third = write_shards(fission)
    merge = ["simulate", "merge", first, second]
    assert "shard 3/3 is missing" in fission.refusal(*merge)
    assert f"{second}: shard 2/3 is repeated" in fission.refusal(*merge, third, second)
    text = (fission.folder / third).read_text()
    for content, words in [
        (text[:-40], "cut short"),
        (text.replace('"level":0.8', '"level":0.9'), "has changed"),
        (text.replace('"format_version":1', '"format_version":2'), "Upgrade"),
        ("[" * 100_000 + "]" * 100_000, "not a shard"),
    ]:
        assert words in fission.refusal(*merge, fission.write(content, "bad.json"))
    fission.run(*SMALL[:-1], 4, "--shard", "3/3", "--output", third)
    assert f"{third}: this part differs from the first in its seed" in fission.refusal(
        *merge, third
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("lineal", "must be linear-leverage"),
        ("linear --set gamma=2", "the settings of linear are signal, fraction"),
        ("linear-correlated --set rho=1", "below 1"),
        ("trend --set tune=best", "cv, cv-1se, sure"),
        ("all --set signal=1", "one study"),
        ("linear --trials 0", "at least 1"),
        ("linear --trials 999999999999", "at most"),
        ("linear --shard 0/2 --seed 1", "from 1 to N"),
        ("linear --shard 1/2", "--seed is missing"),
        ("linear --sigma 2", "belongs to fission simulate plan"),
        ("merge a.json --trials 3", "fixed by the parts"),
    ],
)
def test_bad_calls_say_what_to_do(fission, call, words):
    assert words in fission.refusal("simulate", *call.split(), status=2)


def test_a_plan_does_not_depend_on_the_response(fission):
    call = [*PLAN, "--effect", "a=1,site=west=-2", "--sigma", 1, "--wrong-by", "1,2"]
    results = []
    for y in [0, "", "word"]:
        write_design(fission, y)
        results.append(fission.json(*call))
    assert results[0] == results[1] == results[2]
    assert {row["arm"] for row in results[0]["rows"]} == {"fission", "split"}
    assert "fission does best at a fraction" in results[0]["advice"]


def test_plans_for_other_predictors_do_not_merge(fission):
    call = [*PLAN, "--effect", "a=0.3", "--family", "poisson", "--baseline", 4]
    write_design(fission)
    parts = write_shards(fission, 2, call)
    # Each shard has already given the notes on the table.
    unsharded = fission.json(*call) | {"warnings": [], "warning_codes": []}
    assert fission.json("simulate", "merge", *parts) == unsharded
    write_design(fission, seed=1)
    fission.run(*call, "--shard", "2/2", "--output", parts[1])
    assert "predictors or suppositions" in fission.refusal("simulate", "merge", *parts)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("--sigma 1", "--effect is missing"),
        ("--effect a=1", "--sigma is missing"),
        ("--effect a --sigma 1", "COLUMN=SIZE"),
        ("--effect y=1 --sigma 1", "never reads"),
        ("--effect site=1 --sigma 1", "such as site=south"),
        ("--effect a=1 --family poisson", "--baseline is missing"),
        ("--effect a=1 --family binomial --wrong-by 2", "no dispersion"),
    ],
)
def test_a_plan_asks_for_what_it_cannot_know(fission, call, words):
    write_design(fission)
    assert words in fission.refusal(*PLAN, *call.split(), status=2)
