"""What the answers to all questions share: a table, a chart, a page, and files of each."""

import csv
import io
import os
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import Field

from dlbp._errors import InputError
from dlbp._files import write_whole
from dlbp._summary import amount, has_money, has_revenue, keeps_pace
from dlbp_schemas import Instance, Result, to_json
from dlbp_schemas._base import Format, Record
from dlbp_schemas.wording import count, csv_text, money

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES = ("status", "profit", "bound", "reliability", "stations", "hazardous_stations", "design")
_FORMATS = {"": "csv", ".htm": "html"} | {
    f".{name}": name for name in ("csv", "json", "html", "svg", "png")
}


@dataclass(frozen=True)
class View:
    """Findings in words, the same in the terminal and on a page.

    A column whose heading starts with ``>`` is aligned right.
    """

    question: str
    headline: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    remarks: list[str]
    warnings: list[str]
    caption: str
    results: list[tuple[str, Result]]

    @property
    def designs(self) -> list[tuple[str, Result]]:
        """The results that hold a design, each with its label."""
        return [(label, result) for label, result in self.results if result.stations]


class Findings(Record):
    """The answer to a question."""

    format: Format = 1
    name: str | None = Field(description="The instance's name.")
    source: str | None = Field(description="Where the instance's data come from.")
    interrupted: bool = Field(default=False, description="Ctrl-C cut the question short.")

    def rows(self) -> list[dict[str, Any]]:
        """Return the table with its numbers unrounded, ready for ``pandas.DataFrame``."""
        return [dict(zip(self._header(), record, strict=True)) for record in self._records()]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the table (.csv), everything (.json), a report (.html) or the chart (.svg, .png)."""
        self._write(path, format_of(path))

    def _write(self, path: str | os.PathLike[str], format: str) -> None:
        write_whole(path, self._content(format))

    @abstractmethod
    def _header(self) -> list[str]: ...

    @abstractmethod
    def _records(self) -> list[list[Any]]: ...

    @abstractmethod
    def _view(self) -> View: ...

    @abstractmethod
    def _chart(self, width: float) -> "Figure": ...

    def _design(self) -> Result | None:
        """The one result whose whole report belongs on the page, if there is one."""
        return None

    def _content(self, format: str) -> str | bytes:
        if format == "json":
            return to_json(self)
        if format == "csv":
            return _as_csv([self._header(), *self._records()])
        from dlbp._questions import _page

        return _page.page(self) if format == "html" else _page.picture(self, format)

    def _repr_html_(self) -> str:
        from dlbp._questions import _page

        return _page.snippet(self)


def format_of(path: str | os.PathLike[str]) -> str:
    """Return the format that a file's ending asks for."""
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS:
        known = ", ".join(sorted(filter(None, _FORMATS)))
        raise InputError(f"cannot be a {suffix} file; known endings: {known}", os.fspath(path))
    return _FORMATS[suffix]


def _as_csv(rows: list[list[Any]]) -> str:
    file = io.StringIO()
    for row in rows:
        csv.writer(file).writerow(csv_text(cell) if isinstance(cell, str) else cell for cell in row)
    text = file.getvalue()
    # Without the mark, Excel takes UTF-8 for a local code page.
    return text if text.isascii() else f"\ufeff{text}"


def figures_of(result: Result) -> list[Any]:
    """The `FIGURES` that every table of results has."""
    stations = result.stations
    return [
        result.status,
        result.profit,
        result.bound,
        result.reliability,
        len(stations) or None,
        sum(station.hazardous for station in stations) if stations else None,
        " | ".join(", ".join(station.tasks) for station in stations),
    ]


def are_priced(results: Sequence[Result]) -> bool:
    """Whether profit, rather than the number of stations, tells these results apart."""
    return any(has_money(result.instance) for result in results)


def columns(priced: bool) -> list[str]:
    """The headings of `cells_of`."""
    return [*[">profit"] * priced, ">stations", ">keeps pace"]


def cells_of(result: Result, priced: bool) -> list[str]:
    """A result's main figures."""
    if result.profit is None:
        return ["-"] * len(columns(priced))
    return [*[money(result.profit)] * priced, str(len(result.stations)), keeps_pace(result)]


def instance_of(result: Result) -> Instance:
    """Every result of a question carries what was solved."""
    assert result.instance is not None
    return result.instance


def outcome(result: Result) -> str:
    """What a design achieves, as in ``earns 9.50 per product``."""
    assert result.profit is not None
    if has_revenue(result.instance):
        return f"earns {amount(result.profit, result.instance)} per product"
    cost = f" and costs {amount(-result.profit, result.instance)} per product"
    return f"needs {count(len(result.stations), 'station')}" + cost * has_money(result.instance)


def unproved(labelled: Sequence[tuple[str, Result]]) -> list[str]:
    """Warn of the solves that a limit stopped short of a proof."""
    causes: dict[str, list[str]] = {}
    for label, result in labelled:
        if result.status in ("feasible", "no_solution"):
            causes.setdefault(result.reason or "the backend gave no proof", []).append(label)
    return [
        f"Not proved, because {cause}: {', '.join(labels)}. A better design may exist there."
        for cause, labels in causes.items()
    ]
