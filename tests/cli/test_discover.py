import shutil

import numpy as np
import pytest
from conftest import column
from scipy import stats

FIELD = ("examples/field.csv", "--response", "z", "--sigma", 1)
STAR = ("--method", "star", "--covariates", "east,north")


def pieces(fission, folder):
    f = np.genfromtxt(fission.folder / folder / "selection.csv", delimiter=",", names=True)["y"]
    return f, np.loadtxt(fission.folder / folder / "sealed/inference.csv", skiprows=1)


def bh(p, fdr):
    ordered = np.sort(p)
    passing = ordered[ordered <= fdr * np.arange(1, len(p) + 1) / len(p)]
    return np.flatnonzero(p <= passing.max())


def test_gaussian_closed_forms(fission):
    sigma = np.linspace(0.5, 2, 300)
    y = 1 + sigma * np.random.default_rng(1).normal(np.resize([6, -6, 0, 0, 0], 300))
    fission.table(y=y, s=sigma)
    law = ("data.csv", "--response", "y", "--sigma-column", "s", "--fraction", 0.7, "--seed", 2)
    fission.run("split", *law, "--out", "s")
    test = ("--null", 1, "--alternative", "two-sided")
    result = fission.json("discover", *law, *test)
    assert fission.json("discover", "s", *test) == result
    f, g = pieces(fission, "s")
    p = 2 * stats.norm.sf(np.abs(f - 1) / sigma * np.sqrt(0.7))
    rows = bh(p, 0.1)
    assert list(column(result, "row")) == list(rows + 1)
    assert column(result, "p_value") == pytest.approx(p[rows])
    margin = stats.norm.ppf(0.975) * sigma[rows] / np.sqrt(0.3)
    assert column(result, "conf_high") == pytest.approx(g[rows] + margin)
    assert result["mean_effect"]["conf_low"] == pytest.approx(
        g[rows].mean() - np.linalg.norm(margin) / len(rows)
    )
    assert result["mean_effect_below"]["estimate"] == pytest.approx(g[rows][f[rows] < 1].mean())


def test_poisson_closed_forms_for_the_analysts_rows(fission):
    fission.table(y=[0, 40, 7, 3, 10**9])
    law = ("--response", "y", "--family", "poisson", "--fraction", 0.25)
    fission.run("split", "data.csv", *law, "--out", "s")
    result = fission.json("discover", "s", "--rows", "5,1-2")
    g = pieces(fission, "s")[1][[0, 1, 4]]
    assert (list(column(result, "row")), result["fdr"]) == ([1, 2, 5], None)
    assert column(result, "conf_high") == pytest.approx(stats.chi2.ppf(0.975, 2 * g + 2) / 1.5)
    assert column(result, "conf_low") == pytest.approx([0, *stats.chi2.ppf(0.025, 2 * g[1:]) / 1.5])
    assert result["mean_effect"]["conf_low"] == pytest.approx(
        stats.chi2.ppf(0.025, 2 * g.sum()) / 4.5
    )
    assert "later-look" in fission.json("discover", "s", "--rows", 3)["warning_codes"]


def test_benjamini_yekutieli(fission):
    z = np.genfromtxt(fission.folder / FIELD[0], delimiter=",", names=True)["z"]
    result = fission.json("discover", *FIELD, "--method", "by")
    rows = bh(stats.norm.sf(z), 0.1)
    margin = stats.norm.isf(0.05 * len(rows) / (2 * len(z)))
    assert column(result, "conf_low") == pytest.approx(z[rows] - margin)
    assert result["fraction"] is result["mean_effect"] is None


def test_preview_reads_nothing_sealed(fission):
    fission.run("split", *FIELD, "--out", "s", "--seed", 1)
    expected = column(fission.json("discover", *FIELD, *STAR, "--seed", 1), "row")
    shutil.rmtree(fission.folder / "s/sealed")
    result = fission.json("discover", "s", "--preview", *STAR)
    assert len(expected) > 50
    assert list(column(result, "row")) == list(expected)
    assert result["rows"][0]["estimate"] is result["seed"] is None


def test_no_discoveries_is_a_result(fission):
    fission.table(p=[0.9, 0.5, 1, 0.3], x=[1] * 4)
    for method in ("bh", "adapt", "star"):
        call = ("discover", "data.csv", "--p-values", "p", "--covariates", "x", "--method", method)
        assert fission.json(*call)["rows"] == []
        assert fission.run(*call, "--format", "csv").stdout.startswith("row,estimate,conf_low,")
        assert "none of 4" in fission.run(*call, "--report", "page.html").stdout


