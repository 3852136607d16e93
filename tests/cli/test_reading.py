import gzip

import pytest

CLEAN = """y,größe,site
1.5,1200.25,north
-2.25,3,south
4,5.5,north
3.75,NA,south
0.5,7,south
8,2,north
"""
LINES = CLEAN.splitlines()
CALL = ("--response", "y", "--sigma", 1, "--seed", 1, "--select", "top:2")


def numbered(header):
    return "\n".join([header] + [f'"{i}",{line}' for i, line in enumerate(LINES[1:], 1)])


VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "aligned": "\n".join("".join(f"{c:>10}" for c in line.split(",")) for line in LINES),
    "padded": CLEAN.replace(",", " , "),
    "quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in LINES),
    "thousands": CLEAN.replace("1200.25", '"1,200.25"'),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "title": "Survey of 2020, final\n\n" + CLEAN,
    "spreadsheet title": "Survey,,\n" + CLEAN,
    "comments": "# made by a script\n# on Monday, at noon, by me\n" + CLEAN,
    "other missing": CLEAN.replace("NA", "."),
    "name in capitals": CLEAN.replace("y,", " Y ,"),
    "write.csv": numbered('"",' + LINES[0]),
    "write.table": numbered(LINES[0]),
    "identifier": numbered("patient_id," + LINES[0]),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_file_saved_another_way_gives_the_same_result(fission, name):
    expected = fission.json("regress", fission.write(CLEAN), *CALL)
    assert (expected["n"], expected["selected"]) == (5, ["größe", "site=south"])
    assert fission.json("regress", fission.write(VARIANTS[name]), *CALL)["rows"] == expected["rows"]


def test_standard_input_and_the_flags_that_settle_doubt(fission):
    expected = fission.json("regress", fission.write(CLEAN), *CALL)["rows"]
    assert fission.json("regress", "-", *CALL, input=CLEAN)["rows"] == expected
    coded = fission.write(CLEAN.replace("NA", "-999").encode("mac_roman"))
    flags = ("--missing=-999", "--encoding", "macintosh")
    assert fission.json("regress", coded, *CALL, *flags)["rows"] == expected


@pytest.mark.parametrize(("mark", "mean"), [("comma", 1.5), ("point", 1500)])
def test_the_decimal_flag_decides_what_a_comma_means(fission, mark, mean):
    table = fission.write("y;x\n1,000;1\n1,500;1\n2,000;1\n")
    result = fission.json("regress", table, "--response", "y", "--sigma", 1e-9, "--decimal", mark)
    assert result["rows"][0]["estimate"] == pytest.approx(mean)


@pytest.mark.parametrize("header", [",0,1,2", '"","V1","V2","V3"', "a,b,c"])
def test_a_covariance_may_have_names(fission, header):
    rows = ["2,1,0", "1,2,1", "0,1,2"]
    call = ("regress", fission.table(y=[1, 4, 2]), "--response", "y", "--seed", 1, "--covariance")
    named = "\n".join([header] + [f"{i},{row}" for i, row in enumerate(rows)])
    expected = fission.json(*call, fission.write("\n".join(rows), "plain.csv"))
    assert fission.json(*call, fission.write(named, "named.csv")) == expected


def test_a_misspelt_level_is_pointed_out(fission):
    result = fission.json("regress", fission.write(CLEAN.replace("2,north", "2,North")), *CALL)
    assert {"similar-levels", "rare-level"} <= set(result["warning_codes"])
