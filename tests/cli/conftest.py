import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


def column(result, name):
    return np.array([row[name] for row in result["rows"]])


class Program:
    """Runs the built program in a scratch folder."""

    def __init__(self, folder):
        self.folder = folder
        self.path = os.environ.get("FISSION", ROOT / "build/bin/fission")

    def write(self, content, name="data.csv"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def table(self, name="data.csv", **columns):
        rows = [columns, *zip(*columns.values(), strict=True)]
        return self.write("".join(",".join(map(str, row)) + "\n" for row in rows), name)

    def run(self, *arguments, status=0, **options):
        result = subprocess.run(
            [self.path, *map(str, arguments)],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
            check=False,
            **options,
        )
        assert result.returncode == status, result.stderr
        return result

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--format", "json", **options).stdout)

    def refusal(self, *arguments, status=1):
        result = self.run(*arguments, status=status)
        assert result.stdout == ""
        assert result.stderr.splitlines()[-1].startswith("fission: error: ")
        return result.stderr


@pytest.fixture
def public_data():
    if "FISSION_DATA" not in os.environ:
        pytest.skip("FISSION_DATA is not set")
    return Path(os.environ["FISSION_DATA"])


@pytest.fixture
def fission(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return Program(tmp_path)
