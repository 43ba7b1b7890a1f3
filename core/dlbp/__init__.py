"""Design disassembly lines for the most profit under random task times."""

from importlib import import_module
from typing import TYPE_CHECKING

from dlbp import _report
from dlbp._errors import BackendError, Declined, DlbpError, InputError, InputWarning, Interrupted
from dlbp._hookspecs import hookimpl
from dlbp._reading import read, read_design, read_result
from dlbp._registry import register
from dlbp._report import render_chart, render_report
from dlbp._solving import evaluate, solve
from dlbp._version import __version__
from dlbp._writing import write
from dlbp_schemas import Design, Evaluation, Instance, Result

Result._notebook_view = _report.notebook_view

# Loaded on first use, so that a plain solve does not wait for them.
_LATER = {
    "dlbp._questions._compare": ("Comparison", "compare"),
    "dlbp._questions._frontier": ("Frontier", "frontier"),
    "dlbp._questions._pace": ("Pace", "pace"),
    "dlbp._questions._sweep": ("Sweep", "sweep"),
    "dlbp._simulation": ("Simulation", "simulate"),
}
if TYPE_CHECKING:
    from dlbp._questions._compare import Comparison, compare
    from dlbp._questions._frontier import Frontier, frontier
    from dlbp._questions._pace import Pace, pace
    from dlbp._questions._sweep import Sweep, sweep
    from dlbp._simulation import Simulation, simulate
else:

    def __getattr__(name: str) -> object:
        for module, names in _LATER.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'dlbp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "BackendError",
    "Comparison",
    "Declined",
    "Design",
    "DlbpError",
    "Evaluation",
    "Frontier",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Pace",
    "Result",
    "Simulation",
    "Sweep",
    "__version__",
    "compare",
    "evaluate",
    "frontier",
    "hookimpl",
    "pace",
    "read",
    "read_design",
    "read_result",
    "register",
    "render_chart",
    "render_report",
    "simulate",
    "solve",
    "sweep",
    "write",
]
