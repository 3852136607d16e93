import re
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np

HOSTILE = "<script>alert('x')</script>&"


class Report(HTMLParser):
    """A page's tags, text and saved figures, checked to be self-contained."""

    def __init__(self, fission, *arguments):
        super().__init__()
        self.tags, self.text, self.figures = [], "", []
        fission.run(*arguments, "--report", "page.html")
        self.source = (fission.folder / "page.html").read_text()
        self.feed(self.source)
        assert not {"script", "link", "img", "iframe"} & set(self.tags)
        assert not re.search(r"\b(nan|inf)\b|url\(|@import", self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        for name, value in attributes:
            if name in ("href", "src"):
                assert value.startswith("data:image/svg+xml")
                self.figures.append(ElementTree.fromstring(unquote(value.split(",", 1)[1])))

    def handle_data(self, data):
        self.text += data + "\n"


def test_trend_report_keeps_names_as_text(fission):
    fission.table(**{"t": range(60), HOSTILE: np.random.default_rng(1).normal(size=60).cumsum()})
    report = Report(fission, "trend", "data.csv", "--response", HOSTILE, "--seed", 1)
    assert len(report.figures) == 2
    for words in (HOSTILE, "95% uniform band", "95% pointwise", "knots", "SURE", "projected mean"):
        assert words in report.text


def test_regress_report_has_a_forest_and_a_curve(fission):
    x = np.random.default_rng(2).normal(size=(2, 80))
    fission.table(**{HOSTILE: x[0], "y": 3 * x[0] + x[1]})
    report = Report(fission, "regress", "data.csv", "--response", "y", "--seed", 1)
    assert len(report.figures) == 2
    assert HOSTILE in "".join(report.figures[0].itertext())
    assert "held-out deviance" in report.text


def test_regress_report_with_nothing_selected(fission):
    fission.table(x=[0] * 30, y=np.random.default_rng(3).normal(size=30))
    report = Report(fission, "regress", "data.csv", "--response", "y", "--seed", 1)
    assert "No predictor was selected" in report.text


def test_a_long_series_makes_a_light_page(fission):
    fission.table(y=np.random.default_rng(4).normal(size=100000).round(3))
    report = Report(fission, "trend", "data.csv", "--response", "y", "--sigma", 1, "--seed", 1)
    assert len(report.source) < 1e6


def test_discover_report_has_a_map_and_intervals(fission):
    call = ("discover", "examples/field.csv", "--response", "z", "--sigma", 1, "--seed", 1)
    for covariates in ("east", "east,north"):
        report = Report(
            fission, *call, "--method", "adapt", "--fdr", 0.3, "--covariates", covariates
        )
        assert len(report.figures) == 2
        assert "east" in "".join(report.figures[0].itertext())
        assert "mean effect and its interval" in report.text
