"""The built-in readers."""

from dlbp import hookimpl
from dlbp.plugin import Reader
from dlbp_plugins.readers._alb import AlbReader
from dlbp_plugins.readers._json import JsonReader


@hookimpl
def dlbp_readers() -> list[Reader]:
    return [JsonReader(), AlbReader()]
