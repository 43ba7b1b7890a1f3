"""One small adapter for each solver. None of them knows anything about lines."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum, auto
from importlib import import_module
from typing import Any, NamedTuple

from dlbp import BackendError, InputError
from dlbp.plugin import Run
from dlbp_plugins.mip._program import Program, Terms
from dlbp_plugins.mip._referee import Referee


class Ending(Enum):
    SOLVED = auto()  # to the gap that the solver was given
    UNPROVED = auto()  # it ran to its end, but tells no bound
    INFEASIBLE = auto()
    STOPPED = auto()
    INTERRUPTED = auto()


class Outcome(NamedTuple):
    """How one solve ended. The objective and the bound are in the solver's money."""

    ending: Ending
    reason: str | None = None
    values: Sequence[float] | None = None
    objective: float = -math.inf
    bound: float = math.inf


class Solver(ABC):
    """Holds one program at a time. Making one checks the user's parameters."""

    takes_cones = True
    # Parameters that make it skip good designs and still claim a proof.
    cutoffs: tuple[str, ...] = ()

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        self.parameters = self.checked(parameters)
        for name in self.parameters.keys() & self.cutoffs:
            raise InputError(f"{name!r} would make the bound false; use --gap instead", "--option")

    @abstractmethod
    def checked(self, parameters: Mapping[str, Any]) -> dict[str, Any]:
        """Return the parameters with the types that the solver wants, or raise `InputError`."""

    @abstractmethod
    def load(self, program: Program, start: Terms, referee: Referee, run: Run) -> None:
        """Hand the program over, with the values of some or all columns to start from."""

    @abstractmethod
    def solve(self) -> Outcome:
        """Solve it. This runs in a thread of its own."""

    @abstractmethod
    def interrupt(self) -> None:
        """Ask a running `solve` to stop, from another thread. It is asked until it has."""

    @abstractmethod
    def release(self) -> None:
        """Give back the program's memory, and any licence, without waiting for the collector."""


def adapter(name: str) -> type[Solver]:
    """Import the adapter of a backend's solver."""
    found: type[Solver] = getattr(import_module(f"{__name__}._{name}"), name.title())
    return found


def typed(value: Any, like: object) -> Any:
    """Give a value, which may be text from the command line, the type of a parameter's default."""
    if isinstance(like, bool):
        words = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}
        if str(value).lower() not in words:
            raise ValueError("it must be true or false")
        return words[str(value).lower()]
    if not isinstance(like, int | float):
        return str(value)
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if math.isnan(number) or (isinstance(like, int) and not number.is_integer()):
        raise ValueError(f"it must be a {'whole ' * isinstance(like, int)}number")
    return type(like)(number)


def unknown_parameter(solver: str, name: str, known: Iterable[str]) -> InputError:
    from difflib import get_close_matches

    close = get_close_matches(name, ["model", "reduce", *known], 1)
    hint = f"; did you mean {close[0]!r}?" if close else ""
    return InputError(f"{solver} has no parameter {name!r}{hint}", "--option")


def wrong_value(solver: str, name: str, value: object, cause: object) -> InputError:
    return InputError(f"{solver} does not take {value!r} for {name!r}: {cause}", "--option")


def past_licence(solver: str, limits: str, program: Program) -> BackendError:
    rows = len(program.rows) + len(program.cones)
    return BackendError(
        f"this model has {len(program.columns):,} variables and {rows:,} constraints, which is "
        f"past the size limit of {solver}'s free licence ({limits}); install a full licence, "
        "or use --backend scip or --backend search, which have no limit"
    )
