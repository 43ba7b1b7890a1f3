"""A heuristic backend. It asks the evaluator about every step, so it takes every formulation."""

from collections.abc import Iterator
from random import Random

from pydantic import Field

from dlbp.plugin import Answer, Backend, Graph, Options, Problem, Run


class RestartsOptions(Options):
    tries: int = Field(default=100, ge=1, description="How many random plans to build.")


class Restarts(Backend):
    name = "restarts"
    summary = "Builds random designs and keeps the best; proves nothing"
    Options = RestartsOptions

    def solve(self, problem: Problem, run: Run) -> Answer:
        random = Random(run.seed)
        best, best_profit = None, None
        try:
            for _ in range(run.options.tries):
                for stations, profit in random_designs(problem, random, run):
                    if best_profit is None or profit > best_profit:
                        best, best_profit = stations, profit
                run.report(best_profit, None)
                if run.seconds_left() == 0:
                    break
        except KeyboardInterrupt:
            return Answer(best, interrupted=True)
        # No bound and no claim of infeasibility: dlbp will say "feasible" or "no_solution".
        return Answer(best, reason="this heuristic proves nothing")


def random_designs(
    problem: Problem, random: Random, run: Run
) -> Iterator[tuple[list[list[int]], float]]:
    """Add random tasks until the line is full, and yield each valid design on the way."""
    stations: list[list[int]] = [[]]
    while run.seconds_left() > 0 and (choices := doable(problem.graph, stations)):
        task = random.choice(choices)
        for longer in ([*stations[:-1], [*stations[-1], task]], [*stations, [task]]):
            verdict = problem.evaluate(longer)
            # Later tasks can still mend the other rules, but never these.
            if not {v.rule for v in verdict.violations} & {"chance", "cycle_time", "max_stations"}:
                break
        else:
            return
        stations = longer
        if verdict.feasible:
            yield stations, verdict.profit


def doable(graph: Graph, stations: list[list[int]]) -> list[int]:
    """The tasks whose every link is supplied, and not already taken by an alternative."""
    done = {task for tasks in stations for task in tasks}
    is_open = [
        (not link.suppliers or not done.isdisjoint(link.suppliers))
        and (not link.exclusive or done.isdisjoint(link.takers))
        for link in graph.links
    ]
    return [
        task
        for task, links in enumerate(graph.needs)
        if task not in done and all(is_open[link] for link in links)
    ]
