"""A question's findings as a page, a picture, or a notebook's output."""

from dlbp._errors import InputError
from dlbp._pages import WIDE, chart_style, image, inline_svg, render, responsive
from dlbp._questions._findings import Findings
from dlbp._report import _page as report


def page(findings: Findings) -> str:
    view = findings._view()
    if (result := findings._design()) is not None:
        return report.page(result, question=view)
    chart = responsive(findings._chart, view.caption) if view.designs else None
    about = {"name": findings.name, "source": findings.source}
    return render("dlbp._questions", "question.html", **about, view=view, chart=chart)


def snippet(findings: Findings) -> str:
    view = findings._view()
    with chart_style():
        chart = inline_svg(findings._chart(WIDE), view.caption) if view.designs else None
    return render("dlbp._questions", "snippet.html", view=view, chart=chart)


def picture(findings: Findings, format: str) -> bytes:
    if not findings._view().designs:
        raise InputError("there is no design to draw")
    with chart_style():
        return image(findings._chart(WIDE), format)
