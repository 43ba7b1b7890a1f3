"""Times, put so that backends can be compared."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median

from dlbp_pipelines._report._findings import Findings, Run, grouped

# Shorter times are noise, and would give huge ratios.
SHORTEST_SECONDS = 0.001


@dataclass(frozen=True)
class Profile:
    """Dolan and Moré's performance profile.

    ``ratios`` holds, for each contestant, its time over the best time on each problem that it
    finished, in rising order.
    """

    contestants: str
    problems: int
    ratios: dict[str, list[float]]


def shifted_geometric_mean(times: Iterable[float], shift: float) -> float:
    return shift * math.expm1(fmean(math.log1p(time / shift) for time in times))


def mean_time(runs: Sequence[Run], shift: float, longest: float) -> float | None:
    """Charge an unfinished run its limit, or with none the study's ``longest`` time.

    Runs that the backend declined are left out.
    """
    times = [
        (run.outcome.seconds or 0.0) if run.finished else run.job.settings.time_limit or longest
        for run in runs
        if run.outcome.status != "declined"
    ]
    return shifted_geometric_mean(times, shift) if any(times) else None


def profile(findings: Findings) -> Profile:
    """Compare the backends, or if there is only one, the formulations."""
    runs = findings.runs
    if len(findings.plan.solvers) == 1 and len({run.cell.formulation for run in runs}) > 1:
        return _profile("formulation", runs, lambda r: r.cell.formulation, lambda r: r.cell.solver)
    return _profile("backend", runs, lambda r: r.solver.label, lambda r: r.cell.formulation)


def _profile(
    contestants: str,
    runs: Sequence[Run],
    contestant: Callable[[Run], str],
    shared: Callable[[Run], Hashable],
) -> Profile:
    ratios: dict[str, list[float]] = defaultdict(list)
    problems = grouped(runs, lambda run: (run.cell.case, run.job.settings.seed, shared(run)))
    for rivals in problems.values():
        times = {
            name: _median_time(repeats) for name, repeats in grouped(rivals, contestant).items()
        }
        best = min(times.values())
        for name, time in times.items():
            ratios[name] += [time / best] if time < math.inf else []
    return Profile(
        contestants, len(problems), {name: sorted(each) for name, each in ratios.items()}
    )


def _median_time(repeats: Iterable[Run]) -> float:
    times = ((run.outcome.seconds or 0.0) if run.finished else math.inf for run in repeats)
    return max(SHORTEST_SECONDS, median(times))
