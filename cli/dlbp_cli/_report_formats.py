"""The formats that ``--report`` takes."""

import os

from dlbp import InputError

_REPORTS = {"": "html", ".html": "html", ".htm": "html", ".svg": "svg", ".png": "png"}


def check_report(path: str | None) -> str:
    """Return the format that the ending of ``--report`` asks for."""
    suffix = os.path.splitext(path or "")[1].lower()
    if suffix not in _REPORTS:
        pdf = suffix == ".pdf"
        hint = "; to get a PDF, print the page from a browser" if pdf else "; --out takes others"
        raise InputError(f"a report must end in .html, .svg or .png{hint}", path or "")
    return _REPORTS[suffix]
