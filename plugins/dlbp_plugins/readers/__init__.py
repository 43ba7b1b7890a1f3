"""The built-in readers, and the reporters of the plan sheets that they read back."""

from dlbp import hookimpl
from dlbp.plugin import Reader, Reporter
from dlbp_plugins.readers import _formats


@hookimpl
def dlbp_readers() -> list[Reader]:
    return [
        _formats.JsonReader(),
        _formats.YamlReader(),
        _formats.TomlReader(),
        _formats.AlbReader(),
        _formats.RowsReader(),
        _formats.XlsxReader(),
        _formats.CsvReader(),
    ]


@hookimpl
def dlbp_reporters() -> list[Reporter]:
    return [_formats.XlsxReporter(), _formats.CsvReporter()]
