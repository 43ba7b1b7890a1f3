"""The report: one page that works offline."""

from collections import Counter
from itertools import cycle

from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter, StrMethodFormatter

from dlbp._pages import new_figure, render, responsive, shortened, text_width
from dlbp_pipelines._jobs import spelt
from dlbp_pipelines._report._findings import Findings, grouped
from dlbp_pipelines._report._statistics import SHORTEST_SECONDS, Profile, profile
from dlbp_pipelines._report._tables import UNPROVED, UNRELIABLE, Tables

_DASHES = ("solid", (0, (5, 2)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5)))
_LEGEND_SIZE = 9.5
_MOST_SOURCES = 12
_NOISY_SECONDS = 0.1


def page(findings: Findings, tables: Tables) -> str:
    runs = findings.runs
    timed = [run for run in runs if run.outcome.seconds is not None]
    crowded = [
        run
        for run in timed
        if run.outcome.machine.workers * run.job.settings.threads > run.outcome.machine.cores
    ]
    machines = Counter(run.outcome.machine for run in timed)
    curves = profile(findings)
    sources = {case.source: case.name for case in reversed(findings.plan.cases) if case.source}
    return render(
        __package__,
        "study.html",
        plan=findings.plan,
        tables=tables,
        runs=len(runs),
        instances=len({case.name for case in findings.plan.cases}),
        proved=sum(run.proved for run in runs),
        solved=sum(run.outcome.profit is not None for run in runs),
        failed=sum(run.outcome.status == "failed" for run in runs),
        compared=findings.compared,
        crowded=len(crowded),
        machines=machines,
        mixed=len({(machine.processor, machine.cores) for machine in machines}) > 1,
        versions={
            name: list(dict.fromkeys(spelt(run.outcome.versions) for run in each))
            for name, each in grouped(timed, lambda run: run.solver.name).items()
        },
        sources=[(name, source) for source, name in reversed(sources.items())],
        most_sources=_MOST_SOURCES,
        profile=curves,
        noisy=all((run.outcome.seconds or 0.0) < _NOISY_SECONDS for run in timed),
        marks=(UNPROVED, UNRELIABLE),
        shortest=SHORTEST_SECONDS,
        chart=_chart(curves) if any(curves.ratios.values()) else None,
    )


def _chart(curves: Profile) -> Markup:
    fastest = (f"{name} on {ratios.count(1.0)}" for name, ratios in curves.ratios.items())
    about = f"Performance profile of {curves.problems} problems. Fastest: {', '.join(fastest)}."
    return responsive(lambda width: _figure(curves, width), about)


def _figure(curves: Profile, width: float) -> Figure:
    names = [shortened(name, width - 60, _LEGEND_SIZE) for name in curves.ratios]
    widest = max(text_width(name, _LEGEND_SIZE) for name in names)
    columns = max(1, min(len(names), int(width // (widest + 60))))
    figure = new_figure(width, 230 + 16 * -(-len(names) // columns))
    axes = figure.add_subplot()
    end = 1.25 * max(1.6, *(ratios[-1] for ratios in curves.ratios.values() if ratios))
    lines = []
    for ratios, dashes in zip(curves.ratios.values(), cycle(_DASHES), strict=False):
        # Of equal ratios the last stays, with the share of all of them.
        shares = {1.0: 0.0} | {r: n / curves.problems for n, r in enumerate(ratios, 1)}
        shares[end] = len(ratios) / curves.problems
        lines += axes.step(list(shares), list(shares.values()), where="post", ls=dashes, lw=2)
    axes.set_xscale("log")
    axes.set(xlim=(1, end), ylim=(-0.02, 1.03))
    axes.set(xlabel="time as a multiple of the fastest", ylabel="problems finished")
    steps = (1, 1.5, 2, 3, 5) if end < 15 else (1, 2, 5) if end < 300 else (1,)
    axes.xaxis.set_major_locator(LogLocator(subs=steps, numticks=12))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}×"))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.grid()
    # The names are set afterwards, since matplotlib drops one that starts with an underscore.
    legend = figure.legend(lines, ["m"] * len(lines), loc="outside lower center", ncols=columns)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
    return figure
