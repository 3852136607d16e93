"""The pinned calls of the program, and how to run them.

A call is one or more steps, joined by `;`. `OUT` stands for a new folder, and `read FILE` gives a
file that an earlier step wrote. A call's seed comes from its text, so adding a call moves no other.
"""

import csv
import json
import os
import subprocess
import tempfile
import zlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from pinned_tables import ROOT, write_tables

FAMILIES = ["gaussian", "poisson", "binomial", "negbin", "gamma"]
SELECTORS = ["lasso", "lasso-min", "lasso-plugin", "forward", "top:3"]
RULES = {
    "gaussian": "share --sigma 1 --tau 2",
    "gaussian-conjugate": "share --sigma 1",
    "gaussian-general": "share --sigma 1 --noise-sigma-column other",
    "gaussian-variance": "share --mean 0",
    "poisson": "count --prob 0.3",
    "poisson-additive": "count --guess 4",
    "bernoulli": "flag",
    "binomial-subsample": "count --trials 8",
    "binomial": "count --trials 8 --fraction 0.25",
    "categorical": "colour",
    "multinomial": "count,rest",
    "negbin": "count --size 2",
    "negbin-subsample": "count --size-column other",
    "gamma": "share --shape 2",
    "gamma-poisson": "share --shape 2 --tau 3 --draws 2",
    "gamma-weibull": "share --folds 3 --power 2",
    "chi-squared": "share --folds 4",
    "weibull": "share --shape 2",
    "pareto": "share --minimum 0.1",
    "beta-binomial": "share --shape2 1 --guess 2",
    "dirichlet-multinomial": "share,other --draws 5",
    "scaled-beta": "share --shape 1",
    "shifted-exponential": "share --rate 2",
}
# Narrow tables, each with the flags that describe its noise.
NOISES = [
    "gaussian --sigma 1",
    "gaussian --noise residual",
    "uneven",
    "uneven --noise model",
    "sigmas --sigma-column sd",
    "precisions --ivar-column w",
    "precisions --weights w",
    "clustered --cluster school",
    "clustered-counts --family poisson --cluster school",
    "clustered-binary --family binomial --cluster school",
    "exposed --family poisson --offset t",
    "trials --family binomial --trials-column m",
    "negbin --family negbin --size 3",
    "negbin --family poisson --noise residual",
    "gamma --family gamma --shape 4",
]


def table(shape: str, kind_and_flags: str) -> str:
    kind, *flags = kind_and_flags.split()
    return " ".join([f"{shape}-{kind}.csv --response y", *flags])


def of_family(shape: str, family: str) -> str:
    return table(shape, f"{family} --family {family}")


