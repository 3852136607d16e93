"""Workbooks, dates and pipes give the clean file's result."""

import datetime
import gzip
import zipfile

import openpyxl
import pandas as pd
import pytest
from conftest import ROOT
from openpyxl.utils.datetime import CALENDAR_MAC_1904

REGRESS = ["--response", "body_mass_g", "--seed", 1]
TREND = ["--x", "day", "--response", "y", "--order", 0, "--seed", 1]
DAYS = [datetime.datetime(2020, 2, 20) + datetime.timedelta(days=3 * k) for k in range(30)]
LEVELS = [k % 3 + 9 * (k > 14) for k in range(30)]


def save(fission, rows, name="data.xlsx", **properties):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for key, value in properties.items():
        setattr(book, key, value)
    book.save(fission.folder / name)
    return name


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
def test_a_workbook_gives_the_csvs_result(fission, engine):
    table = pd.read_csv(ROOT / "examples/penguins.csv")
    with pd.ExcelWriter(fission.folder / "data.xlsx", engine=engine) as book:
        pd.DataFrame().to_excel(book, sheet_name="empty")
        pd.DataFrame(["Penguins, 2007"]).to_excel(
            book, sheet_name="Data", index=False, header=False, startcol=2
        )
        table.to_excel(book, sheet_name="Data", index=False, startrow=3, startcol=2)
        table.head(100).to_excel(book, sheet_name="First", index=False)
    result = fission.json("regress", "data.xlsx", *REGRESS)
    assert result["rows"] == fission.json("regress", "examples/penguins.csv", *REGRESS)["rows"]
    assert "Read the sheet 'Data'" in result["warnings"][0]
    for sheet in ["first", 3]:
        assert fission.json("regress", "data.xlsx", *REGRESS, "--sheet", sheet)["n"] < 100
    assert "empty, Data, First" in fission.refusal(
        "regress", "data.xlsx", *REGRESS, "--sheet", "x", status=2
    )


@pytest.mark.parametrize("properties", [{}, {"epoch": CALENDAR_MAC_1904}])
@pytest.mark.parametrize("hours", [0, 7.5])
def test_a_workbooks_dates(fission, properties, hours):
    times = [day + datetime.timedelta(hours=hours) for day in DAYS]
    clean = fission.table(
        day=[time.isoformat().removesuffix("T00:00:00") for time in times], y=LEVELS
    )
    book = save(fission, [("day", "y"), *zip(times, LEVELS, strict=True)], **properties)
    assert fission.json("trend", book, *TREND) == fission.json("trend", clean, *TREND)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("=A3*2", "cell B4: the formula has no saved value"),
        ("#DIV/0!", "(line 4), column 'y'"),
        ("1,234", "stored as text"),
    ],
)
def test_a_workbooks_bad_cells_are_named(fission, cell, words):
    book = save(fission, [("day", "y"), (1, 0.5), (2, 1.234), (3, cell), (4, 2), (5, 1)])
    assert words in fission.refusal("trend", book, *TREND)


def test_other_archives_are_refused(fission):
    whole = (fission.folder / save(fission, [("day", "y"), (1, 2)])).read_bytes()
    assert "damaged" in fission.refusal("trend", fission.write(whole[:-30], "cut.xlsx"), *TREND)
    with zipfile.ZipFile(fission.folder / "data.zip", "w") as archive:
        archive.writestr("data.csv", "day,y\n1,2\n")
    assert "Unpack it" in fission.refusal("trend", "data.zip", *TREND)


@pytest.mark.parametrize(
    "form",
    [
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%Y",
        "%d %b %Y",
        "%d-%b-%Y",
        '"%B %d, %Y"',
        "%m/%d/%Y %I:%M %p",
    ],
)
def test_dates_as_people_write_them(fission, form):
    clean = fission.json("trend", fission.table(day=[day.date() for day in DAYS], y=LEVELS), *TREND)
    typed = fission.table(day=[day.strftime(form) for day in DAYS], y=LEVELS)
    assert fission.json("trend", typed, *TREND) == clean


def test_an_ambiguous_date_needs_its_order(fission):
    table = fission.table(day=[f"{k:02}/04/2020" for k in range(1, 13)], y=LEVELS[:12])
    assert "--date-order dmy" in fission.refusal("trend", table, *TREND)
    for order, third in [("dmy", "2020-04-03"), ("mdy", "2020-03-04")]:
        assert fission.json("trend", table, *TREND, "--date-order", order)["rows"][2]["x"] == third
    mixed = fission.table(day=["13/04/2020", "04/14/2020", "15/04/2020"], y=[1, 2, 4])
    assert "row 2" in fission.refusal("trend", mixed, *TREND)
    short = fission.table(day=["13/04/20", "14/04/20", "15/04/20"], y=[1, 2, 4])
    assert "four digits" in fission.refusal("trend", short, *TREND)


def test_thin_takes_a_workbook_or_a_pipe(fission):
    text = (ROOT / "examples/counts.csv").read_text()
    pd.read_csv(ROOT / "examples/counts.csv").to_excel(fission.folder / "counts.xlsx", index=False)
    (fission.folder / "counts.gz").write_bytes(gzip.compress(text.encode()))
    fission.run("thin", "examples/counts.csv", "--seed", 1, "--out", "a")
    fission.run("thin", "counts.xlsx", "--seed", 1, "--out", "b")
    with (fission.folder / "counts.gz").open() as packed:
        fission.run("thin", "-", "--seed", 1, "--out", "c", stdin=packed)
    folds = [
        {file.name: file.read_text() for file in (fission.folder / out).iterdir()} for out in "abc"
    ]
    assert folds[0] == folds[1] == folds[2]
    fault = fission.run("thin", "-", "--out", "d", input="gene,a\ng,-1\n", status=1).stderr
    assert "error: standard input, row 1" in fault
