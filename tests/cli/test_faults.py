"""Limits, closed pipes, full disks and Ctrl-C."""

import gzip
import os
import resource
import signal
import subprocess
import time

import pytest

REGRESS = ["regress", "examples/diabetes.csv", "--response", "progression"]
THIN = ["thin", "--out", "folds"]


def message_and_peak_megabytes(fission, *arguments, expected_status=1):
    child = subprocess.Popen(
        [fission.path, *arguments], cwd=fission.folder, stderr=subprocess.PIPE, text=True
    )
    message = child.stderr.read()
    _, status, usage = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) == expected_status, message
    return message, usage.ru_maxrss / 1e3


@pytest.mark.parametrize("call", [["regress", "--response", "y"], THIN])
def test_an_endless_line_is_refused_early(fission, call):
    bomb = fission.write(gzip.compress(b"a" * 2**24) * 200, "bomb.csv.gz")
    message, megabytes = message_and_peak_megabytes(fission, *call, bomb)
    assert "a line of over 64 MB" in message
    assert megabytes < 3200 / 4


@pytest.mark.parametrize("call", [["regress", "--response", "y"], THIN])
def test_too_many_columns_are_refused(fission, call):
    table = fission.write("y," * 1_100_000 + "\n" + "1," * 1_100_000 + "\n")
    assert "over 1000000 fields" in fission.refusal(*call, table, "--delimiter", "comma")


@pytest.mark.parametrize(
    ("call", "status", "words"),
    [
        (["regress", "--select=top:2"], 0, ""),
        (["regress", "--sigma-estimator=full-model"], 2, "40000 rows of 51974 columns"),
        (["regress", "--whole-terms", "--sigma=1"], 2, "40000 rows of 51974 columns"),
        (["simulate", "plan", "--effect=f0=1"], 1, "40000 rows of 51974 terms"),
    ],
)
def test_factors_never_fill_the_memory(fission, call, status, words):
    levels = [f"level{k % 2000}" for k in range(40_000)]
    table = fission.table(y=range(40_000), **{f"f{k}": levels for k in range(26)})
    message, megabytes = message_and_peak_megabytes(
        fission, *call, table, "--response=y", expected_status=status
    )
    assert words in message
    assert megabytes < 16_000 / 10


def test_a_huge_file_is_refused_unread(fission):
    with (fission.folder / "huge.csv").open("w") as file:
        file.truncate(17 << 30)
    assert "over 16 GB" in fission.refusal("regress", "huge.csv", "--response", "y")


@pytest.mark.parametrize("call", [REGRESS, [*THIN, "examples/counts.csv"], ["simulate"]])
def test_a_closed_pipe_ends_quietly(fission, call):
    reader, writer = os.pipe()
    os.close(reader)
    child = subprocess.run(
        [fission.path, *call, "--quiet"],
        cwd=fission.folder,
        stdout=writer,
        stderr=subprocess.PIPE,
        check=False,
    )
    os.close(writer)
    assert (child.returncode, child.stderr) == (-signal.SIGPIPE, b"")
    assert not list(fission.folder.glob("*.part"))


def test_a_full_disk_keeps_the_old_result(fission):
    old = fission.write("old", "out.html")
    result = fission.run(
        *REGRESS,
        "--report",
        old,
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert "cannot write out.html" in result.stderr
    assert {file.name: file.read_text() for file in fission.folder.glob("*out*")} == {old: "old"}


@pytest.mark.parametrize("call", [[*THIN, "-"], ["simulate", "all", "--output", "folds"]])
def test_ctrl_c_leaves_nothing_behind(fission, call):
    with subprocess.Popen(
        [fission.path, *call],
        cwd=fission.folder,
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        time.sleep(0.3)
        child.send_signal(signal.SIGINT)
        assert child.wait(60) == -signal.SIGINT
    assert [file.name for file in fission.folder.iterdir()] == ["examples"]


def test_ctrl_c_during_thinning_removes_the_draft(fission):
    fission.write("gene" + ",c" * 100 + "\n" + ("g" + ",7" * 100 + "\n") * 200_000)
    with subprocess.Popen(
        [fission.path, *THIN, "data.csv", "--folds", "50"],
        cwd=fission.folder,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        while not list(fission.folder.glob(".folds*")) and child.poll() is None:
            time.sleep(0.005)
        child.send_signal(signal.SIGINT)
        assert child.wait(60) == -signal.SIGINT
    assert {file.name for file in fission.folder.iterdir()} == {"examples", "data.csv"}
