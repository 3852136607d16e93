"""Compiling each file by itself finds what a unity build hides, also after an earlier pass."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FILES = {
    "a.hpp": "#pragma once\nstruct A {};\n",
    "b.hpp": '#pragma once\n#include "a.hpp"\nstruct B : A {};\n',
    "a.cpp": '#include "a.hpp"\n#include "b.hpp"\nB first;\n',
    "b.cpp": '#include "a.hpp"\nA second;\n',
}


@pytest.fixture
def project(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    unit = tmp_path / "build/Unity/unit.cxx"
    unit.parent.mkdir(parents=True)
    unit.write_text(f'#include "{tmp_path}/a.cpp"\n#include "{tmp_path}/b.cpp"\n')
    commands = [{"file": str(unit), "command": f"c++ -std=c++20 -o unit.o -c {unit}"}]
    (tmp_path / "build/compile_commands.json").write_text(json.dumps(commands))
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    shutil.copytree(ROOT / "tools", tmp_path / "tools")
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    (tmp_path / ".gitignore").write_text("tools\n")
    return tmp_path


def check(project: Path, name: str) -> subprocess.CompletedProcess[str]:
    call = [sys.executable, project / "tools/check_units.py", name]
    return subprocess.run(call, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("file", ["b.hpp", "b.cpp"])
def test_a_missing_include_is_found(project: Path, file: str) -> None:
    assert check(project, "alone").returncode == 0
    (project / file).write_text(FILES[file].replace('#include "a.hpp"\n', ""))
    subprocess.run(["c++", "-fsyntax-only", project / "build/Unity/unit.cxx"], check=True)
    result = check(project, "alone")
    assert result.returncode == 1
    assert f"{file} does not compile by itself" in result.stdout


def test_precompiled_headers_hide_no_missing_include(project: Path) -> None:
    (project / "a.hpp").write_text(FILES["a.hpp"] + "#include <cstddef>\nstd::vector<A> many();\n")
    for source in "a.cpp", "b.cpp":
        (project / source).write_text(FILES[source] + "#include <vector>\n")
    assert "a.cpp does not compile by itself" in check(project, "alone").stdout


@pytest.mark.skipif(not shutil.which("clang-tidy"), reason="make lint installs clang-tidy")
def test_clang_tidy_runs_again_when_a_header_changes(project: Path) -> None:
    (project / ".clang-tidy").write_text(
        "Checks: modernize-use-nullptr\nWarningsAsErrors: '*'\nHeaderFilterRegex: '.*'\n"
    )
    assert check(project, "tidy").returncode == 0
    (project / "b.hpp").write_text(FILES["b.hpp"] + "inline int* none = 0;\n")
    for _ in range(2):
        assert "modernize-use-nullptr" in check(project, "tidy").stdout
