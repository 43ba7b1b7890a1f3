"""Numbers as people read them, the same in the terminal and in reports."""

import math

__all__ = ["chance", "count", "duration", "money"]


def money(amount: float) -> str:
    """Two decimals, and more where that would hide a small amount."""
    if amount == 0:
        return "0.00"
    if abs(amount) < 1e-6:
        return f"{amount:.3g}"
    decimals = max(2, 3 - math.floor(math.log10(abs(amount))))
    whole, fraction = f"{amount:,.{decimals}f}".split(".")
    return f"{whole}.{fraction.rstrip('0'):0<2}"


def duration(time: float, cycle_time: float) -> str:
    """As many decimals as give the cycle time four digits."""
    if cycle_time < 1e-6:
        return f"{time:.4g}"
    return f"{time:,.{max(0, 3 - math.floor(math.log10(cycle_time)))}f}"


def chance(probability: float, random: bool = False) -> str:
    """A percentage that is never rounded up to certainty, which ``random`` times rule out."""
    nearly = probability > 0.9999 and (random or probability < 1)
    return ">99.99%" if nearly else f"{probability:.2%}"


def count(number: int, noun: str) -> str:
    """A number and its noun, as in ``1 station`` and ``2 stations``."""
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"
