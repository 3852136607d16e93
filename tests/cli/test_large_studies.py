"""Every cell of every study: minutes under the sanitizers, whose preset skips this file."""

import csv
import io
import re
import xml.etree.ElementTree as ET


def test_all_runs_the_thirteen_studies_and_draws_each(fission):
    listed = [row["study"] for row in fission.json("simulate")["rows"]]
    assert len(listed) == 13
    call = ["simulate", "all", "--trials", 1, "--format", "csv", "--report", "all.html"]
    rows = list(csv.DictReader(io.StringIO(fission.run(*call, "--seed", 1).stdout)))
    assert list(dict.fromkeys(row["study"] for row in rows)) == listed
    assert {row["gamma"] for row in rows if row["study"] == "linear"} == {"NA"}
    page = (fission.folder / "all.html").read_text()
    pictures = re.findall(r"<figure>\n(.*?)<figcaption>", page, re.S)
    assert {ET.fromstring(svg)[0].text for svg in pictures} == set(listed)
    assert not re.search(r"\b(nan|inf)\b", "".join(pictures))
