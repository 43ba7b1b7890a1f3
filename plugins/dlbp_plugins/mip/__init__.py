"""The backends that solve a mixed-integer program."""

from dlbp import hookimpl
from dlbp.plugin import Backend
from dlbp_plugins.mip._backends import ScipBackend


@hookimpl
def dlbp_backends() -> list[Backend]:
    return [ScipBackend()]
