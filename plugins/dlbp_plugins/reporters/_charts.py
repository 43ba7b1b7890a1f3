"""Writes one chart of a result as an image."""

from typing import Literal

from pydantic import Field

import dlbp
from dlbp.plugin import Options, Reporter
from dlbp_schemas import Result


class ChartOptions(Options):
    chart: Literal["yamazumi", "graph", "money"] = Field(
        default="yamazumi", description="Which of the report's charts to draw."
    )


class ChartReporter(Reporter):
    Options = ChartOptions

    def __init__(self, format: Literal["svg", "png"]) -> None:
        self.name = self._format = format
        self.summary = f"One chart of the report, as {format.upper()}"
        self.suffixes = (f".{format}",)

    def render(self, result: Result, options: ChartOptions) -> bytes:
        return dlbp.render_chart(result, options.chart, self._format)
