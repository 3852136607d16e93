"""The manual's commands, their shown output, and its links."""

import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits
from astropy.table import Table
from manual import PAGES, ROOT, anchors, assert_shows, blocks, commands, name_of, prose, shows

COMMANDS = ["regress", "trend", "discover", "split", "thin", "simulate", "estimate", "rules"]
# These install; tools/check-install does the same. python/tests runs the Python scripts.
RUN_ELSEWHERE = {"make", "sudo", "cmake", "pip", "R", "Rscript", "python"}
RUNNABLE = [page for page in PAGES if any(commands(page))]


@pytest.mark.parametrize("page", RUNNABLE, ids=name_of)
def test_the_commands_print_what_is_shown(fission, page):
    for (program, *arguments), shown in commands(page):
        if program == "cat":
            assert_shows(shown, (fission.folder / arguments[0]).read_text("utf-8-sig"))
        elif program == "fission":
            run = fission.run(*arguments)
            assert_shows(shown, run.stderr + run.stdout)
            if "--output" in arguments:
                assert (fission.folder / arguments[arguments.index("--output") + 1]).read_text()
            else:
                assert run.stdout
        elif program == "choose_clusters":
            built = Path(fission.path).with_name(program)
            assert_shows(shown, subprocess.check_output([built], text=True))
        else:
            assert program in RUN_ELSEWHERE


def test_no_block_escapes_the_tests():
    for page in PAGES:
        languages = {block.language for block in blocks(page)}
        others = {"cpp"} if page.name == "library.md" else set()
        assert languages <= {"sh", "console", "python", "r", *others}, name_of(page)


def test_an_excerpt_must_be_real():
    printed = "a\nb 1.5\nc\nd\n"
    for shown in [printed, "a\n...\nd\n", "...\nb 1.5\n...\n"]:
        assert shows(shown, printed)
    for shown in ["", "a\nb 1.5\n", "...\nb 1.6\n...\n", "...\nb 1\n...\n", "...\nc\n...\na\n"]:
        assert not shows(shown, printed)


def test_the_calls_for_astronomers_files_run(fission):
    x = np.arange(1.0, 101.0)
    flux, ones = np.random.default_rng(0).normal(size=100), np.ones(100)
    folder = fission.folder
    spectrum = {"loglam": 3.6 + x / 1e4, "flux": flux, "ivar": ones, "and_mask": np.zeros(100, int)}
    Table(spectrum).write(folder / "spec.fits")
    fits.HDUList([fits.PrimaryHDU(flux), fits.ImageHDU(ones, name="ERR")]).writeto(
        folder / "image.fits"
    )
    Table({"wavelength": [x], "flux": [flux]}).write(folder / "x1d.fits")
    Table({"time": x, "flux": flux}).write(folder / "curve.tbl", format="ipac")
    np.savetxt(folder / "spec.txt", np.column_stack([x, flux, ones]))
    calls = re.findall(r"`fission (.*?)`", prose(ROOT / "docs/astronomy-files.md"))
    assert calls
    for call in calls:
        assert fission.json(*shlex.split(call))["n"] == 100


@pytest.mark.parametrize("command", COMMANDS)
def test_the_helps_example_runs(fission, command):
    (fission.folder / "examples").unlink()
    example = fission.run(command, "--help").stdout.split("Example:")[1]
    for line in example.strip().splitlines():
        assert fission.run(*shlex.split(line)[1:]).stdout


def test_every_flag_that_is_named_exists(fission):
    helps = "".join(fission.run(command, "--help").stdout for command in COMMANDS)
    known = set(re.findall(r"--[a-z][\w-]*", helps))
    for page in PAGES:
        if page.name != "install.md":
            assert set(re.findall(r"`(--[a-z][\w-]*)", prose(page))) <= known, name_of(page)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/([\w-]+\.md)\)", prose(ROOT / "README.md")))
    assert listed == {page.name for page in ROOT.glob("docs/*.md")}
