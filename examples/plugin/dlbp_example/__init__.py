"""The hooks. dlbp imports this module at every start, so it must stay light."""

from dlbp import hookimpl
from dlbp.plugin import Backend, Formulation, Reader, Reporter
from dlbp_example.lines import Lines
from dlbp_example.markdown import Markdown
from dlbp_example.restarts import Restarts
from dlbp_example.unimodal import Unimodal


@hookimpl
def dlbp_formulations() -> list[Formulation]:
    return [Unimodal()]


@hookimpl
def dlbp_backends() -> list[Backend]:
    return [Restarts()]


@hookimpl
def dlbp_readers() -> list[Reader]:
    return [Lines()]


@hookimpl
def dlbp_reporters() -> list[Reporter]:
    return [Markdown()]
