"""Pages that open offline and print well, and the charts in them.

This package loads Jinja and matplotlib, so import it only where a page or chart is made.
"""

from dlbp._pages._figures import (
    COLOURS,
    INK,
    MUTED,
    NARROW,
    WIDE,
    chart_style,
    image,
    inline_svg,
    new_figure,
    responsive,
)
from dlbp._pages._labels import shortened, text_width
from dlbp._pages._templates import render

__all__ = [
    "COLOURS",
    "INK",
    "MUTED",
    "NARROW",
    "WIDE",
    "chart_style",
    "image",
    "inline_svg",
    "new_figure",
    "render",
    "responsive",
    "shortened",
    "text_width",
]
