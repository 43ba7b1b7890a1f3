"""Design disassembly lines for the most profit under random task times."""

from dlbp._errors import BackendError, Declined, DlbpError, InputError, InputWarning, Interrupted
from dlbp._hookspecs import hookimpl
from dlbp._reading import read, read_design, read_result
from dlbp._registry import register
from dlbp._report import render_report
from dlbp._solving import evaluate, solve
from dlbp._version import __version__
from dlbp._writing import write
from dlbp_schemas import Design, Evaluation, Instance, Result

__all__ = [
    "BackendError",
    "Declined",
    "Design",
    "DlbpError",
    "Evaluation",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Result",
    "__version__",
    "evaluate",
    "hookimpl",
    "read",
    "read_design",
    "read_result",
    "register",
    "render_report",
    "solve",
    "write",
]
