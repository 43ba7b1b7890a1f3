"""Solve, ask the evaluator, cut and solve again, all within the run's limits."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

from dlbp.plugin import Answer, Run
from dlbp_plugins.mip._program import TIME_IS_UP, Program, Stations, Terms, anything_but
from dlbp_plugins.mip._referee import NOISE, Referee
from dlbp_plugins.mip._solvers import Ending, Outcome, Solver
from dlbp_plugins.mip._standing import Standing

GAP_REACHED = "the gap asked for was reached"
_TICK_SECONDS = 0.1
# How long a solver may overrun before it is told to stop.
_GRACE_SECONDS = 0.3


def solve_in_rounds(
    solver: Solver,
    program: Program,
    start: Callable[[Stations], Terms],
    referee: Referee,
    standing: Standing,
    run: Run,
) -> Answer:
    """Go on until the evaluator accepts the solver's best design, or a limit is reached."""
    excluded = False
    while run.seconds_left():
        standing.log(f"{len(program.columns)} columns and {len(program.rows)} rows")
        first = {} if standing.stations is None or excluded else start(standing.stations)
        solver.load(program, first, referee, run)
        outcome = _watched(solver, referee, standing, run)
        valid = outcome.values is not None and referee.review(outcome.values)
        if referee.failure is not None:
            raise referee.failure
        if outcome.ending is Ending.INFEASIBLE:
            return _exhausted(standing, excluded)
        closed = outcome.ending is Ending.SOLVED and outcome.bound - outcome.objective <= NOISE
        noise = NOISE * referee.unit
        # The solver's noise is forgiven only where it is nothing beside the design's own money.
        slight = noise <= 1e-7 * standing.turnover or not standing.turnover
        if closed and slight and standing.meets(outcome.bound * referee.unit, noise):
            standing.limit(standing.profit)
        referee.progress(outcome.objective, outcome.bound)
        if outcome.ending is Ending.INTERRUPTED:
            raise KeyboardInterrupt
        if outcome.ending is Ending.STOPPED:
            return standing.answer(outcome.reason)
        if standing.settled or (valid and not closed):
            return standing.answer(GAP_REACHED)
        if valid and outcome.values is not None:
            if standing.meets(outcome.bound * referee.unit, noise):
                return standing.answer("the sums of money differ too widely for the solver")
            # Values a hair off whole numbers earned more than their design does. It has been
            # kept, so only the other designs are left to bound.
            kept = [*program.placing(()), *program.length]
            program.rows.append(anything_but({at: outcome.values[at] for at in kept}))
            excluded = True
        elif not referee.pending:
            return standing.answer("the solver ended with a design that it had been refused")
        program.rows += referee.pending
        referee.pending = []
    return standing.answer(TIME_IS_UP)


def _exhausted(standing: Standing, excluded: bool) -> Answer:
    if standing.stations is None:
        return Answer(infeasible=True)
    if excluded:
        standing.limit(standing.profit)
    return standing.answer("the solver called the model infeasible, though it holds this design")


def _watched(solver: Solver, referee: Referee, standing: Standing, run: Run) -> Outcome:
    """Solve in a thread, so that this one can show progress and Ctrl-C never hits a callback."""
    future: Future[Outcome] = Future()

    def work() -> None:
        try:
            future.set_result(solver.solve())
        except BaseException as error:
            future.set_exception(error)

    deadline = run.seconds() + run.seconds_left() + _GRACE_SECONDS
    try:
        threading.Thread(target=work, daemon=True).start()
        while not wait([future], _TICK_SECONDS).done:
            standing.report(referee.claim)
            if referee.failure is not None or run.seconds() > deadline:
                ended = _stopped(solver, future)
                outcome = future.result() if ended else Outcome(Ending.INTERRUPTED)
                if outcome.ending is Ending.INTERRUPTED:
                    return outcome._replace(ending=Ending.STOPPED, reason=TIME_IS_UP)
    except KeyboardInterrupt:
        outcome = future.result() if _stopped(solver, future) else Outcome(Ending.INTERRUPTED)
        return outcome._replace(ending=Ending.INTERRUPTED)
    except BaseException:
        _stopped(solver, future)
        raise
    return future.result()


def _stopped(solver: Solver, future: "Future[Outcome]") -> bool:
    """Stop the solver and wait for it; False if it has to be left running."""
    while not future.done() and solver.interrupt():
        wait([future], _TICK_SECONDS / 5)
    return future.done()
