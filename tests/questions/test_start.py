import json

import pytest

import dlbp
from dlbp.testing import random_instance
from support import hard_document, table


def test_the_changes_turn_the_start_into_the_result():
    changed = 0
    for instance in map(random_instance, range(160)):
        today = dlbp.solve(instance, "robust")
        if today.profit is None:
            continue
        result = dlbp.solve(instance, start=today)
        assert result.start.feasible and result.start.gain == result.profit - today.profit >= 0
        places = {task: at for at, s in enumerate(today.stations, 1) for task in s.tasks}
        for change in result.start.changes:
            assert places.pop(change.task, None) == change.before
            places |= {change.task: change.after} if change.after else {}
        assert places == {task: at for at, s in enumerate(result.stations, 1) for task in s.tasks}
        changed += bool(result.start.changes)
    assert changed > 10


def test_with_no_time_it_returns_nothing_worse():
    instance = dlbp.read(hard_document())
    result = dlbp.solve(instance, start=[["t1", "t2"], ["t3"]], time_limit=0)
    assert result.profit >= result.start.profit


def test_a_line_that_is_already_best_is_left_alone():
    result = dlbp.solve(
        table(("a", 6, 1, 5), ("b", 6, 1, 5)), weights=[0.5, 0.5], start=[["b"], ["a"]]
    )
    assert (result.start.gain, result.start.changes) == (0, ())
    assert "keep the line as it is" in result._repr_html_()


def test_a_start_that_breaks_a_rule_is_not_promised():
    result = dlbp.solve(table(("a", 5, 1, 5), ("b", 5, 1, 5)), start=[["a", "b"]])
    assert (result.start.feasible, result.start.reliability) == (False, 0.5)
    assert result.start.gain == pytest.approx(-1)
    page = dlbp.render_report(result)
    assert "breaks 1 rule" in page and "gives up 1.00 per product" in page


def test_the_command(cli, save, tmp_path):
    today = save([["B1", "B3"], ["B7"], ["B10"]], "today.json")
    shown = cli("solve", "example:pen", "--start", today, "--out", "new.json").stdout
    assert "gains 1,052.38 per product" in shown and "Add at station 2: B12" in shown
    start = json.loads((tmp_path / "new.json").read_text())["start"]
    assert {"task": "B12", "before": None, "after": 2} in start["changes"]
    assert dlbp.read_result(tmp_path / "new.json").start.gain == pytest.approx(1052.38)
    assert "overwritten" in cli("solve", "example:pen", "--start", today, "--out", today).stderr
