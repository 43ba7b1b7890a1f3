"""Writes a result as a page."""

import dlbp
from dlbp.plugin import Options, Reporter
from dlbp_schemas import Result


class HtmlReporter(Reporter):
    name = "html"
    summary = "A report with charts and work sheets, in one file that opens offline"
    suffixes = (".html", ".htm")

    def render(self, result: Result, options: Options) -> str:
        return dlbp.render_report(result)
