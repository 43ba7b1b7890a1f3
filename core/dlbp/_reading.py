"""Reads instances, designs and results, through the reader that fits the file."""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from dlbp import _examples
from dlbp._components import Reader, blamed, options_of
from dlbp._errors import InputError, validated
from dlbp._registry import registry
from dlbp._source import Source, load
from dlbp_schemas import Design, Evaluation, Fault, Instance, Line, Result
from dlbp_schemas._faults import FaultsFound, Speller, listed
from dlbp_schemas._validation import validate_instance

File = str | os.PathLike[str]
DesignLike = Design | Result | Evaluation | File | Mapping[str, Any] | Sequence[Sequence[str]]

_FLAGS = {("line", "cycle_time"): "--cycle-time", ("line", "station_cost"): "--station-cost"}


def read(
    source: File | Mapping[str, Any] | Instance,
    *,
    reader: str | None = None,
    options: Mapping[str, Any] | None = None,
    **line: Any,
) -> Instance:
    """Read and check an instance.

    Parameters
    ----------
    source
        A file, ``example:NAME``, or a dictionary with the fields of format 1.
    reader
        The reader's name, when the file's ending and content do not settle it.
    options
        The reader's own options.
    **line
        Settings of the line that supply or override the file's, such as ``cycle_time=60``.

    Raises
    ------
    InputError
        With every fault that was found.
    """
    for key in line.keys() - Line.model_fields.keys():
        raise InputError(f"unknown line setting {key!r}{Speller(Line.model_fields).hint(key)}")
    if isinstance(source, Instance):
        if not line:
            return source
        settings = validated(Line, source.line.model_dump() | line, "line")
        return source.model_copy(update={"line": settings})
    with _collector_paused():
        if not isinstance(source, str | os.PathLike):
            return _instance(source, Source("instance", b"", line))
        file = _open(source, line)
        return _instance(_document(file, reader, options), file)


def read_design(source: DesignLike) -> Design:
    """Read a design from a file, a result, a dictionary, or lists of task ids."""
    name, document = "design", source
    if isinstance(source, str | os.PathLike):
        name, document = os.fspath(source), _document(load(source))
    if isinstance(document, list | tuple):
        document = {"stations": document}
    return validated(Design, document, name)


def read_result(path: File) -> Result:
    """Read a result that ``dlbp solve`` or `write` saved as JSON."""
    with _collector_paused():
        return validated(Result, _document(load(path)), os.fspath(path))


def _open(path: File, line: Mapping[str, Any]) -> Source:
    if isinstance(path, str) and path.startswith(_examples.PREFIX):
        file = _examples.example_path(path.removeprefix(_examples.PREFIX))
        return Source(path, file.read_bytes(), line)
    return load(path, line)


def _document(
    source: Source, name: str | None = None, options: Mapping[str, Any] | None = None
) -> Any:
    reader = registry().readers.usable(name or _reader_for(source).name)
    checked = options_of(reader, options)
    with blamed(reader):
        return reader.read(source, checked)


def _reader_for(source: Source) -> Reader:
    readers = list(registry().readers)
    for reader in readers:
        if source.suffix in reader.suffixes:
            return reader
    for reader in readers:
        with blamed(reader):
            if reader.recognises(source):
                return reader
    known = ", ".join(suffix for reader in readers for suffix in reader.suffixes)
    raise InputError(f"is in no format that dlbp reads ({known})", source.name)


def _instance(document: Any, source: Source) -> Instance:
    if isinstance(document, Mapping) and isinstance(document.get("line", {}), Mapping):
        document = {**document, "line": {**document.get("line", {}), **source.line}}
    try:
        instance = validate_instance(document)
    except FaultsFound as found:
        raise InputError([_with_flag(f, source) for f in found.faults], source.name) from None
    if fixed := [task.id for task in instance.tasks if "std" not in task.model_fields_set]:
        source.warn(f"times are taken as fixed where no std is given: {listed(fixed)}")
    return instance


def _with_flag(fault: Fault, source: Source) -> Fault:
    """Point at the command line when the value came from there, or could."""
    if len(fault.path) == 2 and fault.path[0] == "line" and fault.path[1] in source.line:
        return replace(fault, place=f"{fault.place} (given beside the file)")
    if fault.path in _FLAGS and fault.message == "is missing":
        return replace(fault, message=f"is missing; give it in the file or as {_FLAGS[fault.path]}")
    return fault


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of new objects and no garbage: collecting would take longer than reading."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
