"""One solve: builds the model that the options ask for, and hands it to a solver."""

from collections.abc import Sequence

from dlbp.plugin import Answer, Problem, Run
from dlbp_plugins.mip._loads import Loads
from dlbp_plugins.mip._program import LimitReached, Row
from dlbp_plugins.mip._referee import Referee
from dlbp_plugins.mip._rounds import GAP_REACHED, solve_in_rounds
from dlbp_plugins.mip._solvers import Solver
from dlbp_plugins.mip._standing import Standing
from dlbp_plugins.mip._strong._preparing import reduced_model, whole_model


def solve(solver: Solver, problem: Problem, run: Run) -> Answer:
    """Solve the problem; whatever stops it, answer with the best design and bound so far."""
    loads = Loads(problem)
    standing = Standing(problem, run, loads.alike, edited=False)
    standing.offer(run.start)
    try:
        own_rows: Sequence[Row] = ()
        if run.options.reduce:
            strong = reduced_model(loads, standing, run)
        else:
            strong = whole_model(loads, problem.max_stations, run)
        if strong is None:
            standing.log("the first design meets the bound, so the solver is not needed")
            return standing.answer(GAP_REACHED)
        program, start = strong.program, strong.values
        if any(not row.terms for row in program.rows):
            return Answer(infeasible=True)
        referee = Referee(loads, program, standing, own_rows)
        return solve_in_rounds(solver, program, start, referee, standing, run)
    except LimitReached as limit:
        return standing.answer(str(limit))
    except KeyboardInterrupt:
        return standing.answer(None, interrupted=True)
