"""Flags that say one thing in two ways must give one result, under each command that has them."""

import csv

import numpy as np
import openpyxl
import pandas as pd
import pytest
from astropy.io import fits
from scipy import stats

RANDOM = np.random.default_rng(1)
T = np.arange(40.0)
Y = (T / 8 + RANDOM.normal(size=40)).round(3)
SIGMA = np.tile([0.5, 2.0], 20)
PLAN = "--effect t=0.1 --trials 2 --fractions 0.5 --select top:1"
CALLS = {
    "regress": "regress {} --response y --select top:1",
    "trend": "trend {} --response y --x t",
    "discover": "discover {} --response y",
    "split": "split {} --response y --out study",
    "plan": "simulate plan {} --response y " + PLAN,
}


def outcome(fission, call):
    """The result's rows, or the first file that it wrote."""
    out = f"out{len(list(fission.folder.iterdir()))}"
    words = [out if word == "study" else word for word in call.split()]
    result = fission.json(*words, "--seed", 1)
    if words[0] == "split":
        return pd.read_csv(
            fission.folder / out / "selection.csv", sep=None, engine="python"
        ).y.tolist()
    assert result["rows"]
    return result["rows"]


@pytest.mark.parametrize("command", CALLS)
def test_every_way_to_read_a_table(fission, command):
    def read(source):
        return outcome(fission, CALLS[command].format(source) + " --sigma 1")

    expected = read(fission.table(t=T, y=Y))
    lines = "".join(f"{t}|{y}\n".replace(".", ",") for t, y in zip(T, Y, strict=True))
    fission.write(f"čas|y\n{lines}".encode("cp1250"), "odd.txt")
    odd = "odd.txt --delimiter pipe --decimal comma --encoding windows-1250"
    assert read(f"{odd} --header yes --names t,y") == expected

    book = openpyxl.Workbook()
    book.active.append(["notes"])
    sheet = book.create_sheet("second")
    for row in [("t", "y"), *zip(T, Y, strict=True)]:
        sheet.append(row)
    book.save(fission.folder / "book.xlsx")
    assert read("book.xlsx --sheet second") == expected

    tables = [fits.BinTableHDU(np.rec.fromarrays([T, y], names="t,y")) for y in (-Y, Y)]
    tables[0].data["t"] *= 2
    tables[1].name = "SECOND"
    fits.HDUList([fits.PrimaryHDU(), *tables]).writeto(fission.folder / "two.fits")
    assert read("two.fits --hdu SECOND") == expected


@pytest.mark.parametrize("command", CALLS)
def test_precisions_equal_their_sigmas(fission, command):
    call = CALLS[command].format("data.csv")
    fission.table(t=T, y=Y, s=SIGMA)
    expected = outcome(fission, call + " --sigma-column s")
    fission.table(t=T, y=Y, s=SIGMA**-2)
    assert outcome(fission, call + " --ivar-column s") == expected


def test_a_plan_reads_its_columns_as_told(fission):
    call = CALLS["plan"].format("data.csv") + " --family binomial --baseline 0.4 --keep site"
    fission.table(t=T, y=Y, site=["1", "2", "3", "4"] * 10)
    expected = outcome(fission, call + " --factors site --binomial-trials 3")
    assert outcome(fission, call + " --binomial-trials 3") != expected
    days = [f"{1 + k % 12:02}/{1 + k // 12:02}/2020" for k in range(40)]
    fission.table(
        t=[*T, -999], y=[*Y, 0], site=[*"abcd" * 10, "a"], tries=[3] * 41, day=[*days, days[0]]
    )
    more = " --trials-column tries --missing=-999 --date-order dmy --totals keep"
    assert outcome(fission, call + more + " --exclude day") == expected
    assert outcome(fission, call + more + " --predictors t,site") == expected


KNOWN = {
    "sigma": "gaussian",
    "shape": "gamma",
    "trials": "binomial",
    "mean": "gaussian-variance",
    "minimum": "pareto",
    "rate": "shifted-exponential",
    "power": "gamma-weibull --folds 2",
    "shape2": "beta-binomial --draws 3",
    "noise-sigma": "gaussian-general --sigma 1",
}


