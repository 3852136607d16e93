"""The packages give the release's results. See tests/pinned/README.md."""

import pins
import pytest


@pytest.mark.parametrize("front_end", ["python", "r"])
def test_released_calls_keep_their_results(front_end: str) -> None:
    assert pins.listed_calls(front_end) == list(pins.expected(front_end))
    assert list(pins.compare(front_end, "")) == []
