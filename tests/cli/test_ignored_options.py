"""An option that asks for something which is not done gets a note, and changes nothing else."""

import shutil

import numpy as np
import pytest

REGRESS = "regress data.csv --predictors a,b --seed 1 --response "
TREND = "trend data.csv --x x --response y --seed 1"
SPLIT = "split data.csv --out again --seed 1 --response y "
THIN = "thin counts.mtx --out again --seed 1"


@pytest.fixture
def run(fission):
    random = np.random.default_rng(0)
    a, b, noise = random.normal(size=(3, 120))
    x = np.arange(120)
    counts, amounts = random.poisson(np.exp(1 + a / 2)), random.gamma(4, np.exp(a / 2))
    fission.table(
        a=a, b=b, x=x, g=x % 30, y=2 * a + noise, k=counts, z=amounts, p=random.uniform(size=120)
    )
    fission.write("%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 1 5\n", "counts.mtx")
    split = "split data.csv --response y --sigma 1 --seed 1 --out"
    fission.run(*f"{split} study --predictors a,b".split())
    fission.run(*f"{split} weekly --x x --period 7".split())

    def notes_and_rows(line):
        shutil.rmtree(fission.folder / "again", ignore_errors=True)
        result = fission.json(*line.split())
        pairs = zip(result["warning_codes"], result["warnings"], strict=True)
        return [text for code, text in pairs if code == "ignored-option"], result["rows"]

    return notes_and_rows


@pytest.mark.parametrize(
    ("call", "ignored"),
    [
        (REGRESS + "y --select forward", "--folds 10"),
        (REGRESS + "y --carve", "--folds 4"),
        (REGRESS + "y --cluster g", "--sigma-estimator lasso"),
        (REGRESS + "k --family poisson", "--unweighted"),
        (REGRESS + "z --family gamma --cluster g", "--shape 4"),
        ("regress study --model a", "--folds 4"),
        ("regress study --preview", "--level 0.8"),
        ("regress study --preview", "--se hc0"),
        ("regress study --preview", "--no-rule-offset"),
        (TREND, "--folds 3"),
        (TREND + " --correlation 0.3", "--folds 3"),
        (TREND + " --lambda 5", "--folds 3"),
        (TREND, "--period 0"),
        ("trend weekly", "--period 0"),
        ("trend weekly --knots 60", "--folds 3"),
        ("trend weekly --preview", "--band tube"),
        ("trend weekly --preview", "--unweighted"),
        ("discover data.csv --p-values p --method top:3", "--level 0.8"),
        ("discover study --rows 1,2", "--covariates a"),
        ("discover study --preview", "--level 0.8"),
        (SPLIT + "--cluster g", "--sigma-estimator lasso"),
        (SPLIT + "--cluster g", "--noise-sigma 2"),
        (SPLIT + "--sigma 1", "--keep a"),
        (SPLIT + "--x x", "--period 0"),
        (REGRESS + "y", "--factors g"),
        (THIN, "--hdu 1"),
        (THIN, "--delimiter tab"),
        (THIN + " --family poisson", "--rule negbin"),
        ("simulate", "--trials 3"),
    ],
)
def test_an_ignored_option_is_noted_only_if_it_is_given(run, call, ignored):
    quiet, rows = run(call)
    (note,), same = run(f"{call} {ignored}")
    assert quiet == []
    assert note.startswith(f"{ignored.split()[0]} has no effect")
    assert same == [pytest.approx(row) for row in rows]


@pytest.mark.parametrize(
    "call",
    [
        REGRESS + "y --folds 4 --sigma-estimator lasso --level 0.8 --se hc0 --unweighted",
        REGRESS + "y --carve --folds 4 --select lasso",
        REGRESS + "z --family gamma --shape 4",
        TREND + " --folds 3 --tune cv --period 7 --band tube",
        "discover study --covariates a --method adapt --level 0.8 --fdr 0.2",
        SPLIT + "--keep a --sigma-estimator lasso",
        SPLIT + "--keep a --cluster g",
        SPLIT + "--sigma 1 --predictors a --keep b",
    ],
)
def test_options_that_act_get_no_note(run, call):
    assert run(call)[0] == []
