"""A reporter that writes a Markdown table."""

import re

from dlbp.plugin import Options, Reporter
from dlbp_schemas import Result


class MarkdownOptions(Options):
    title: str = "Disassembly line"


class Markdown(Reporter):
    name = "markdown"
    summary = "The stations as a Markdown table"
    suffixes = (".md",)
    Options = MarkdownOptions

    def render(self, result: Result, options: MarkdownOptions) -> str:
        profit = "" if result.profit is None else f", profit {result.profit:.6g}"
        lines = [f"# {as_text(options.title)}", "", result.status + profit, ""]
        lines += ["| station | load | tasks |", "|---|---|---|"]
        for number, station in enumerate(result.stations, 1):
            lines.append(f"| {number} | {station.mean:.6g} | {as_text(', '.join(station.tasks))} |")
        return "\n".join(lines) + "\n"


def as_text(text: str) -> str:
    """Keep a user's words from being read as markup."""
    return re.sub(r"[^\w ,.-]|_", lambda mark: f"&#{ord(mark[0])};", text)
