"""Turns a backend's answer into a status, believing only what the evaluator confirms."""

import math
import operator
from typing import Any

from dlbp._diagnosis import why_infeasible
from dlbp._errors import BackendError
from dlbp._problem import Problem
from dlbp._run import Answer
from dlbp_schemas import Evaluation

OPTIMALITY_GAP = 1e-6
# A profit near zero is a difference of large sums, and is only as exact as they are.
MONEY_NOISE = 1e-11


def verdict(
    problem: Problem, answer: Answer, start: Evaluation | None, backend: str
) -> dict[str, Any]:
    """Return the fields of a result that say what was found and what is proved."""
    if not isinstance(answer, Answer):
        raise TypeError(f"solve() gave {type(answer).__name__}, not an Answer")
    found = [each for each in (start, _accepted(problem, answer, backend)) if each is not None]
    best = max(found, key=lambda design: design.profit, default=None)
    bound = None if answer.bound in (None, math.inf) else float(answer.bound or 0.0)
    reason = "stopped by Ctrl-C" if answer.interrupted else answer.reason
    fields: dict[str, Any] = {
        "interrupted": answer.interrupted,
        "reason": reason,
        "notes": answer.notes,
    }

    if answer.infeasible:
        if best is not None:
            raise BackendError(f"backend {backend!r} claims that no design exists, but one does")
        return fields | {"status": "infeasible", "reason": answer.reason or why_infeasible(problem)}
    if bound is not None and not math.isfinite(bound):
        raise BackendError(f"backend {backend!r} gave the bound {bound}")
    if best is None:
        return fields | {"status": "no_solution", "bound": bound}

    fields |= design_fields(best)
    fields["notes"] = (*answer.notes, *_notes(problem, best))
    if bound is None:
        return fields | {"status": "feasible"}
    tolerance = max(OPTIMALITY_GAP * abs(best.profit), MONEY_NOISE * _turnover(problem, best))
    if bound < best.profit - tolerance:
        raise BackendError(
            f"backend {backend!r} gave the bound {bound:.10g}, "
            f"but a valid design earns {best.profit:.10g}"
        )
    if bound <= best.profit + tolerance:
        return fields | {"status": "optimal", "bound": best.profit, "gap": 0.0, "reason": None}
    gap = (bound - best.profit) / abs(best.profit) if best.profit else math.inf
    return fields | {"status": "feasible", "bound": bound, "gap": gap if gap < math.inf else None}


def design_fields(design: Evaluation) -> dict[str, Any]:
    """Return the fields that a result takes over from the evaluation of a valid design."""
    return {key: value for key, value in design if key not in ("feasible", "violations")}


def _turnover(problem: Problem, design: Evaluation) -> float:
    """All the money that a design moves, with nothing set off against anything else."""
    graph = problem.graph
    gains = [graph.gains[graph.index[task]] for s in design.stations for task in s.tasks]
    sums = [amount for _, amount in design.breakdown]
    return max(sum(map(abs, gains)), sum(map(abs, sums))) or max(map(abs, graph.gains))


def _accepted(problem: Problem, answer: Answer, backend: str) -> Evaluation | None:
    if answer.stations is None:
        return None
    stations = [list(map(operator.index, tasks)) for tasks in answer.stations]
    if not all(0 <= task < len(problem.graph.ids) for tasks in stations for task in tasks):
        raise BackendError(f"backend {backend!r} gave a task number that does not exist")
    evaluation = problem.evaluate(stations)
    if not evaluation.feasible:
        broken = "; ".join(map(str, evaluation.violations[:5]))
        raise BackendError(f"backend {backend!r} gave a design that breaks a rule: {broken}")
    return evaluation


def _notes(problem: Problem, design: Evaluation) -> tuple[str, ...]:
    target = 1 - problem.instance.line.alpha
    if design.reliability >= target - 1e-6:
        return ()
    return (
        f"The line as a whole keeps its pace with probability {design.reliability:.2%}, below "
        f"1 - alpha = {target:.2%}: this formulation does not limit the joint risk.",
    )
