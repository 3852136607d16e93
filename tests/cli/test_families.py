import numpy as np
import pytest

RNG = np.random.default_rng(1)
X, Z, EXPOSURE = RNG.normal(size=300), RNG.normal(size=300), RNG.uniform(0, 2, 300)
MEAN = np.exp(1 + 0.7 * X + EXPOSURE)
CHANCE = 1 / (1 + np.exp(-1 - 0.7 * X - EXPOSURE))
TRIALS = RNG.integers(1, 12, 300)
BINARY = RNG.binomial(1, CHANCE)
FAMILIES = {
    "gaussian --se cr2": np.log(MEAN) + RNG.normal(size=300),
    "gaussian --sigma-column m": np.log(MEAN) + RNG.normal(size=300) * TRIALS,
    "poisson": RNG.poisson(MEAN),
    "binomial": BINARY,
    "binomial --trials-column m": RNG.binomial(TRIALS, CHANCE),
    "negbin --size 3": RNG.negative_binomial(3, 3 / (3 + MEAN)),
    "negbin": RNG.negative_binomial(3, 3 / (3 + MEAN)),
    "gamma": RNG.gamma(2, MEAN / 2),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_one_step_and_two_agree_and_find_the_true_coefficients(fission, name):
    table = fission.table(x=X, z=Z, e=EXPOSURE, m=TRIALS, y=FAMILIES[name])
    family, _, errors = name.partition(" --se ")
    law = ("--response", "y", "--family", *family.split(), "--offset", "e", "--seed", 5)
    law += ("--fraction", 0.4, "--predictors", "x,z")
    fit = ("--keep", "x", *(("--se", errors) if errors else ()))
    one = fission.json("regress", table, *law, *fit)
    fission.run("split", table, *law, "--out", "study")
    assert fission.json("regress", "study", *fit) == one
    estimated = name in ("gaussian --se cr2", "negbin", "gamma")
    usual = "exact" if "sigma" in name else "asymptotic"
    assert one["guarantee"] == ("approximate" if estimated else usual)
    for row, truth in zip(one["rows"], (1, 0.7), strict=False):
        assert abs(row["estimate"] - truth) < 4 * row["std_error"]


@pytest.mark.parametrize(
    ("no", "yes"), [("FALSE", "TRUE"), ("no", "Yes"), ("control", "case"), ("a", "b"), (1, 2.0)]
)
def test_any_two_labels_and_which_counts_as_1(fission, no, yes):
    call = ("--response", "y", "--family", "binomial", "--seed", 1, "--keep", "x")
    expected = fission.json("regress", fission.table(x=X, y=BINARY), *call)["rows"]
    table = fission.table(x=X, y=[yes if value else no for value in BINARY])
    assert fission.json("regress", table, *call)["rows"] == expected
    text = fission.run("regress", table, *call, "--success", no).stdout
    assert f"'{no}' counts as 1" in text
    assert "Odds ratio" in text
    assert fission.json("regress", table, *call, "--success", no)["rows"][1]["estimate"] < 0


def test_the_papers_logistic_fit_is_the_plain_fit_to_the_data(fission):
    call = ("regress", fission.table(x=X, y=BINARY), "--response", "y", "--family", "binomial")
    first, second = (fission.json(*call, "--keep", "x", "--no-rule-offset") for _ in range(2))
    assert first["rows"] == second["rows"]
    assert "not the true coefficient" in first["covers"]


def test_overdispersion_is_named_with_its_remedy(fission):
    call = (fission.table(x=X, y=FAMILIES["negbin"]), "--response", "y", "--family", "poisson")
    text = fission.run("regress", *call, "--seed", 1, "--quiet").stdout
    assert "Rate ratio" in text
    assert "Use the negbin family" in " ".join(text.split())
    assert (
        "overdispersion" in fission.json("split", *call, "--seed", 1, "--out", "s")["warning_codes"]
    )


def test_separation_is_not_an_ordinary_interval(fission):
    table = fission.table(x=X, y=(X > 0).astype(int))
    call = ("regress", table, "--response", "y", "--family", "binomial", "--seed", 1)
    result = fission.json(*call)
    assert (result["selected"], result["warning_codes"]) == (["x"], ["separation"])
    assert result["rows"][1]["conf_low"] is None
    assert "Caution:   Separation" in fission.run(*call).stdout


@pytest.mark.parametrize(
    ("flags", "y", "status", "words"),
    [
        ("poisson", [1, "", 2.5, 3], 1, "row 3 (line 4), column 'y': the value is 2.5"),
        ("negbin", [1, 2, -1, 3], 1, "row 3 (line 4), column 'y': the value is -1"),
        ("gamma", [1, 0, 2, 3], 1, "row 2 (line 3), column 'y': the value is 0"),
        ("binomial --trials 2", [1, 0, 2, 3], 1, "is 3, but must be at most its 2 trials"),
        ("binomial", ["y", "n", "y", "maybe"], 1, "a binary response has two"),
        ("binomial", [1, 1, 1, 1], 1, "needs both outcomes"),
        ("binomial --success z", [1, 0, 1, 1], 2, "must be '0' or '1'"),
        ("poisson", [0, 0, 0, 1], 1, "too few to cross-validate"),
        ("poisson --sigma 1", [1, 2, 3, 4], 2, "--sigma belongs to --family gaussian"),
        ("poisson --no-rule-offset", [91, 92, 93, 94], 2, "only to a binary response"),
    ],
)
def test_values_and_flags_outside_the_family(fission, flags, y, status, words):
    call = ("regress", fission.table(x=[1, 2, 4, 3], y=y), "--response", "y", "--seed", 1)
    assert words in fission.refusal(*call, "--family", *flags.split(), status=status)
