"""Splitting the risk among stations by fixed weights y_j."""

import math
from collections.abc import Callable

from pydantic import field_validator

from dlbp import InputError
from dlbp.plugin import Options, SafetyFactors, safety_factor
from dlbp_schemas import Line

# A result lists equal weights one by one only for a line of sensible length.
_MOST_WEIGHTS_LISTED = 10_000


class Weighted(Options):
    weights: tuple[float, ...] | None = None

    @field_validator("weights")
    @classmethod
    def _shares(cls, weights: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if weights is None:
            return None
        if not all(0 < weight <= 1 for weight in weights):
            raise ValueError("each must be above 0 and at most 1")
        total = math.fsum(weights)
        if abs(total - 1) > 1e-6:
            raise ValueError(f"must sum to 1, not {total:.8g}")
        return weights if total <= 1 else tuple(weight / total for weight in weights)


def split(
    name: str, line: Line, weights: tuple[float, ...] | None, overrun: Callable[[float], float]
) -> SafetyFactors:
    """Let each station overrun with the chance ``overrun(y_j)``; equal weights by default."""
    count = line.max_stations
    if weights is not None:
        if count not in (None, len(weights)):
            raise InputError(
                f"{len(weights)} weights were given, but max_stations is {count}; "
                "give one weight for each station, or set --max-stations"
            )
        return SafetyFactors(tuple(safety_factor(overrun(y)) for y in weights), weights)
    if count is None:
        raise InputError(
            f"formulation {name!r} splits the risk among max_stations stations; "
            "set line.max_stations or give --max-stations"
        )
    equal = (1 / count,) * count if count <= _MOST_WEIGHTS_LISTED else None
    return SafetyFactors(safety_factor(overrun(1 / count)), equal)


def split_jointly(name: str, line: Line, weights: tuple[float, ...] | None) -> SafetyFactors:
    """Let station j finish with probability (1 - alpha) ** y_j."""
    return split(name, line, weights, lambda y: -math.expm1(y * math.log1p(-line.alpha)))
