import csv
import json
import pickle

import numpy
import pytest

import dlbp
from dlbp.plugin import Answer, Backend, Formulation, SafetyFactors
from dlbp.testing import brute_force, random_instance
from dlbp_plugins.search._backend import Search, SearchOptions
from support import FORMULATIONS, table


class MeanTimes(Formulation):
    name = "mean-times"

    def rule(self, line, options):
        return SafetyFactors(0)


class Failing(Backend):
    """The real search, until a given solve; from then on it ends as it is told to."""

    name = "failing"
    Options = SearchOptions

    def __init__(self, good_solves, ending):
        self.left, self.ending = good_solves, ending

    def solve(self, problem, run):
        self.left -= 1
        return Search().solve(problem, run) if self.left >= 0 else self.ending


def test_compare_equals_brute_force(register):
    register(MeanTimes())
    for seed in range(40):
        instance = random_instance(seed)
        *ruled, blind = dlbp.compare(instance).results
        assert {each.formulation for each in ruled} >= {*FORMULATIONS, "mean-times"}
        for result in ruled:
            assert result.profit == pytest.approx(brute_force(instance, result.formulation))
        assert blind.profit == pytest.approx(brute_force(instance, "mean-times"))
        if blind.profit is not None:
            assert blind.reliability == dlbp.evaluate(instance, blind).reliability


def test_compare_says_what_it_leaves_out():
    found = dlbp.compare(table(("a", 5, 2, 9), ("b", 5, 2, 9)))
    assert "--max-stations" in found.skipped["joint-equal"]
    assert (found.results[-1].profit, found.results[-1].reliability) == (17, 0.5)
    assert "gains 1.00 per product, but the line keeps its pace only 50.00%" in found._repr_html_()


def test_sweep_of_a_setting_and_of_a_revenue():
    instance = table(("a", 6, 0, 5), ("b", 6, 0, 0.5))
    paces = dlbp.sweep(instance, "cycle_time", numpy.array([5, 6, 12]))
    assert [row["profit"] for row in paces.rows()] == [None, 4.4, pytest.approx(4.3)]
    assert paces.rows()[1]["profit_per_time"] == pytest.approx(4.4 / 6)
    prices = dlbp.sweep(instance, "revenue.of-b", [0.5, 3])
    assert [point.profit for point in prices.points] == [4, 6]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda pen: dlbp.sweep(pen, "cycletime", [1]), "did you mean 'cycle_time'"),
        (lambda pen: dlbp.sweep(pen, "revenue.PZ", [1]), "cannot vary 'revenue.PZ'"),
        (lambda pen: dlbp.sweep(pen, "alpha", [0.1, 0.5]), "alpha: must be below 0.5"),
        (lambda pen: dlbp.sweep(pen, "max_stations", [1.5]), "must be a whole number"),
        (lambda pen: dlbp.sweep(pen, "max_stations", [None]), "must be numbers"),
        (lambda pen: dlbp.sweep(pen, "alpha", []), "at least one value"),
        (lambda pen: dlbp.frontier(pen, 0.2, 0.1), "is above max_alpha"),
        (lambda pen: dlbp.frontier(pen, max_alpha=0.5), "max_alpha: must be below 0.5"),
        (lambda pen: dlbp.frontier(pen, formulation="robust"), "takes no formulation"),
        (lambda pen: dlbp.compare(pen, weights=[1]), "takes no weights"),
        (lambda pen: dlbp.pace(pen, 2), "give --complete"),
        (lambda pen: dlbp.pace(pen.with_line(max_stations=None)), "give --stations"),
        (lambda pen: dlbp.compare(pen).save("table.doc"), "known endings"),
    ],
)
def test_bad_questions(ask, message):
    with pytest.raises(dlbp.InputError, match=message):
        ask(dlbp.read("example:pen"))


def one_of_four():
    """Room for one task, and the longer a task is the more it earns."""
    return table(*[(f"t{at}", 6 + at, 1, 5 + at) for at in range(4)], max_stations=1)


def test_a_point_is_unproved_until_the_solve_after_it_is(register):
    register(Failing(2, Answer(reason="the time limit was reached")))
    cut = dlbp.frontier(one_of_four(), backend="failing")
    assert (cut.exact, cut.proved) == (False, (True, False))
    assert [point.profit for point in cut.points] == [7, 6]
    assert "not proved: the time limit was reached" in cut._repr_html_()


@pytest.mark.parametrize(
    ("ask", "kept"),
    [
        (dlbp.compare, lambda found: len(found.results) == 2),
        (dlbp.frontier, lambda found: len(found.points) == 2 and not found.exact),
        (dlbp.pace, lambda found: found.status == "feasible" and found.cycle_time > 30),
        (
            lambda *given, **more: dlbp.sweep(*given, "cycle_time", [40, 50, 60], **more),
            lambda found: found.values == (40, 50),
        ),
    ],
)
def test_ctrl_c_keeps_what_was_found(register, ask, kept):
    register(Failing(2, Answer(interrupted=True)))
    instance = one_of_four()
    if ask is dlbp.pace:
        instance = instance.with_line(disassembly="complete")
    with pytest.raises(dlbp.Interrupted) as stop:
        ask(instance, backend="failing")
    assert stop.value.result.interrupted and kept(stop.value.result)


