"""What a station can hold, with times in cycles so that no unit of time upsets a solver."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dlbp.plugin import Problem, RiskBudget, SafetyFactors

Numbers = NDArray[np.float64]

# Whatever rules a load out for good allows this much more, so that rounding never does.
SLACK = 1 + 1e-9
_FACTOR_STEP = 1.005
_MOST_FACTOR_STEPS = 1200
_SLIGHT_SHARE = 1e-5


class Loads:
    """The chance rule of a problem, as questions about sets of tasks.

    Attributes
    ----------
    means, variances
        Of each task, in cycles.
    budget
        The rule, if the stations share a risk budget.
    alike
        All stations have the same rule, so an empty one is of no use.
    """

    def __init__(self, problem: Problem) -> None:
        graph, rule, cycle = problem.graph, problem.rule, problem.capacity
        self.problem = problem
        # The caps are far past what fits, and keep products finite.
        self.means = [min(mean / cycle, 2.0) for mean in graph.means]
        self.variances = [min(variance / cycle / cycle, 1e100) for variance in graph.variances]
        self.budget = rule if isinstance(rule, RiskBudget) else None
        factors = rule.factors if isinstance(rule, SafetyFactors) else None
        self.alike = not isinstance(factors, tuple) or len(set(factors)) == 1
        self.factor = rule.least_factor

    def totals(self, tasks: Sequence[int]) -> tuple[float, float]:
        """Return the mean and the variance of a load."""
        return (
            math.fsum(self.means[task] for task in tasks),
            math.fsum(self.variances[task] for task in tasks),
        )

    def share(self, mean: float, variance: float, station: int) -> float:
        """Return the share of the risk budget that a load spends; above 1 if it cannot be held."""
        if mean + self.factor(station) * math.sqrt(variance) > 1:
            return math.inf
        if self.budget is None or variance == 0:
            return 0.0
        return self.budget.risk((1 - mean) / math.sqrt(variance)) / self.budget.budget

    def sizes(self, factor: float) -> Numbers:
        """Return task sizes that sum to at most 1 in every load with this safety factor.

        f(m, v) = m + q²v/2 + √(q²mv + q⁴v²/4) is 1 just where m + q√v is. It is concave and
        scales with (m, v), so the f of a load is at least the sum of the f of its tasks.
        """
        means, variances = self._arrays
        half = min(factor, 1e20) ** 2 * variances / 2
        return np.asarray(means + half + np.sqrt(half * (2 * means + half)))

    def priced_sizes(self, rates: Iterable[float]) -> Numbers:
        """Return a column of sizes for each rate k; a load's sum to at most 1 + k · its share."""
        steps = self._steps
        prices = 1 + np.outer([share for _, share in steps], list(rates))
        least = np.full((prices.shape[1], len(self.means)), np.inf)
        for (factor, _), price in zip(steps, prices, strict=True):
            np.minimum(least, price[:, None] * self.sizes(factor), out=least)
        return least.T

    @cached_property
    def plain_sizes(self) -> Numbers:
        """The sizes that hold at every station."""
        return self.sizes(self.factor())

    @cached_property
    def _arrays(self) -> tuple[Numbers, Numbers]:
        return np.array(self.means), np.array(self.variances)

    @cached_property
    def _steps(self) -> list[tuple[float, float]]:
        """Stairs under the risk curve: from each factor to the next, the least share spent.

        They ask nothing of the curve but that it never rises.
        """
        factor, steps = self.factor(), list[tuple[float, float]]()
        # Coarser stairs on a huge graph, where the time matters more than the last thousandth.
        stride = _FACTOR_STEP ** (1 + len(self.means) // 4000)
        while self.budget is not None and len(steps) < _MOST_FACTOR_STEPS:
            higher = (factor + 0.5) * stride - 0.5
            share = min(self.budget.risk(higher) / self.budget.budget, 1.0)
            if share < _SLIGHT_SHARE:
                break
            steps.append((factor, share))
            factor = higher
        return [*steps, (factor, 0.0)]
