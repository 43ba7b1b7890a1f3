"""Writes a result as a plan sheet."""

from dlbp.plugin import Options, Reporter
from dlbp_schemas import Result


class XlsxReporter(Reporter):
    name = "xlsx"
    summary = "The work of each station as a workbook, which dlbp check reads back"
    suffixes = (".xlsx",)

    def render(self, result: Result, options: Options) -> bytes:
        from dlbp_plugins.tables._plan import plan_workbook

        return plan_workbook(result)


class CsvReporter(Reporter):
    name = "csv"
    summary = "The work of each station as a table, which dlbp check reads back"
    suffixes = (".csv",)

    def render(self, result: Result, options: Options) -> bytes:
        from dlbp_plugins.tables._plan import plan_table

        return plan_table(result)
