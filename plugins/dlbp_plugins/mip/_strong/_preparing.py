"""From a problem to its strong model, by way of a first design and what that rules out."""

import numpy as np

from dlbp.plugin import Problem, Run
from dlbp_plugins.mip._loads import SLACK, Loads
from dlbp_plugins.mip._standing import Standing
from dlbp_plugins.mip._strong._heuristic import Beam
from dlbp_plugins.mip._strong._model import StrongModel
from dlbp_plugins.mip._strong._scope import Scope, possible
from dlbp_plugins.mip._strong._tariffs import Pricing, Tariff
from dlbp_plugins.mip._strong._worth import Plans

# The heuristic's effort is counted in moves, not seconds, so that a solve repeats exactly.
_MOVES_PER_PLACE = 20
_MOST_MOVES = 60_000
_WIDEST_BEAM = 200
_MOST_SPARE_STATIONS = 100


def every_station(problem: Problem) -> int:
    """Return the stations that a user's constraints may speak of, useful or not."""
    allowed = min(problem.instance.line.max_stations or 0, _MOST_SPARE_STATIONS)
    return max(problem.max_stations, allowed)


def useful_stations(loads: Loads, run: Run) -> int:
    """Where stations are alike, a line needs no more of them than a plan has tasks."""
    problem = loads.problem
    if not (loads.alike and problem.instance.is_and_or):
        return problem.max_stations
    ones = np.ones(len(loads.means))
    longest = Plans(problem, run).worth(ones[:, None], ones > 0).best[0]
    return min(problem.max_stations, int(longest))


def whole_model(loads: Loads, stations: int, run: Run) -> StrongModel:
    """Return a model that holds every design, so that any constraint may be added to it."""
    scope = possible(loads, Plans(loads.problem, run), loads.plain_sizes <= SLACK, stations, run)
    return StrongModel(loads, scope, _rates(loads, 0.05 * stations), run)


def reduced_model(loads: Loads, standing: Standing, run: Run) -> StrongModel | None:
    """Return a model that holds a best design, or None if the first design is proved best."""
    plans = Plans(loads.problem, run)
    scope = possible(loads, plans, loads.plain_sizes <= SLACK, useful_stations(loads, run), run)
    pricing = Pricing(loads, plans, run)
    greedy = Beam(loads, plans, pricing, scope, pricing.first_guess(scope), run)
    standing.offer(greedy.design(1))
    tariff, bound = pricing.tune(scope)
    standing.limit(bound)
    # Idle room makes a station's room dearer than any bound says, so the second try charges more.
    for markup in (1.0, 1.15):
        if standing.settled:
            return None
        scope = _narrowed(loads, plans, pricing, scope, tariff, standing, run)
        places = int((scope.last - scope.first + 1).clip(0).sum())
        width = min(_MOVES_PER_PLACE * places, _MOST_MOVES) // max(greedy.moves, 1)
        price = markup * tariff.price or pricing.first_guess(scope).price
        beam = Beam(loads, plans, pricing, scope, Tariff(price, tariff.rate), run)
        standing.offer(beam.design(min(max(width, 1), _WIDEST_BEAM)))
    if standing.settled:
        return None
    scope = _narrowed(loads, plans, pricing, scope, tariff, standing, run)
    return StrongModel(loads, scope, _rates(loads, tariff.rate or 0.05 * scope.most), run)


def _narrowed(
    loads: Loads,
    plans: Plans,
    pricing: Pricing,
    scope: Scope,
    tariff: Tariff,
    standing: Standing,
    run: Run,
) -> Scope:
    if standing.stations is None:
        return scope
    paying = pricing.narrow(scope, tariff, standing.profit)
    reached = possible(loads, plans, paying.usable, paying.most, run)
    last, fewest = np.minimum(paying.last, reached.last), max(paying.fewest, reached.fewest)
    return Scope(reached.first, last, fewest, paying.most)


def _rates(loads: Loads, middle: float) -> list[float]:
    return [middle * factor for factor in (0.25, 0.5, 1, 2, 4, 12)] if loads.budget else []
