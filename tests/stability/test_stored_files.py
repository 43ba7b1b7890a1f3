"""Files that released versions wrote. Never edit or regenerate them; add a folder for a new format.

The stored study and cache entry are beside the pipelines' tests, in tests/pipelines/format-1/.
"""

import json
from pathlib import Path

import pytest

import dlbp
from dlbp_schemas import to_json

STORED = Path(__file__).with_name("format-1")


def holds(present, stored):
    """Everything stored is still there; later releases may have added keys."""
    if isinstance(stored, dict):
        return all(key in present and holds(present[key], stored[key]) for key in stored)
    if isinstance(stored, list):
        return len(present) == len(stored) and all(map(holds, present, stored))
    return present == stored


@pytest.mark.parametrize("name", ["and-or.json", "and-or.yaml", "and-or.xlsx", "precedence.json"])
def test_a_stored_instance_opens_whole(name):
    stored = json.loads((STORED / name).with_suffix(".json").read_text())
    assert holds(json.loads(to_json(dlbp.read(STORED / name))), stored)


@pytest.mark.parametrize("name", ["result.json", "infeasible.json"])
def test_a_stored_result_opens_whole_and_can_be_reported(name):
    result = dlbp.read_result(STORED / name)
    assert holds(json.loads(to_json(result)), json.loads((STORED / name).read_text()))
    assert "torch" in dlbp.render_report(result)


@pytest.mark.parametrize("name", ["result.json", "plan.csv", "plan.xlsx"])
def test_a_stored_design_earns_what_it_did(name):
    assert dlbp.evaluate(dlbp.read(STORED / "and-or.json"), STORED / name).profit == pytest.approx(
        1.01
    )


@pytest.mark.parametrize(
    ("read", "name"),
    [
        (dlbp.read, "and-or.json"),
        (dlbp.read_result, "result.json"),
        (dlbp.read_design, "result.json"),
    ],
)
def test_a_newer_format_says_so_and_nothing_else(save, read, name):
    newer = json.loads((STORED / name).read_text()) | {"format": 2, "zones": []}
    with pytest.raises(dlbp.InputError, match=r"format 2, which is newer.*upgrade dlbp") as raised:
        read(save(newer))
    assert len(raised.value.faults) == 1