def test_rows_keep_the_tables_numbers_and_labels_stay_text(fission):
    fission.table(gene=["a", "b", "=1+1", "d"], p=[0.8, "NA", 0, 1])
    call = ("discover", "data.csv", "--p-values", "p")
    result = fission.json(*call)
    assert [(row["row"], row["label"]) for row in result["rows"]] == [(3, "=1+1")]
    assert result["rows_dropped"] == 1
    assert fission.run(*call, "--format", "csv").stdout.endswith(",'=1+1\n")


def test_suspect_p_values_are_warned_of(fission):
    p = np.sort(np.random.default_rng(3).uniform(size=200))
    call = ("discover", "data.csv", "--p-values", "p", "--method", "adapt", "--covariates", "x")
    fission.table(p=p, x=range(200))
    assert fission.json(*call)["warning_codes"] == ["covariate-leaks"]
    fission.table(p=p.round(1), x=np.arange(200) % 7)
    assert fission.json(*call)["warning_codes"] == ["discrete-p-values"]
    fission.table(p=[0.2, -0.1], x=[1, 2])
    assert "row 2 (line 3), column 'p'" in fission.refusal(*call)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (FIELD[1:3], "--sigma is missing"),
        ((*FIELD[1:], "--rows", 3), "whole data"),
        ((*FIELD[1:], "--method", "star"), "one or two"),
        ((*FIELD[1:], "--method", "top:0"), "top:K"),
        ((*FIELD[1:], "--fdr", 5), "--fdr"),
        ((*FIELD[1:], "--covariates", "z"), "cannot explain itself"),
        (("--response", "east", "--family", "poisson"), "--null is missing"),
        (("--p-values", "z", "--sigma", 1), "no meaning"),
    ],
)
def test_bad_calls(fission, flags, words):
    assert words in fission.refusal("discover", FIELD[0], *flags, status=2)


def test_adapt_finds_in_p_values_what_bh_cannot(fission):
    real = np.arange(2000) < 200
    z = np.random.default_rng(1).normal(size=real.size) + 1.8 * real
    fission.table(p=stats.norm.sf(z), rank=range(real.size))
    call = ("discover", "data.csv", "--p-values", "p", "--seed", 1)
    plain = column(fission.json(*call), "row")
    assert len(plain) == np.sum(stats.false_discovery_control(stats.norm.sf(z)) <= 0.1)
    guided = column(fission.json(*call, "--method", "adapt", "--covariates", "rank"), "row")
    assert real[guided - 1].sum() > 2 * len(plain)
    assert np.sum(~real[guided - 1]) <= stats.binom.isf(1e-3, len(guided), 0.1)


def test_estrogen(fission, public_data):
    call = ("discover", public_data / "estrogen.csv", "--p-values", "pvals", "--seed", 1)
    assert fission.json(*call)["rows"] == []
    assert len(fission.json(*call, "--method", "adapt", "--covariates", "ord_high")["rows"]) >= 1400


def test_p_values_too_small_for_a_double(fission):
    fission.write(
        "test,snp,p,logp\nADD,a,1e-330,330\nADD,b,3e-1255,1254.52288\nADD,c,1E-400,400\nADD,d,0.5,0.3\n"
    )
    for flags in (("--p-values", "p"), ("--log10-p-values", "logp")):
        for seed in range(3):
            (row,) = fission.json(
                "discover", "data.csv", *flags, "--method", "top:1", "--seed", seed
            )["rows"]
            assert (row["label"], row["minus_log10_p"]) == ("b", pytest.approx(1254.52288))
        assert "3.00e-1255" in fission.run("discover", "data.csv", *flags).stdout
    fission.write("logp\n3\n-2\n5\n")
    assert "row 2" in fission.refusal("discover", "data.csv", "--log10-p-values", "logp")


def test_a_table_of_top_hits_is_cautioned_beside_the_guarantee(fission):
    fission.table(z=np.linspace(5.45, 8, 40))
    shown = fission.run("discover", "data.csv", "--response", "z", "--sigma", 1).stdout
    assert "looks filtered" in " ".join(shown.split())
