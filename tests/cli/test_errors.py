import pytest

GOOD = "y,age,s\n1,2,1\n2,1,1\n4,5,1\n3,3,1\n"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--response is missing"),
        ("--response y --keep aeg", "Did you mean 'age'?"),
        ("--response weight", "It has: y, age, s"),
        ("--response y --sigma 0", "--sigma is 0, but must be positive"),
        ("--response y --sigma -1", "--sigma is -1"),
        ("--response y --sigma abc", "must be a number"),
        ("--response y --sigma 1 --sigma-column s", "Give one"),
        ("--response y --fraction 1", "--fraction is 1, but must be strictly between 0 and 1"),
        ("--response y --level 95", "--level is 95"),
        ("--response y --seed -1", "--seed is '-1'"),
        ("--response y --seed 9007199254740992", "below 2^53"),
        ("--response y --select ridge", "lasso, lasso-min, forward"),
        ("--response y --format xml", "table, csv, json"),
        ("--response y --predictors y", "cannot explain itself"),
        ("--response y --sigma-column y", "part of its law"),
        ("--response y --keep age --exclude age", "both name 'age'"),
        ("--response y --output data.csv", "would overwrite the input"),
        ("--response y --nonsense", "--nonsense"),
    ],
)
def test_a_bad_call_exits_with_2(fission, flags, words):
    assert words in fission.refusal("regress", fission.write(GOOD), *flags.split(), status=2)
    assert (fission.folder / "data.csv").read_text() == GOOD


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "data.csv is empty"),
        ("y,x\n", "a header but no rows"),
        ("1,2\n3,4\n", "Add a header line"),
        ("y,x\n1,2\n\ntall,3\n", "data.csv, row 2 (line 4), column 'y': 'tall' is not a number"),
        ("y,x\n1,2\n2,3\n4,oops\n", "row 3 (line 4), column 'x': 'oops' is not a number"),
        ("y,x\n1,2%\n2,3%\n4,5%\n", "'2%' is not a number"),
        ("y,x\n1,NA\n2,3\n4,Inf\n5,1\n", "row 3 (line 4), column 'x': the value is inf"),
        ("y,x\n1,2\n1e999,3\n4,5\n", "row 2 (line 3), column 'y': the value is inf"),
        ("y,x\n1,2\n2\n4,5\n", "line 3: found 1 field, but the header has 2"),
        ("y,x\n1,2\n2,3,4\n4,5\n", "line 3: found 3 fields"),
        ("y\n1,5\n2,5\n4,5\n", "line 2: found 2 fields"),
        ('y,x\n1,2\n2,"3\n4,5\n', "line 3: a quote is not closed"),
        ("y,x,x\n1,2,3\n2,3,1\n4,5,1\n", "two columns are named 'x'"),
        ("y,x\n1,\n,2\n", "every row has a missing value"),
        ("y;x\n1,234;1\n2,500;2\n", "--decimal comma"),
        ("name,y\na,1\nb,2\nTotal,3\n", "looks like a sum"),
        ("y,x\n1,1\n2,2\n", "at least 3 rows"),
        (b"y,x\n1,\x00\x01\n", "binary data"),
        (b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x4b", "damaged or cut short"),
    ],
)
def test_bad_data_exits_with_1(fission, content, words):
    assert words in fission.refusal(
        "regress", fission.write(content), "--response", "y", "--sigma", 1
    )


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (
            "1,2,0,0\n2,1,0,0\n0,0,1,0\n0,0,0,1\n",
            "cov.csv, row 2: the matrix is not positive definite",
        ),
        (
            "1,0,0,0\n.5,1,0,0\n0,0,1,0\n0,0,0,1\n",
            "row 1, column 2: the matrix must be finite and sym",
        ),
        ("1,0\n0,1\n", "cov.csv has 2 rows, but data.csv has 4"),
        ("1,0\n0,x\n", "row 2 (line 2), column 2: 'x' is not a number"),
        ("1,0,0\n0,1,0\n", "a square matrix of 2 rows needs 2"),
    ],
)
def test_a_bad_covariance(fission, matrix, words):
    flags = ("--response", "y", "--covariance", fission.write(matrix, "cov.csv"))
    assert words in fission.refusal("regress", fission.write(GOOD), *flags)


def test_files_that_cannot_be_read_or_written(fission):
    assert "cannot open absent.csv" in fission.refusal("regress", "absent.csv", "--response", "y")
    call = ("regress", fission.write(GOOD), "--response", "y", "--output")
    assert "cannot write no/such.txt" in fission.refusal(*call, "no/such.txt")
    assert "No space left" in fission.refusal(*call, "/dev/full")


def test_a_bad_sigma_names_its_row(fission):
    table = fission.table(y=[1, "", 2, 3], s=[1, 1, 0, 1])
    error = fission.refusal("regress", table, "--response", "y", "--sigma-column", "s")
    assert "row 3 (line 4), column 's': the value is 0, but must be positive" in error
