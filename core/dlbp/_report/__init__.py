"""A result as a page. Jinja and matplotlib are loaded only when one is asked for."""

from dlbp_schemas import Result


def render_report(result: Result) -> str:
    """Return a result's report: one HTML page that needs no other file."""
    from dlbp._pages import render

    return render(__name__, "report.html", result=result)
