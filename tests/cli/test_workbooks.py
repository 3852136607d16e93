"""Sheets as people lay them out, and workbooks as other programs write them."""

import datetime
import zipfile

import numpy as np
import pytest
import xlsxwriter

RNG = np.random.default_rng(4)
X = RNG.uniform(1, 20, 20).round(2)
Y = (2 * X + RNG.normal(size=20)).round(2)
CALL = ("--response", "y", "--seed", 1, "--sigma", 1)


def save(fission, change=lambda sheet: None, top=0):
    with xlsxwriter.Workbook(fission.folder / "data.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(top, 0, ["x", *X])
        sheet.write_column(top, 1, ["y", *Y])
        change(sheet)
    return "data.xlsx"


def assert_clean(fission, book, codes, *flags):
    result = fission.json("regress", book, *CALL, *flags)
    assert result["rows"] == fission.json("regress", fission.table(x=X, y=Y), *CALL)["rows"]
    assert result["warning_codes"] == codes


def test_a_delimiter_is_noted_as_ignored(fission):
    book = save(fission, lambda sheet: None)
    assert_clean(fission, book, ["ignored-option"], "--delimiter", "tab")


def test_an_autosum(fission):
    def add_sums(sheet):
        sheet.write_formula("A22", "=SUM(A2:A21)", None, X.sum())
        sheet.write_formula("B22", "=SUM(B2:B21)", None, Y.sum())

    book = save(fission, add_sums)
    assert "line 22" in fission.refusal("regress", book, *CALL)
    assert_clean(fission, book, ["totals-dropped"], "--totals", "drop")


@pytest.mark.parametrize(("cell", "value"), [("E3", "checked"), ("XFD5", "x"), ("D9", 7)])
def test_a_stray_cell(fission, cell, value):
    assert_clean(fission, save(fission, lambda sheet: sheet.write(cell, value)), ["stray-cells"])


def test_merged_headings_and_titles(fission):
    def add_headings(sheet):
        sheet.merge_range("A1:F1", "A long title")
        sheet.write_row("A2", ["Measured", "Measured"])

    assert_clean(fission, save(fission, add_headings, top=2), ["title-skipped", "extra-header"])


def test_cells_merged_downwards_are_filled(fission):
    def add_groups(sheet):
        sheet.write("C1", "group")
        for k in range(10):
            sheet.merge_range(2 * k + 1, 2, 2 * k + 2, 2, "ab"[k % 2])

    result = fission.json("regress", save(fission, add_groups), *CALL, "--keep", "group")
    table = fission.table(x=X, y=Y, group=list("aabb") * 5)
    assert result["rows"] == fission.json("regress", table, *CALL, "--keep", "group")["rows"]


def test_hidden_rows_are_read_and_noted(fission):
    book = save(fission, lambda sheet: sheet.set_row(4, options={"hidden": True}))
    assert_clean(fission, book, ["hidden-rows"])


@pytest.mark.parametrize(("typed", "name"), [("a\r\nb", "a b"), ("a_x000D_b", "a_x000D_b")])
def test_escapes_in_text(fission, typed, name):
    book = save(fission, lambda sheet: sheet.write("A1", typed))
    assert fission.json("regress", book, *CALL)["selected"] == [name]


def test_parts_are_found_by_their_links(fission):
    with (
        zipfile.ZipFile(fission.folder / save(fission)) as usual,
        zipfile.ZipFile(fission.folder / "moved.xlsx", "w") as moved,
    ):
        for name in usual.namelist():
            text = usual.read(name).decode().replace('"xl/', '"/book/')
            text = text.replace('"sharedStrings.xml', '"../words.xml')
            place = name.replace("xl/sharedStrings", "words").replace("xl/", "book/")
            moved.writestr(place, text)
    assert_clean(fission, "moved.xlsx", [])


def test_dates_around_the_day_that_1900_lacks(fission):
    days = [datetime.date(1900, 2, 24) + datetime.timedelta(k) for k in range(10)]
    with xlsxwriter.Workbook(
        fission.folder / "data.xlsx", {"default_date_format": "d/m/y"}
    ) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["x", *days])
        sheet.write_column("B1", ["y", *Y[:10]])
    rows = fission.json("trend", "data.xlsx", "--x", "x", *CALL)["rows"]
    assert [row["x"] for row in rows] == [str(day) for day in days]
