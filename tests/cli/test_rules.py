import csv

import pytest
from scipy import stats

COLUMNS = {
    "count": [3, 0, 7, 4, 2, 6],
    "rest": [5, 8, 1, 4, 6, 2],
    "share": [0.2, 0.5, 0.9, 0.25, 0.4, 0.75],
    "other": [0.8, 0.5, 0.1, 0.75, 0.6, 0.25],
    "flag": ["no", "yes", "yes", "no", "no", "yes"],
    "colour": ["red", "green", "=blue", "red", "red", "green"],
}
# The rule's flags, the columns of f, and the parameter that `estimate` gives.
RULES = {
    "gaussian": ("share --sigma 1 --tau 2", "share", "mean"),
    "gaussian-conjugate": ("share", "share", "mean"),
    "gaussian-general": ("share --sigma 1 --noise-sigma-column other", "share", "mean"),
    "gaussian-variance": ("share --mean 0", "share", "variance"),
    "poisson": ("count --prob 0.3", "count", "mean"),
    "poisson-additive": ("count --guess 4", "count", "mean"),
    "bernoulli": ("flag", "flag", "probability"),
    "binomial-subsample": ("count --trials 8", "count", "probability"),
    "binomial": ("count --trials 8 --fraction 0.25", "count", "probability"),
    "categorical": ("colour", "colour", None),
    "multinomial": ("count,rest", "count rest", None),
    "negbin": ("count --size 2", "count", "probability"),
    "negbin-subsample": ("count --size-column other", "count", "probability"),
    "gamma": ("share --shape 2", "share", "rate"),
    "gamma-poisson": ("share --shape 2 --tau 3 --draws 2", "share_1 share_2", "rate"),
    "gamma-weibull": ("share --folds 3 --power 2", "share", "rate"),
    "chi-squared": ("share --folds 4", "share_1 share_2", "variance"),
    "weibull": ("share --shape 2", "share", "scale"),
    "pareto": ("share --minimum 0.1", "share", "index"),
    "beta-binomial": ("share --shape2 1 --guess 2", "share", "shape"),
    "dirichlet-multinomial": ("share,other --draws 5", "share other", None),
    "scaled-beta": ("share --shape 1", "share", "bound"),
    "shifted-exponential": ("share --rate 2", "share", "shift"),
}


def split(fission, rule, flags):
    table = fission.table(**COLUMNS, x=[1, 4, 2, 8, 5, 7])
    call = ("split", table, "--predictors", "x", "--out", "study", "--seed", 1, "--rule", rule)
    return fission.json(*call, "--response", *flags.split())


def test_rules_lists_them_all_and_explains_one(fission):
    assert [row["rule"] for row in fission.json("rules")["rows"]] == list(RULES)
    assert (
        "g given f: Binomial(f, mu/(mu + prob))" in fission.run("rules", "poisson-additive").stdout
    )
    assert "must be one of" in fission.refusal("rules", "poison", status=2)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_splits_a_table_and_opens_again(fission, rule):
    flags, columns, parameter = RULES[rule]
    assert [row["column"] for row in split(fission, rule, flags)["rows"]] == columns.split()
    if parameter is None:
        assert "one" in fission.refusal("estimate", "study", status=2)
        return
    result = fission.json("estimate", "study", "--rows", "1,3-6")
    (row,) = result["rows"]
    assert (result["n"], row["term"]) == (5, parameter)
    assert row["conf_low"] < row["conf_high"]


def test_estimate_gives_the_exact_poisson_interval_for_marked_rows(fission):
    split(fission, "poisson", "count --prob 0.25")
    with (fission.folder / "study/sealed/inference.csv").open() as file:
        total = sum(int(row["count"]) for row in list(csv.DictReader(file))[2:4])
    lines = (fission.folder / "study/selection.csv").read_text().splitlines()
    marks = ["pick", "FALSE", "FALSE", "TRUE", "TRUE", "FALSE", "FALSE"]
    fission.write("\n".join(map(",".join, zip(lines, marks, strict=True))), "study/selection.csv")
    (row,) = fission.json("estimate", "study", "--where", "pick", "--level", 0.9)["rows"]
    assert row["conf_low"] == pytest.approx(stats.chi2.ppf(0.05, 2 * total) / 3)
    assert row["conf_high"] == pytest.approx(stats.chi2.ppf(0.95, 2 * total + 2) / 3)
    assert fission.json("estimate", "study", "--rows", "4,3")["warning_codes"] == []
    assert fission.json("estimate", "study")["warning_codes"] == ["later-look"]


def test_several_gaussian_columns_take_a_covariance_between_them(fission):
    fission.write("1,.5\n.5,1\n", "cov.csv")
    assert len(split(fission, "gaussian", "share,other --covariance cov.csv")["rows"]) == 2
    assert "one response" in fission.refusal("regress", "study", status=2)


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("share --rule poisson", 1, "row 1 (line 2), column 'share': the value is 0.2"),
        ("count --rule binomial --trials 6", 1, "row 3 (line 4), column 'count': the value is 7"),
        ("count,share --rule multinomial", 1, "row 1 (line 2), column 'share'"),
        ("count --rule poisson-additive", 2, "--guess or prob must be given"),
        ("count --rule poisson --tau 1", 2, "--tau does not apply"),
        ("count --rule poisson --family gamma", 2, "does not split gamma data"),
        ("count,rest --family poisson", 2, "names several columns"),
    ],
)
def test_a_refused_split_leaves_no_folder(fission, flags, status, words):
    call = ("split", fission.table(**COLUMNS), "--out", "study", "--response", *flags.split())
    assert words in fission.refusal(*call, status=status)
    assert not (fission.folder / "study").exists()
