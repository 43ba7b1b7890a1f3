"""Reads Scholl's .alb format: the classic problem, as complete disassembly with fixed times."""

import re
from pathlib import Path
from typing import Any

from dlbp import InputError
from dlbp.plugin import Source
from dlbp_schemas import Fault
from dlbp_schemas.wording import quoted

_Lines = list[tuple[int, str]]
_SETTINGS = {"cycle time": "cycle_time", "number of stations": "max_stations"}
_SECTIONS = {"number of tasks", "order strength", "task times", "precedence relations", *_SETTINGS}
# 1,000 may be one or a thousand.
_NUMBER = r"(?![1-9]\d{0,2},\d{3}$)\d{1,15}(?:[.,]\d{1,20})?"


def read_alb(source: Source) -> Any:
    sections = _sections(source)
    places: dict[tuple[str | int, ...], int] = {}
    tasks = _tasks(source, sections["task times"])
    places |= {("tasks", at): number for at, (number, _) in enumerate(tasks)}
    _relate(source, sections.get("precedence relations", []), [task for _, task in tasks])
    stated = _single(source, sections, "number of tasks")
    if stated is not None and stated != len(sections["task times"]):
        found = len(sections["task times"])
        _fault(source, sections["number of tasks"][0][0], f"says {stated:g} tasks, not {found}")
    line: dict[str, Any] = {"disassembly": "complete"}
    for section, key in _SETTINGS.items():
        if (value := _single(source, sections, section)) is not None:
            line[key], places["line", key] = value, sections[section][0][0]

    def locate(path: tuple[str | int, ...]) -> str | None:
        return f"line {places[path[:2]]}" if path[:2] in places and "after" not in path else None

    source.locate_with(locate)
    name = Path(source.name).stem.encode(errors="replace").decode()
    return {"name": name, "line": line, "tasks": [task for _, task in tasks]}


def _sections(source: Source) -> dict[str, _Lines]:
    """The numbered lines under each ``<heading>``."""
    sections: dict[str, _Lines] = {}
    lines: _Lines = []
    for number, raw in enumerate(source.text.splitlines(), 1):
        text = raw.strip().strip("\x1a\ufeff")
        if not text or text.startswith("#"):
            continue
        if "end" in sections:
            _fault(source, number, "there is more after <end>; a file holds one instance")
            break
        if heading := re.fullmatch(r"<([^<>]{1,80})>", text):
            name, lines = " ".join(heading[1].lower().split()), []
            if name in sections:
                _fault(source, number, f"<{name}> is given twice")
            elif name not in _SECTIONS and name != "end":
                _fault(source, number, f"<{name}> is not part of the simple problem that is read")
            sections.setdefault(name, lines)
        elif sections:
            lines.append((number, text))
        else:
            source.warn(f"line {number} was ignored: it stands before the first <heading>")
    if "task times" not in sections:
        raise InputError("has no <task times>, so it is cut off or not an .alb file", source.name)
    if "end" not in sections:
        source.add_fault(Fault("has no <end>; the file looks cut off"))
    return sections


def _single(source: Source, sections: dict[str, _Lines], name: str) -> float | None:
    lines = sections.get(name, [])
    if len(lines) == 1 and re.fullmatch(_NUMBER, lines[0][1]):
        return float(lines[0][1].replace(",", "."))
    if lines:
        message = f"<{name}> must be one plain number, not {quoted(lines[-1][1])}"
        path = ("line", _SETTINGS[name]) if name in _SETTINGS else ()
        source.add_fault(Fault(message, path, f"line {lines[-1][0]}"))
    return None


def _tasks(source: Source, lines: _Lines) -> list[tuple[int, dict[str, Any]]]:
    tasks: list[tuple[int, dict[str, Any]]] = []
    for number, text in lines:
        found = re.fullmatch(rf"(\w+)(?:\s*:\s*|\s+)({_NUMBER})", text)
        if not found:
            _fault(source, number, f"must be a task and its time, as in '3 12', not {quoted(text)}")
        mean = float(found[2].replace(",", ".")) if found else 0.0
        name = found[1] if found else text.split()[0]
        tasks.append((number, {"id": name, "mean": mean, "std": 0.0, "after": []}))
    return tasks


def _relate(source: Source, lines: _Lines, tasks: list[dict[str, Any]]) -> None:
    after = {task["id"]: task["after"] for task in tasks}
    seen = {("-1", "-1")}  # Scholl's older files close the list with this pair
    for number, text in lines:
        pair = tuple(re.split(r"\s*[,;]\s*|\s+", text))
        if pair in seen:
            continue
        if len(pair) != 2:
            _fault(source, number, f"must be two tasks, as in '3,5', not {quoted(text)}")
        elif unknown := [name for name in pair if name not in after]:
            _fault(source, number, f"unknown task {quoted(unknown[0])}")
        else:
            seen.add(pair)
            after[pair[1]].append(pair[0])


def _fault(source: Source, number: int, message: str) -> None:
    source.add_fault(Fault(message, place=f"line {number}"))
