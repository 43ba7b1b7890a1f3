"""A reader for lines of ``task mean std revenue [predecessor ...]``."""

from typing import Any

from dlbp.plugin import Options, Reader, Source
from dlbp_schemas import Fault


class LinesOptions(Options):
    comment: str = "#"


class Lines(Reader):
    name = "lines"
    summary = "One task on each line: id, mean, std, revenue, predecessors"
    suffixes = (".tasks",)
    Options = LinesOptions

    def read(self, source: Source, options: LinesOptions) -> dict[str, Any]:
        tasks, parts, numbers = [], [], []
        for number, text in enumerate(source.text.splitlines(), 1):
            words = text.split()
            if not words or words[0].startswith(options.comment):
                continue
            try:
                mean, std, revenue = map(float, words[1:4])
            except ValueError:
                cause = "needs an id and three numbers: mean, std and revenue"
                source.add_fault(Fault(cause, place=f"line {number}"))
                continue
            name, after = words[0], words[4:]
            tasks.append({"id": name, "mean": mean, "std": std, "after": after, "parts": [name]})
            parts.append({"id": name, "revenue": revenue})
            numbers.append(number)
        # dlbp finds unknown ids and cycles itself; this lets it name their lines.
        source.locate_with(lambda path: f"line {numbers[int(path[1])]}" if path[2:] else None)
        # The line's settings come from flags such as --cycle-time.
        return {"tasks": tasks, "parts": parts}