def test_csv_keeps_text_as_text(tmp_path):
    instance = table(("=1+1", 5, 1, 0.5), ("Öl", 5, 1, 0), disassembly="complete")
    dlbp.pace(instance, 2).save(tmp_path / "pace.csv")
    dlbp.compare(instance).save(tmp_path / "compare.csv")
    pace, compare = (
        list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))
        for name in ("pace.csv", "compare.csv")
    )
    assert {row["tasks"] for row in pace} == {"'=1+1", "Öl"}
    assert float(compare[0]["profit"]) == -1.5


@pytest.mark.parametrize(
    ("price", "swept", "paced"), [({}, [-2, -1], -2), ({"station_cost": 0.1}, [-2, -2], -1.4)]
)
def test_only_a_given_station_cost_grows_with_the_cycle_time(price, swept, paced):
    rows = [{"task": "A", "mean": 6, "std": 0}, {"task": "B", "mean": 7, "std": 0}]
    instance = dlbp.read(rows, cycle_time=10, disassembly="complete", **price)
    points = dlbp.sweep(instance, "cycle_time", [10, 20]).points
    assert [point.profit for point in points] == pytest.approx(swept)
    assert dlbp.pace(instance, 2).profit == pytest.approx(paced)
    assert dlbp.sweep(instance, "station_cost", [3]).points[0].profit == pytest.approx(-60)


def test_a_table_with_no_rows_keeps_its_header(tmp_path):
    instance = table(("A", 5, 1, 1), disassembly="complete")
    for name, cycle_time in (("full.csv", 20), ("empty.csv", 1)):
        dlbp.frontier(instance.with_line(cycle_time=cycle_time)).save(tmp_path / name)
    header, _ = (tmp_path / "full.csv").read_text().splitlines()
    assert (tmp_path / "empty.csv").read_text().splitlines() == [header]


def test_the_public_names_can_be_pickled():
    for name in dlbp.__all__:
        if name not in ("hookimpl", "__version__"):
            assert pickle.loads(pickle.dumps(getattr(dlbp, name))) is getattr(dlbp, name)


def test_compare_command(cli, tmp_path):
    done = cli("compare", "example:like-L99a", "--out", "table.csv", "--report", "page.html")
    assert done.returncode == 0 and "(joint-equal) costs 69.48 per product" in done.stdout
    rows = list(csv.DictReader((tmp_path / "table.csv").read_text().splitlines()))
    assert (rows[0]["formulation"], rows[-1]["formulation"]) == ("joint", "variance ignored")
    assert "<svg" in (tmp_path / "page.html").read_text("utf-8")


def test_sweep_command(cli):
    for vary, values in [
        ("cycle_time=60:120:10", [60, 70, 80, 90, 100, 110, 120]),
        ("alpha=0.3:0.1:0.1", [0.3, 0.2, 0.1]),
        ("disassembly=partial,complete", ["partial", "complete"]),
    ]:
        found = json.loads(cli("sweep", "example:pen", "--vary", vary, "--json").stdout)
        assert found["values"] == values
        assert [each["instance"]["line"][found["setting"]] for each in found["points"]] == values
    for vary, message in [("alpha=1:2", "FIRST:LAST:STEP"), ("cycle_time=1:9:1e-9", "over 1000")]:
        done = cli("sweep", "example:pen", "--vary", vary)
        assert done.returncode == 2 and message in done.stderr
    assert cli("sweep", "example:pen", "--vary", "cycle_time=1,2").returncode == 1


def test_frontier_command(cli):
    found = json.loads(cli("frontier", "example:like-L99a", "--max-alpha", 0.1, "--json").stdout)
    points = [dlbp.Result.model_validate(point) for point in found["points"]]
    assert found["exact"] and points[0].profit == pytest.approx(439.03)
    assert points[-1].reliability >= 0.999


def test_pace_command(cli, save, torch):
    del torch["line"]["cycle_time"]
    file = save(torch)
    # Only the cell is required: 18 + 1.28155 deviations of 3.
    assert "cycle time of 21.8447 (proved shortest)" in cli("pace", file, "--stations", 1).stdout
    done = cli("pace", file, "--stations", 1, "--complete", "--json", "--out", "pace.json")
    cycle_time = json.loads(done.stdout)["cycle_time"]
    assert cycle_time == pytest.approx(43 + 1.2815516 * 5)
    assert cli("check", file, "pace.json", "--cycle-time", cycle_time).returncode == 0
    assert "pace finds the cycle time" in cli("pace", file, "--cycle-time", 5).stderr
