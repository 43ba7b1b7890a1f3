"""The built-in reporters."""

from dlbp import hookimpl
from dlbp.plugin import Reporter
from dlbp_plugins.reporters._charts import ChartReporter
from dlbp_plugins.reporters._html import HtmlReporter
from dlbp_plugins.reporters._json import JsonReporter
from dlbp_plugins.reporters._sheets import CsvReporter, XlsxReporter


@hookimpl
def dlbp_reporters() -> list[Reporter]:
    return [
        XlsxReporter(),
        CsvReporter(),
        JsonReporter(),
        HtmlReporter(),
        ChartReporter("svg"),
        ChartReporter("png"),
    ]
