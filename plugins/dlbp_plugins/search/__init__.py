"""The ``search`` backend: an exact labelling search in the compiled engine."""

from dlbp import hookimpl
from dlbp.plugin import Backend
from dlbp_plugins.search._backend import Search


@hookimpl
def dlbp_backends() -> list[Backend]:
    return [Search()]
