"""The Pyomo model that a user adds constraints to."""

from typing import Any

import pyomo.core as pyo  # type: ignore[import-untyped]

from dlbp import InputError
from dlbp.plugin import Problem, Run
from dlbp_plugins.mip._loads import Loads
from dlbp_plugins.mip._options import Edited
from dlbp_plugins.mip._paper import paper_model
from dlbp_plugins.mip._program import LimitReached, Row
from dlbp_plugins.mip._pyomo import Compiled, as_pyomo
from dlbp_plugins.mip._strong._preparing import useful_stations, whole_model

_MOST_SPARE_STATIONS = 100


def editable_model(problem: Problem, kind: str) -> Any:
    """Return a model that holds every design, whatever it earns."""
    loads, run = Loads(problem), Run()
    stations = _every_station(loads, run)
    try:
        if kind == "paper":
            return paper_model(problem, stations, run)
        return as_pyomo(whole_model(loads, stations, run).program, problem)
    except LimitReached as limit:
        raise InputError(f"{limit}; set max_stations lower") from None


def _every_station(loads: Loads, run: Run) -> int:
    """Return the stations that a user's constraints may speak of, useful or not."""
    if isinstance(getattr(loads.problem.rule, "factors", None), tuple):
        return loads.problem.max_stations
    allowed = min(loads.problem.instance.line.max_stations or 0, _MOST_SPARE_STATIONS)
    return max(useful_stations(loads, run), allowed)


def objective_of(model: Any) -> list[tuple[str, int]]:
    """Return each objective with its sense, to tell whether it is still the profit."""
    objectives = model.component_data_objects(pyo.Objective, active=True)
    return [(str(each.expr), each.sense) for each in objectives]


def compile_edited(edited: Edited, problem: Problem, run: Run) -> Compiled:
    """Return the program, in which h_j is 1 only where the evaluator charges for a hazard."""
    model = edited.pyomo
    compiled = Compiled(model, problem, run, edited.built_in)
    program, hazardous = compiled.program, problem.graph.hazardous
    for at, variable in enumerate(compiled.variables):
        if variable.parent_component() is model.h:
            x = program.places[variable.index() - 1]
            terms = {column: -1.0 for task, column in x.items() if hazardous[task]}
            program.rows.append(Row(("hazard_only", variable.index()), terms | {at: 1}, 0))
    return compiled
