"""A test that is renamed must not leave its mark behind in long-tests.txt."""

import os
import subprocess
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parents[1]
LINES = (TESTS / "long-tests.txt").read_text().splitlines()


@pytest.mark.parametrize("name", [line for line in LINES if line and not line.startswith("#")])
def test_each_long_test_exists(name: str) -> None:
    if not list(TESTS.glob(name.replace(".", "/") + ".*")):
        program = os.environ.get("FISSION_TESTS", TESTS.parent / "build/bin/core_tests")
        listed = subprocess.check_output([program, "--gtest_list_tests", f"--gtest_filter={name}"])
        assert b"\n  " in listed