def regress_calls() -> Iterator[str]:
    for family in FAMILIES:
        for flags in [
            *(f"--select {selector}" for selector in SELECTORS),
            "--l1-ratio 0.5 --keep x8",
            "--whole-terms --predict new.csv",
            "--whole-terms --select forward",
            "--whole-terms --select lasso-plugin --noise residual",
            "--noise residual --predict new.csv",
            "--se hc0 --fraction 0.3 --level 0.9",
            "--se model --folds 4 --predictors x1*site,x2:x3",
            "--carve",
            "--carve --keep site --fraction 0.7 --predict new.csv",
            "--carve --select top:2",
        ]:
            yield f"{of_family('narrow', family)} {flags}"
        for flags in ["--select lasso", "--select forward --keep x9", "--carve"]:
            yield f"{of_family('wide', family)} {flags}"
    for noise in NOISES:
        for flags in ["--select lasso", "--select forward", "--carve"]:
            yield f"{table('narrow', noise)} {flags}"
    for family in FAMILIES[:3]:
        for flags in ["--folds 3", "--select lasso-plugin", "--select top:3 --keep x4"]:
            yield f"{of_family('sparse', family)} {flags}"
        yield of_family("tall", family)
    for shape, flags in [
        ("narrow", "gaussian --carve --select lasso --folds 3"),
        ("narrow", "gaussian --carve --select forward"),
        ("narrow", "gaussian --carve --whole-terms"),
        ("narrow", "gaussian --carve --l1-ratio 0.6"),
        ("narrow", "gaussian --whole-terms --l1-ratio 0.4 --select lasso-min"),
        ("narrow", "gaussian --whole-terms --select top:2 --predictors x1*site,x2"),
        ("narrow", "gaussian --sigma-estimator lasso"),
        ("narrow", "gaussian --sigma-estimator full-model --se cr2"),
        ("narrow", "gaussian --exclude x1 --offset x2"),
        ("narrow", "gaussian --format csv"),
        ("narrow", "gaussian --predict new.csv --format csv"),
        ("narrow", "sigmas --sigma-column sd --unweighted"),
        ("narrow", "clustered --cluster school --whole-terms --keep site"),
        ("narrow", "clustered --cluster school --carve --select forward"),
        ("narrow", "binomial --family binomial --no-rule-offset"),
        ("narrow", "binomial --family binomial --success 0"),
        ("narrow", "negbin --family poisson"),
        ("narrow", "trials --family binomial --trials 8"),
        ("narrow", "trials --family negbin --size-column m"),
        ("narrow", "exposed --family poisson --offset t --predict new.csv"),
        ("narrow", "exposed --family poisson --weights t"),
        ("small", "gaussian --covariance covariance.csv"),
        ("small", "gaussian --covariance covariance.csv --select forward --unweighted"),
        ("small", "gaussian --covariance covariance.csv --carve"),
        ("wide", "gaussian --sigma 1 --l1-ratio 0.3"),
        ("wide", "gaussian --sigma-estimator lasso --select lasso-min"),
        ("wide", "gaussian --sigma 1 --carve --select top:2"),
        ("wide", "uneven --noise residual"),
        ("wide", "clustered --cluster school --select lasso-plugin"),
        ("sparse", "gaussian --carve"),
        ("sparse", "gaussian --select forward --sigma 1"),
        ("sparse", "uneven --noise residual --select lasso-plugin"),
        ("tall", "gaussian --select lasso-min --keep x7"),
        ("tall", "gaussian --sigma 1 --l1-ratio 0.5"),
        ("tall", "gaussian --sigma-estimator lasso"),
        ("tall", "gaussian --noise residual"),
        ("tall", "gaussian --carve"),
        ("broad", "gaussian"),
        ("broad", "gaussian --sigma 1 --carve"),
        ("broad", "binomial --family binomial"),
    ]:
        yield table(shape, flags)
    for example in [
        "diabetes.csv --response progression",
        "penguins.csv --response body_mass_g --factors year",
        "penguins.csv --response sex --family binomial",
        "schools.csv --response score --cluster school_id",
        "state_crime.csv --response violent --exclude murder",
    ]:
        yield f"examples/{example}"
        yield f"examples/{example} --carve"


def trend_calls() -> Iterator[str]:
    for flags in [
        *(f"y --order {order}" for order in range(4)),
        "y --tune cv",
        "y --tune cv-1se --folds 3 --order 2",
        "y --lambda 2 --band tube",
        "y --sigma 0.2 --fraction 0.3 --level 0.8",
        "y --sigma-estimator differences",
        "y --mask flag",
        "y --format csv",
        "spiked",
        "spiked --drop-spikes",
        "uneven --noise local",
        "uneven --noise model",
        "uneven --sigma-column sd",
        "uneven --sigma-column sd --unweighted",
        "uneven --ivar-column ivar",
        "serial --correlation 0.6",
        "serial --correlation estimate",
        "serial --covariance covariance.csv",
        "weekly --period 7",
        "weekly --period 7 --correlation 0.3 --sigma 0.2",
        "count --family poisson",
        "count --family poisson --period 7 --tune cv",
        "count --family poisson --offset sd --order 0",
        "spread --family negbin",
        "spread --family negbin --size 8 --order 2",
    ]:
        yield f"series.csv --x t --response {flags}"
    yield "series.csv --x day --response weekly --period 7"
    yield "series.csv --x place --response y --order 2"
    for flags in [
        "y",
        "uneven",
        "serial --correlation estimate",
        "count --family poisson --period 7",
    ]:
        yield f"long-series.csv --x t --response {flags}"
    yield "examples/nile.csv --x year --response volume --order 0"
    yield "examples/road_deaths.csv --x month --response killed --family negbin --period 12"


