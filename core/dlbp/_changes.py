"""Says what a result changes in the design that it started from, and what that gains."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

from dlbp import _solving
from dlbp._errors import Interrupted
from dlbp._reading import read_design
from dlbp_schemas import Design, Evaluation, Result
from dlbp_schemas._result import Change, Start

_Arguments = ParamSpec("_Arguments")


def _telling_changes(solve: Callable[_Arguments, Result]) -> Callable[_Arguments, Result]:
    """Make `solve` fill in the result's ``start`` whenever it is given one."""

    @wraps(solve)
    def solve_and_tell(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> Result:
        start: Any = keywords.get("start")
        if start is None:
            return solve(*arguments, **keywords)
        # Read once: the design may come through a pipe.
        design = keywords["start"] = read_design(start)
        try:
            return _with_start(solve(*arguments, **keywords), design)
        except Interrupted as stop:
            raise Interrupted(_with_start(stop.result, design)) from None

    solve_and_tell.__module__ = __name__  # where pickle looks for it
    return solve_and_tell


solve = _telling_changes(_solving.solve)


def _with_start(result: Result, design: Design) -> Result:
    assert result.instance is not None
    old = _solving.evaluate(
        result.instance, design, result.formulation, formulation_options=result.formulation_options
    )
    before, after = _places(old), _places(result)
    start = Start(
        feasible=old.feasible,
        violations=old.violations,
        profit=old.profit,
        reliability=old.reliability,
        stations=old.stations,
        gain=None if result.profit is None else result.profit - old.profit,
        changes=tuple(
            Change(task=task, before=before.get(task), after=after.get(task))
            for task in after | before
            if result.stations and before.get(task) != after.get(task)
        ),
    )
    return result.model_copy(update={"start": start})


def _places(design: Result | Evaluation) -> dict[str, int]:
    return {task: at for at, station in enumerate(design.stations, 1) for task in station.tasks}