def values_for(name):
    """Data that the rule can take if the parameter is 2 or 4."""
    return {"trials": np.full(40, 2), "shape2": (T + 1) / 50}.get(name, T + 5)


@pytest.mark.parametrize("name", KNOWN)
def test_each_row_is_split_with_its_own_parameter(fission, name):
    fission.table(t=T, y=values_for(name), known=[2, 4] * 20)
    call = f"split data.csv --response y --predictors t --out study --rule {KNOWN[name]} --{name}"
    two, four, mixed = (outcome(fission, call + end) for end in (" 2", " 4", "-column known"))
    assert (mixed[::2], mixed[1::2]) == (two[::2], four[1::2])
    # The second shape matters only to the estimate.
    assert (two == four) == (name == "shape2")


@pytest.mark.parametrize("name", [name for name in KNOWN if name not in ("shape2", "noise-sigma")])
def test_each_gene_is_thinned_with_its_own_parameter(fission, name):
    values = values_for(name)
    fission.table(gene=["one", "two"], **{f"cell{k}": values[2 * k :][:2] for k in range(20)})
    fission.table("known.csv", gene=["two", "one"], value=[4, 2])

    def first_fold(out, *flags):
        call = ("thin", "data.csv", "--out", out, "--seed", 1, "--rule", *KNOWN[name].split())
        shown = fission.run(*call, *flags, "--per", "row", "--format", "csv").stdout
        file = next(csv.DictReader(shown.splitlines()))["file"]
        return (fission.folder / file).read_text().splitlines()[1:]

    two, four = (first_fold(f"all{value}", f"--{name}", value) for value in (2, 4))
    assert two[1] != four[1]
    assert first_fold("mixed", f"--{name}-file", "known.csv") == [two[0], four[1]]


def test_a_noise_covariance_and_a_replacement_law(fission):
    fission.table(t=T, y=Y)
    np.savetxt(fission.folder / "noise.csv", 1e-12 * np.eye(40), delimiter=",")
    np.savetxt(fission.folder / "data-noise.csv", np.eye(40), delimiter=",")
    call = CALLS["split"].format("data.csv")
    general = " --rule gaussian-general --covariance data-noise.csv --noise-covariance noise.csv"
    assert 1e-7 < np.std(outcome(fission, call + general) - Y) < 1e-5

    fission.table(t=T, y=["a", "b"] * 20)
    drawn = outcome(fission, call + " --rule categorical --prob 0.9 --replacement 1e-9,0.999999999")
    assert set(drawn[1::2]) == {"b"}
    assert drawn[::2].count("b") >= stats.binom.ppf(1e-4, 20, 0.9)


def test_discoveries_take_their_labels_and_the_analysts_marks(fission):
    fission.table(first=[f"a{k}" for k in range(40)], second=[f"b{k}" for k in range(40)], y=Y)
    rows = outcome(fission, "discover data.csv --response y --sigma 1 --label second")
    assert [row["label"] for row in rows] == [f"b{row['row'] - 1}" for row in rows]

    fission.run("split", "data.csv", "--response", "y", "--sigma", 1, "--out", "study", "--seed", 1)
    path = fission.folder / "study/selection.csv"
    pd.read_csv(path, dtype=str).assign(mark=(T >= 37).astype(int)).to_csv(path, index=False)
    for command in ("discover", "estimate"):
        marked = fission.json(command, "study", "--where", "mark", "--delimiter", "comma")
        assert marked["rows"] == fission.json(command, "study", "--rows", "38-40")["rows"]


@pytest.mark.parametrize("command", ["trend", "discover"])
def test_quiet_hides_the_warnings(fission, command):
    fission.table(t=T, y=["", *Y[1:]])
    call = [*CALLS[command].format("data.csv").split(), "--sigma", 1, "--seed", 1]
    loud, quiet = fission.run(*call), fission.run(*call, "--quiet")
    assert "Dropped 1" in loud.stderr
    assert (quiet.stderr, quiet.stdout) == ("", loud.stdout)
