import math

import pytest

import dlbp
from support import table


def broken(instance, design, **keywords):
    return [each.rule for each in dlbp.evaluate(instance, design, **keywords).violations]


def test_torch_by_hand(torch):
    verdict = dlbp.evaluate(dlbp.read(torch), [["open"], ["split"]])
    assert verdict.feasible
    assert verdict.profit == pytest.approx(-0.2 + 0.9 + 1.4 - 0.05 - 2 * 0.4 - 0.24)
    # The second station has 3.75 deviations to spare; the tail is from a printed table.
    assert verdict.reliability == pytest.approx(1 - 8.8417e-5, abs=1e-9)
    assert [station.hazardous for station in verdict.stations] == [True, False]
    assert sum(verdict.weights) == pytest.approx(1)


def test_what_stays_whole_earns_its_revenue_and_an_empty_station_is_paid(torch):
    verdict = dlbp.evaluate(dlbp.read(torch), [["open"], []])
    assert verdict.feasible
    assert verdict.left_whole == ("head",)
    assert verdict.profit == pytest.approx(-0.2 + 0.5 - 2 * 0.4 - 0.24)


def test_far_tails_keep_their_digits():
    instance = table(("a", 0, 1, 0), alpha=1e-23)
    verdict = dlbp.evaluate(instance, [["a"]])
    assert verdict.stations[0].overrun == pytest.approx(7.6198530241605e-24, rel=1e-12)
    for formulation in ("joint", "individual"):
        assert broken(instance, [["a"]], formulation=formulation) == []
        assert broken(instance.with_line(alpha=7e-24), [["a"]], formulation=formulation) == [
            "chance"
        ]


def test_rounding_is_forgiven_and_nothing_more():
    instance = table(("a", 0.1, 0, 1), ("b", 0.2, 0, 1), cycle_time=0.3)
    assert dlbp.evaluate(instance, [["a", "b"]]).reliability == 1
    assert len(dlbp.solve(instance).stations) == 1
    assert "cycle_time" in broken(instance.with_line(cycle_time=0.3 - 1e-9), [["a", "b"]])


def test_every_broken_rule_is_listed():
    pen = dlbp.read("example:pen", disassembly="complete")
    design = [["B3", "B99"], ["B1", "B2", "B1"], ["B12", "B6", "B8"], []]
    assert set(broken(pen, design)) == {
        *("unknown_task", "repeated_task", "precedence", "alternatives"),
        *("complete", "max_stations", "cycle_time", "chance"),
    }


def test_an_empty_design_does_nothing_that_is_required(torch):
    assert broken(dlbp.read(torch), []) == ["first_task", "required"]


def test_after_any_needs_one_and_after_needs_all():
    instance = table(
        ("a", 1, 0, 0),
        ("b", 1, 0, 0),
        ("any", 1, 0, 0, {"after_any": ["a", "b"]}),
        ("all", 1, 0, 0, {"after": ["a", "b"]}),
    )
    assert broken(instance, [["a", "any"], ["b", "all"]]) == []
    assert broken(instance, [["a", "all"], ["b"]]) == ["precedence"]
    assert broken(instance, [["any"], ["a", "b"]]) == ["precedence"]
    order = dlbp.evaluate(instance, [["all", "any", "b", "a"]]).stations[0].tasks
    assert order == ("b", "any", "a", "all")


# Two stations, each with the safety factor q, at alpha = 0.1 and M = 3. From normal tables.
@pytest.mark.parametrize(
    ("formulation", "weights", "least"),
    [
        ("individual", None, 1.28155),
        ("joint", None, 1.63222),
        ("joint-equal", None, 1.81828),
        ("bonferroni", None, 1.83391),
        ("bonferroni", [0.25, 0.5, 0.25], 1.95996),
        ("joint", [0.25, 0.5, 0.25], 1.94320),
        ("robust", None, 1 / math.sqrt(0.9**-0.5 - 1)),
    ],
)
def test_each_rule_turns_at_its_textbook_factor(formulation, weights, least):
    for margin, expected in ((1e-4, True), (-1e-4, False)):
        mean = 10 - least - margin
        instance = table(("a", mean, 1, 0), ("b", mean, 1, 0), max_stations=3)
        verdict = dlbp.evaluate(instance, [["a"], ["b"]], formulation, weights=weights)
        assert verdict.feasible is expected


@pytest.mark.parametrize(
    ("formulation", "weights", "line", "expected"),
    [
        ("joint", [0.5, 0.4], {}, "must sum to 1"),
        ("joint", [1.5, -0.5], {}, "above 0"),
        ("joint", [0.5, 0.5], {"max_stations": 3}, "2 weights.*max_stations is 3"),
        ("robust", [1.0], {}, "takes no weights"),
        ("joint-equal", None, {}, "--max-stations"),
        ("jiont", None, {}, "did you mean 'joint'"),
    ],
)
def test_wrong_formulation_settings(formulation, weights, line, expected):
    with pytest.raises(dlbp.InputError, match=expected):
        dlbp.solve(table(("a", 1, 0, 0), **line), formulation, weights=weights)