def discover_calls() -> Iterator[str]:
    masked = [f"{name} --covariates east,north" for name in ["adapt", "adapt-gap", "star"]]
    for method in ["bh", "top:5", *masked]:
        yield f"tests.csv --response z --sigma 1 --method {method}"
        yield f"tests.csv --response count --family poisson --null 5 --method {method}"
        yield f"tests.csv --p-values p --method {method}"
    for flags in [
        "--response z --sigma 1 --method by",
        "--log10-p-values log_p --fdr 0.2",
        "--response z --sigma 1 --carve",
        "--response z --sigma 1 --carve --method top:4",
        "--response z --sigma 1 --format csv",
        "--response z --sigma-column sd --null 0.5 --fraction 0.7 --level 0.9",
        "--response signed --sigma 1 --alternative less",
        "--response signed --sigma 1 --alternative two-sided",
        "--response signed --sigma-column sd --alternative two-sided --carve",
        "--response count --family poisson --null-column expected --alternative two-sided",
    ]:
        yield f"tests.csv {flags}"
    yield "examples/field.csv --response z --sigma 1 --method star --covariates east,north"


def split_calls() -> Iterator[str]:
    pieces = "read OUT/selection.csv; read OUT/sealed/inference.csv"
    for rule, flags in RULES.items():
        several = rule in ("categorical", "multinomial", "dirichlet-multinomial")
        then = pieces if several else f"{pieces}; estimate OUT --rows 1,3-9"
        yield f"rules.csv --predictors x --rule {rule} --response {flags}; {then}"
    for source in [of_family("narrow", family) for family in FAMILIES]:
        yield f"{source}; regress OUT --preview; regress OUT; regress OUT --model x1,site"
    for noise in NOISES:
        then = "--select lasso-plugin --predict new.csv" + " --offset t" * ("--offset" in noise)
        yield f"{table('narrow', noise)}; regress OUT {then}"
    yield f"{table('narrow', 'uneven')}; regress OUT --preview --select lasso-plugin"
    yield f"{table('narrow', 'gaussian')}; regress OUT --model 1; estimate OUT --level 0.8"
    yield f"{of_family('narrow', 'poisson')}; regress OUT --whole-terms --model x1*site"
    yield f"{table('small', 'gaussian')} --covariance covariance.csv; regress OUT"
    yield f"{table('wide', 'gaussian')} --keep x5; regress OUT --keep x5"
    yield f"{table('sparse', 'gaussian')}; regress OUT --select forward"
    for flags, then in [
        ("y", "--preview"),
        ("y", "--knots 22,42"),
        ("uneven --noise local", "--order 0"),
        ("serial --correlation estimate", "--knots none"),
        ("count --family poisson --period 7", "--tune cv"),
    ]:
        yield f"series.csv --x t --predictors t --response {flags}; trend OUT {then}"
    for flags, then in [
        ("z --sigma 1", "--preview"),
        ("z --sigma 1", "--rows 90-95"),
        ("z --sigma 1", "--method adapt --covariates east,north"),
        ("count --family poisson", "--null 5"),
    ]:
        yield f"tests.csv --predictors east,north --response {flags}; discover OUT {then}"


def thin_calls() -> Iterator[str]:
    for flags in [
        "matrix.csv --per row",
        "matrix.csv --per row --folds 3",
        "matrix.csv --per row --shares 0.8,0.2 --block-size 20",
        "matrix.csv --rule negbin --size 4",
        "matrix.csv --rule binomial --trials 600",
        "amounts.csv --columns a,b --round-at-random",
        "amounts.csv --rule gaussian --sigma 0.5",
        "amounts.csv --rule gamma --shape 2 --folds 3",
        "amounts.csv --rule weibull --shape 2",
    ]:
        yield f"{flags}; read OUT/fold1.csv; read OUT/fold2.csv"
    yield "matrix.csv --per row --rule negbin; read OUT/fold1.csv; read OUT/sizes.csv"
    yield "examples/counts.csv --per row --rule negbin; read OUT/sizes.csv"
    yield "matrix.mtx --per row; read OUT/fold1.mtx"


