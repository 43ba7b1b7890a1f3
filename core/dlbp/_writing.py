"""Writes a result through the reporter that fits the file's ending."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from dlbp._components import Reporter, blamed, options_of
from dlbp._errors import InputError
from dlbp._files import write_whole
from dlbp._registry import registry
from dlbp_schemas import Result


def write(
    result: Result,
    path: str | os.PathLike[str],
    *,
    reporter: str | None = None,
    options: Mapping[str, Any] | None = None,
) -> None:
    """Save a result. An existing file is replaced whole or not at all.

    Parameters
    ----------
    result
        What `solve` returned.
    path
        Its ending chooses the format; with no ending that is JSON.
    reporter
        The reporter's name, to overrule the ending.
    options
        The reporter's own options.
    """
    plugin, checked = reporter_for(path, reporter, options)
    with blamed(plugin):
        content = plugin.render(result, checked)
        if not isinstance(content, str | bytes):
            raise TypeError(f"render() gave {type(content).__name__}, not text or bytes")
    write_whole(path, content)


def reporter_for(
    path: str | os.PathLike[str], name: str | None, options: Mapping[str, Any] | None
) -> tuple[Reporter, BaseModel]:
    """Return the named reporter, or else the one for the file's ending, and its options."""
    reporter = registry().reporters.usable(name or _by_ending(path))
    return reporter, options_of(reporter, options)


def _by_ending(path: str | os.PathLike[str]) -> str:
    reporters = registry().reporters
    suffix = Path(path).suffix.lower() or ".json"
    for reporter in reporters:
        if suffix in reporter.suffixes:
            return reporter.name
    known = ", ".join(suffix for reporter in reporters for suffix in reporter.suffixes)
    raise InputError(f"no reporter writes {suffix} files; known endings: {known}", os.fspath(path))
