"""Numbers and text as people read them, the same in the terminal, in reports and in tables."""

import math
import re
from collections.abc import Iterable

__all__ = ["abridged", "chance", "count", "csv_text", "duration", "money", "printable", "quoted"]

# Control codes, the marks that reorder or break a line, and what XML cannot hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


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
    plural = noun[:-1] + "ies" if re.search("[^aeiou]y$", noun) else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"


def printable(text: object) -> str:
    """Spell out the characters that a terminal or a page would obey."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), str(text))


def quoted(text: object) -> str:
    """Quote a user's text for a message, with control characters escaped and a long text cut."""
    spelt = repr(str(text))
    return spelt if len(spelt) <= 80 else f"{spelt[:76]}...{spelt[-1]}"


def abridged(words: Iterable[str], most: int = 12, joint: str = ", ") -> str:
    """Join the first few words, and count the rest, as in ``A, B and 3 more``."""
    words = list(words)
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return joint.join(words[:most]) + rest


def csv_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_formula else text
