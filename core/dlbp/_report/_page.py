"""Gathers a report's words, figures and charts, and fills its template."""

import math
from typing import Any, get_args

from markupsafe import Markup

from dlbp import _summary
from dlbp._errors import InputError
from dlbp._pages import NARROW, WIDE, chart_style, image, inline_svg, render, responsive
from dlbp._report import Chart
from dlbp._report._graph_chart import GraphChart
from dlbp._report._layout import Drawing
from dlbp._report._plan import Plan, label
from dlbp._report._waterfall import waterfall
from dlbp._report._yamazumi import rows_of, yamazumi
from dlbp._simulation import DISTRIBUTIONS, Simulation, misfits, simulate
from dlbp_schemas import Result
from dlbp_schemas._faults import listed, shown

# Task times drawn for each distribution: a fraction of a second, whatever the line's size.
_DRAWS = 6_000_000
_MOST_PRODUCTS, _FEWEST_PRODUCTS = 100_000, 1000
_SCREENS = {"wide": WIDE, "narrow": NARROW}


def page(result: Result, question: object = None) -> str:
    """Return the whole report, led by the view of the question that the result answers, if any."""
    values = _values(result, question)
    if plan := values["plan"]:
        values |= _charts(plan) | {"trials": _trials(plan, result)}
    return render("dlbp._report", "report.html", **values)


def snippet(result: Result) -> str:
    """Return the answer and the yamazumi chart, in the style of the page around them."""
    values = _values(result)
    if plan := values["plan"]:
        with chart_style():
            values["yamazumi"] = inline_svg(yamazumi(plan, WIDE), _about_loads(plan))
    return render("dlbp._report", "snippet.html", **values)


def picture(result: Result, chart: str, format: str) -> bytes:
    """Return one chart as the content of an image file."""
    for kind, given, known in (
        ("chart", chart, get_args(Chart)),
        ("format", format, ("svg", "png")),
    ):
        if given not in known:
            raise InputError(f"unknown {kind} {shown(given)}; known: {listed(known)}")
    plan = Plan(result)
    with chart_style():
        if chart == "graph":
            return image(GraphChart(plan, WIDE).whole(), format)
        return image((yamazumi if chart == "yamazumi" else waterfall)(plan, WIDE), format)


def _values(result: Result, question: object = None) -> dict[str, Any]:
    has_design = result.profit is not None
    if has_design and (result.reliability is None or not result.stations):
        raise InputError("the result has a profit, but lacks its stations or its reliability")
    # A classic file's station cost is only a way to count stations, at the file's own pace.
    has_costs = _summary.has_money(result.instance) or not (
        question or (result.instance and _summary.only_counts_stations(result.instance))
    )
    return {
        "result": result,
        "instance": result.instance,
        "plan": Plan(result) if has_design and result.instance else None,
        "shares": _shares(result),
        "summary": _summary,
        "label": label,
        "question": question,
        "has_costs": has_costs,
    }


def _shares(result: Result) -> list[float] | None:
    """Each station's y_j: as the formulation has it, or else its share of the risk taken."""
    if not any(station.std > 0 for station in result.stations):
        return None
    if result.weights is not None and len(result.weights) >= len(result.stations):
        return list(result.weights)
    risks = [-math.log1p(-min(station.overrun, 0.5)) for station in result.stations]
    total = math.fsum(risks)
    return [risk / total for risk in risks] if total > 0 else None


def _charts(plan: Plan) -> dict[str, Any]:
    with chart_style():
        # A figure for each row, so that a printed page may break between them.
        loads = {
            screen: Markup().join(
                inline_svg(yamazumi(plan, width, [row]), _about_loads(plan, row))
                for row in rows_of(plan, width)
            )
            for screen, width in _SCREENS.items()
        }
        graphs = {screen: _graph(plan, width) for screen, width in _SCREENS.items()}
    charts: dict[str, Any] = {"yamazumi": loads, "graphs": graphs}
    if _summary.has_money(plan.instance):
        about = "Revenues and costs per product"
        charts["waterfall"] = responsive(lambda width: waterfall(plan, width), about)
    return charts


def _graph(plan: Plan, width: float) -> tuple[Drawing, Markup]:
    chart = GraphChart(plan, width)
    panels = (
        inline_svg(panel, f"Part {at} of the graph of tasks, by station")
        for at, panel in enumerate(chart.panels(), 1)
    )
    return chart.drawing, Markup().join(panels)


def _about_loads(plan: Plan, row: range | None = None) -> str:
    numbers = range(1, len(plan.loads) + 1)[slice(row.start, row.stop) if row else slice(None)]
    return f"The tasks of stations {numbers[0]} to {numbers[-1]}, stacked under the cycle time"


def _trials(plan: Plan, result: Result) -> list[Simulation]:
    products = min(_DRAWS // len(plan.station_of) // 1000 * 1000, _MOST_PRODUCTS)
    if not plan.is_random or products < _FEWEST_PRODUCTS:
        return []
    shapes = [shape for shape in DISTRIBUTIONS if not misfits(plan.stations, shape)]
    return [simulate(plan.instance, result, products, distribution=shape) for shape in shapes]