def simulate_calls() -> Iterator[str]:
    yield from [
        "linear-leverage --set gamma=4 --trials 10",
        "linear-leverage --set gamma=2 --carve --trials 4",
        "linear --set signal=0.1 --trials 2",
        "linear-correlated --set rho=0.5 --set signal=0.2 --trials 2",
        "linear-misspecified --set signal=0.2 --trials 1",
        "poisson-leverage --set gamma=3 --trials 4",
        "poisson --set signal=0.1 --trials 1",
        "poisson-correlated --set rho=0.5 --set signal=0.1 --trials 1",
        "logistic --set signal=0.3 --trials 1",
        "logistic-flip --set flip=0.2 --set signal=0.3 --trials 1",
        "trend --set knot_prob=0.05 --set sigma=0.1 --trials 2",
        "trend-estimated --set knot_prob=0.05 --set sigma=0.1 --trials 2",
        "grid-gaussian --set tau=0.5 --trials 1",
        "grid-poisson --set prob=0.5 --trials 1",
    ]
    for flags in [
        "--sigma 1 --fractions 0.3,0.6 --carve",
        "--sigma 1 --fractions 0.5 --wrong-by 1,2 --select forward",
        "--sigma 1 --fractions 0.5 --noise-ratio 3",
        "--sigma 1 --fractions 0.5 --cluster school --cluster-correlation 0.3",
        "--family poisson --baseline 3 --fractions 0.5 --keep x3",
        "--family binomial --baseline 0.3 --fractions 0.5 --select lasso-plugin",
        "--family negbin --size 3 --baseline 3 --fractions 0.5 --select top:2",
        "--family gamma --shape 4 --baseline 3 --fractions 0.5 --select top:2",
    ]:
        yield f"plan {table('narrow', 'clustered')} --effect x1=0.4,x2=-0.2 --trials 4 {flags}"


def all_calls() -> list[str]:
    def seeded(command: str, call: str) -> str:
        first, joint, later = call.partition(";")
        out = " --out OUT" * (command in ("split", "thin"))
        return f"{command} {first}{out} --seed {zlib.crc32(call.encode()) % 1000}{joint}{later}"

    commands = {
        "regress": regress_calls,
        "trend": trend_calls,
        "discover": discover_calls,
        "split": split_calls,
        "thin": thin_calls,
        "simulate": simulate_calls,
    }
    calls = [seeded(command, call) for command, made in commands.items() for call in made()]
    return calls + [f"rules {rule}" for rule in RULES]


def number_or_text(cell: str) -> float | str:
    try:
        return float(cell)
    except ValueError:
        return cell


def parse_csv(text: str) -> dict[str, Any]:
    rows = csv.DictReader(text.splitlines())
    return {"rows": [{name: number_or_text(cell) for name, cell in row.items()} for row in rows]}


def run_step(step: str, folder: Path, out: str) -> Any:
    words = step.replace("OUT", out).split()
    if words[0] == "read":
        file = folder / words[1]
        if not file.exists():
            return {"error": f"{file.name} was not written"}
        return (
            parse_csv(file.read_text()) if file.suffix == ".csv" else file.read_text().splitlines()
        )
    program = Path(os.environ.get("FISSION", ROOT / "build/bin/fission")).resolve()
    as_json = [] if "--format" in words else ["--format", "json"]
    run = subprocess.run(
        [program, *words, *as_json, "--quiet"],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if run.returncode != 0:
        return {"error": f"status {run.returncode}: {run.stderr}"}
    return json.loads(run.stdout.replace(out, "OUT")) if as_json else parse_csv(run.stdout)


def run_calls(calls: list[str]) -> dict[str, Any]:
    """Runs them through the program that FISSION names, or else the checkout's."""
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        folder = Path(scratch)
        write_tables(folder)

        def run(index: int, call: str) -> Any:
            results = [run_step(step, folder, f"out-{index}") for step in call.split(";")]
            steps = {f"step{k + 1}": result for k, result in enumerate(results)}
            return steps if len(steps) > 1 else results[0]

        return dict(zip(calls, pool.map(run, range(len(calls)), calls), strict=True))
