"""Checks on the files that a command is about to write."""

import os
from collections.abc import Iterable

from dlbp import InputError
from dlbp._files import check_writable

_REPORTS = {"": "html", ".html": "html", ".htm": "html", ".svg": "svg", ".png": "png"}


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuse, before any work, a file that cannot be written or would replace an input."""
    sources = [path for path in inputs if path is not None and os.path.isfile(path)]
    targets: set[str] = set()
    for path in outputs:
        if path is None:
            continue
        check_writable(path)
        if os.path.exists(path) and any(os.path.samefile(path, source) for source in sources):
            raise InputError("is an input of this command, and would be overwritten", path)
        if os.path.realpath(path) in targets:
            raise InputError("is named for two outputs", path)
        targets.add(os.path.realpath(path))


def check_report(path: str | None) -> str:
    """Return the format that the ending of ``--report`` asks for."""
    suffix = os.path.splitext(path or "")[1].lower()
    if suffix not in _REPORTS:
        hint = "; to get a PDF, print the page from a browser" * (suffix == ".pdf")
        raise InputError(f"a report must end in .html, .svg or .png{hint}", path or "")
    return _REPORTS[suffix]
