"""Writes a result as JSON."""

from dlbp.plugin import Options, Reporter
from dlbp_schemas import Result, to_json


class JsonReporter(Reporter):
    name = "json"
    summary = "The whole result, which dlbp can read back"
    suffixes = (".json",)

    def render(self, result: Result, options: Options) -> str:
        return to_json(result)
