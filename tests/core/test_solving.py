import pytest

import dlbp
from dlbp.plugin import Answer, Backend
from support import table


class Scripted(Backend):
    name = "scripted"

    def __init__(self, answer):
        self.answer = answer

    def solve(self, problem, run):
        return self.answer


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        (Answer([[0], [1]], 1.01), "optimal"),
        (Answer([[0], [1]], 1.02), "feasible"),
        (Answer([[0], [1]]), "feasible"),
        (Answer(None, 5.0), "no_solution"),
    ],
)
def test_the_status_comes_from_profit_and_bound(torch, register, answer, status):
    register(Scripted(answer))
    assert dlbp.solve(dlbp.read(torch), backend="scripted").status == status


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (Answer([[0, 1]], 9.0), "breaks a rule: station 1"),
        (Answer([[-1]], 9.0), "does not exist"),
        (Answer([[0], [1]], 0.5), "but a valid design earns 1.01"),
        (Answer([[0]], float("nan")), "bound nan"),
        (Answer([[0]], infeasible=True), "but one does"),
        (None, "not an Answer"),
    ],
)
def test_a_wrong_answer_reaches_nobody(torch, register, answer, expected):
    register(Scripted(answer))
    with pytest.raises(dlbp.BackendError, match=f"'scripted'.*{expected}"):
        dlbp.solve(dlbp.read(torch), backend="scripted")


def test_the_result_is_no_worse_than_the_start(torch, register):
    register(Scripted(Answer([[0]])))
    result = dlbp.solve(dlbp.read(torch), backend="scripted", start=[["open"], ["split"]])
    assert result.profit == pytest.approx(1.01)


def test_a_start_that_breaks_a_rule_is_set_aside(torch):
    result = dlbp.solve(dlbp.read(torch), start=[["open", "split"]])
    assert result.status == "optimal"
    assert "starting design was not used" in result.notes[0]


def test_individual_says_when_the_line_falls_short():
    result = dlbp.solve(table(("a", 8.6, 1, 9), ("b", 8.6, 1, 9)), "individual")
    assert result.reliability == pytest.approx(0.91924**2, abs=1e-4)
    assert "below 1 - alpha" in result.notes[0]


@pytest.mark.parametrize(
    ("rows", "line", "expected"),
    [
        ([("T4", 9, 1, 0)], {}, "task 'T4' alone needs 10.2816 of a 10 cycle"),
        ([("a", 1, 0, 0), ("b", 11, 0, 0)], {"disassembly": "complete"}, "task 'b' alone needs 11"),
        (
            [("a", 8, 0, 0), ("b", 8, 0, 0)],
            {"disassembly": "complete", "max_stations": 1},
            "take 16 on average, and max_stations 1 gives only 10",
        ),
        (
            [(name, 6, 0, 0) for name in "abc"],
            {"disassembly": "complete", "max_stations": 2},
            "fits a 10 cycle with max_stations 2",
        ),
        (
            [("a", 8.6, 1, 0), ("b", 8.6, 1, 0)],
            {"disassembly": "complete"},
            "even with a station each, the tasks that must be done take 1.6 times the risk",
        ),
    ],
)
def test_an_infeasible_instance_says_why(rows, line, expected):
    result = dlbp.solve(table(*rows, **line))
    assert (result.status, result.profit, result.bound) == ("infeasible", None, None)
    assert expected in result.reason


def test_a_required_part_out_of_reach_is_named(torch):
    torch["parts"][2]["required"] = True
    reason = dlbp.solve(dlbp.read(torch, cycle_time=28)).reason
    assert "task 'split' alone" in reason and "required part 'led'" in reason
    torch["parts"].append({"id": "spring", "required": True})
    assert "no task releases the required part 'spring'" in dlbp.solve(dlbp.read(torch)).reason


def test_a_result_is_read_back_whole(tmp_path):
    result = dlbp.solve(dlbp.read("example:pen"), weights=[0.5, 0.25, 0.25])
    dlbp.write(result, tmp_path / "result.json")
    assert dlbp.read_result(tmp_path / "result.json").model_dump() == result.model_dump()
