import re
import shlex

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("fission ")]


@pytest.mark.parametrize("page", filter(commands, PAGES), ids=lambda page: page.name)
def test_the_manuals_commands_run(fission, page):
    for arguments in commands(page):
        result = fission.run(*arguments).stdout
        if "--output" in arguments:
            result = (fission.folder / arguments[arguments.index("--output") + 1]).read_text()
        assert result


def test_the_readme_shows_real_output(fission):
    call, shown = blocks(PAGES[0], "console")[0].split("\n", 1)
    assert fission.run(*shlex.split(call)[2:]).stdout == shown


@pytest.mark.parametrize(
    "command", ["regress", "trend", "discover", "split", "thin", "simulate", "estimate", "rules"]
)
def test_the_helps_example_runs(fission, command):
    (fission.folder / "examples").unlink()
    example = fission.run(command, "--help").stdout.split("Example:")[1]
    for line in example.strip().splitlines():
        assert fission.run(*shlex.split(line)[1:]).stdout


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
