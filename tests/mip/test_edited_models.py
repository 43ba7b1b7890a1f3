"""Constraints that a user adds to the Pyomo model. The expected profits are worked by hand."""

import pyomo.core as pyo
import pytest

import dlbp
from dlbp.testing import brute_force, random_instance
from dlbp_plugins.mip import build_model, solve_model
from support import table

# A station costs 1 and holds two tasks. Alone, a and b earn 8; c only loses.
PRODUCT = table(("a", 4, 0.2, 5), ("b", 4, 0.2, 4), ("c", 4, 0.2, -3), max_stations=4)


@pytest.fixture(params=["strong", "paper"])
def model(request):
    return build_model(PRODUCT, "joint-equal", request.param)


def done(model, task):
    return sum(model.x[task, j] for j in model.stations)


def test_tasks_kept_apart(model, backend):
    if backend == "highs" and hasattr(model, "c9_cone"):
        with pytest.raises(dlbp.Declined):
            solve_model(model, backend)
        return
    model.apart = pyo.Constraint(model.stations, rule=lambda m, j: m.x["a", j] + m.x["b", j] <= 1)
    result = solve_model(model, backend)
    assert (result.status, result.profit, len(result.stations)) == ("optimal", 7, 2)
    assert "edited" in result.options["model"] and "edited" in result.notes[0]
    assert pyo.value(model.profit) == pytest.approx(7)


def test_a_task_that_cannot_pay_may_be_demanded(model):
    model.demand = pyo.Constraint(expr=done(model, "c") == 1)
    assert solve_model(model).profit == 4


def test_a_task_fixed_to_a_late_station_pays_for_the_empty_ones(model):
    model.x["a", 4].fix(1)
    result = solve_model(model)
    assert (result.status, result.profit, result.stations[3].tasks[0]) == ("optimal", 5, "a")
    assert model.x["a", 4].fixed


def test_a_model_can_be_changed_and_solved_again(model):
    model.ban = pyo.Constraint(expr=done(model, "a") == 0)
    assert solve_model(model).profit == 3
    model.ban.deactivate()
    assert solve_model(model).profit == 8


def test_own_variables_and_blocks(model):
    model.tools = pyo.Block()
    model.tools.count = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(0, 3))
    model.tools.needed = pyo.Constraint(
        expr=model.tools.count == 2 * done(model, "a") + 2 * done(model, "b")
    )
    assert solve_model(model).profit == 4
    assert model.tools.count.value == 2


def test_a_users_row_is_not_broken_within_the_solvers_tolerance(model):
    model.power = pyo.Constraint(expr=done(model, "a") + done(model, "b") <= 2 - 1e-8)
    assert solve_model(model).profit == 4


def test_constraints_that_leave_no_design_are_blamed(model):
    model.crowd = pyo.Constraint(expr=sum(model.x[i, 1] for i in model.tasks) == 3)
    result = solve_model(model)
    assert result.status == "infeasible" and "edited model" in result.reason


@pytest.mark.parametrize("kind", ["strong", "paper"])
def test_a_task_that_cannot_fit_cannot_be_fixed(kind):
    model = build_model(table(("a", 4, 0, 5), ("long", 40, 0, 5)), "individual", kind)
    model.x["long", 1].fix(1, skip_validation=True)
    assert solve_model(model).status == "infeasible"


@pytest.mark.parametrize("formulation", ["joint", "robust", "bonferroni"])
def test_an_untouched_model_has_the_plain_optimum(formulation):
    for seed in range(15):
        instance = random_instance(seed)
        result = solve_model(build_model(instance, formulation))
        assert result.status in ("optimal", "infeasible")
        assert result.profit == pytest.approx(brute_force(instance, formulation)), seed


def test_the_papers_constraints_have_its_numbers_and_sizes():
    model = build_model(dlbp.read("example:like-BBD12"), "joint-equal", "paper")
    sizes = {each.name: len(each) for each in model.component_objects(pyo.Constraint)}
    # 10 tasks, 3 of them hazardous, 5 subassemblies below the root, and 2 stations.
    assert sizes == {
        "c1_last_station_time": 2,
        "c2_first_task": 1,
        "c3_at_most_once": 10,
        "c4_obtained": 5,
        "c5_precedence": 10,
        "c6_one_last_station": 1,
        "c7_none_after_last": 10,
        "c8_hazardous": 6,
        "c9_cycle_time": 2,
        "c9_deviation": 20,
        "c9_cone": 2,
        "required": 0,
    }


def test_what_cannot_be_honoured_is_refused(model):
    with pytest.raises(dlbp.InputError, match="'search' takes no model"):
        solve_model(model, "search")
    model.product = pyo.Constraint(expr=model.x["a", 1] * model.x["b", 1] == 0)
    with pytest.raises(dlbp.InputError, match="constraint product: must be linear"):
        solve_model(model)
    model.product.deactivate()
    model.one = pyo.SOSConstraint(var=model.h, sos=1)
    with pytest.raises(dlbp.InputError, match="SOSConstraint"):
        solve_model(model)
    model.profit.expr += model.x["c", 1]
    with pytest.raises(dlbp.InputError, match="objective"):
        solve_model(model)
