"""The program gives the release's results, and the comparison notices when it does not."""

import copy
import json
from collections.abc import Callable
from typing import Any

import pins
import pytest

PINNED = pins.expected("program")
RESULT: dict[str, Any] = {
    "seed": 123456789012,
    "selected": ["a", "b"],
    "carved": False,
    "long": [k / 7 for k in range(1000)],
    "version": "0.2.0",
    "warnings": ["Some words."],
    "warning_codes": ["factor"],
    "rows": [{"estimate": 250.0, "p_value": 0.5}, {"estimate": 0.02, "p_value": 1e-30}],
}
Edit = Callable[[dict[str, Any]], object]


@pytest.fixture(scope="module")
def results(request: pytest.FixtureRequest) -> dict[str, pins.Fields]:
    """Runs together the calls that pytest has selected."""
    chosen = [item for item in request.session.items if "results" in item.fixturenames]
    return pins.run("program", [item.callspec.params["call"] for item in chosen])


@pytest.mark.parametrize("call", PINNED)
def test_a_released_call_keeps_its_result(call: str, results: dict[str, pins.Fields]) -> None:
    if moved := pins.differences(PINNED[call], results[call]):
        pytest.fail("\n".join(moved), pytrace=False)


def test_every_listed_call_is_stored() -> None:
    assert pins.listed_calls("program") == list(PINNED)


def test_every_correction_has_a_reason() -> None:
    assert all(json.loads(file.read_text())["reason"] for file in pins.corrections())


def differences_after(edit: Edit) -> list[str]:
    edited = copy.deepcopy(RESULT)
    edit(edited)
    return pins.differences(pins.flatten(RESULT), pins.flatten(edited))


def move_to_end(record: dict[str, Any], *names: str) -> None:
    record.update({name: record.pop(name) for name in names})


@pytest.mark.parametrize(
    "edit",
    [
        lambda result: result["rows"][1].update(estimate=0.02 * (1 + 1e-6)),
        lambda result: result["rows"][1].update(estimate=None),
        lambda result: result["rows"][1].update(p_value=1.001e-30),
        lambda result: result["rows"].pop(),
        lambda result: result["long"].insert(501, result["long"].pop(501) + 0.01),
        lambda result: result["selected"].reverse(),
        lambda result: result["warning_codes"].append("new-note"),
        lambda result: result.update(seed=123456789013),
        lambda result: result.update(carved=0),
        lambda result: result.update(error="refused"),
        lambda result: result.pop("warnings"),
        lambda result: move_to_end(result, "selected"),
        lambda result: [move_to_end(row, "estimate") for row in result["rows"]],
        lambda result: (result.update(new=1), move_to_end(result, "long")),
    ],
)
def test_a_change_is_noticed(edit: Edit) -> None:
    assert differences_after(edit)


@pytest.mark.parametrize(
    "edit",
    [
        lambda result: result["rows"][1].update(estimate=0.02 * (1 + 1e-8)),
        lambda result: result.update(warnings=["Other words."]),
        lambda result: [row.update(new=1) for row in result["rows"]],
        lambda result: (
            result.update(new=1),
            move_to_end(result, "version", "warnings", "warning_codes", "rows"),
        ),
    ],
)
def test_rounding_wording_and_later_fields_are_allowed(edit: Edit) -> None:
    assert not differences_after(edit)
