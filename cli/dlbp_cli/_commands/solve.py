"""``dlbp solve``"""

from typing import Any

import click

import dlbp
from dlbp._files import check_outputs
from dlbp._writing import reporter_for
from dlbp_cli._flags import json_flag, pairs_option, report_flag, rule_flags, solver_flags
from dlbp_cli._instance_flags import InstanceFile, instance_flags
from dlbp_cli._progress import live_progress
from dlbp_cli._report_formats import check_report
from dlbp_cli._terminal import Exit, say_warning
from dlbp_cli._views import show_result
from dlbp_schemas import to_json


@click.command("solve")
@instance_flags
@rule_flags
@solver_flags
@click.option("--start", metavar="DESIGN", help="Today's line: say what to change, and the gain.")
@json_flag
@report_flag
@click.option("--out", metavar="PATH", help="Save the result; the ending chooses the format.")
@click.option("--reporter", metavar="R", help="The reporter for --out, whatever the ending.")
@pairs_option("--reporter-option", "reporter_options", "An option of the reporter for --out.")
def command(
    file: InstanceFile,
    rule: dict[str, Any],
    solver: dict[str, Any],
    start: str | None,
    as_json: bool,
    report: str | None,
    out: str | None,
    reporter: str | None,
    reporter_options: dict[str, str],
) -> None:
    """Find the most profitable line. FILE may be example:NAME."""
    check_outputs([out, report], inputs=[file.path, start])
    report_format = check_report(report)
    if out is not None:
        reporter_for(out, reporter, reporter_options)
    elif reporter or reporter_options:
        raise click.UsageError("--reporter and --reporter-option go with --out")
    instance = file.read()
    try:
        with live_progress() as progress:
            result = dlbp.solve(instance, **rule, **solver, start=start, progress=progress)
    except dlbp.Interrupted as stop:
        result = stop.result

    try:
        if as_json:
            click.echo(to_json(result), nl=False)
            for note in result.notes:
                say_warning(note)
        else:
            show_result(result, instance)
    finally:
        # Also when a reader such as head has closed the pipe.
        if out is not None:
            _save(result, out, reporter, reporter_options)
        if report is not None:
            _save(result, report, report_format, {})
    if result.interrupted:
        raise KeyboardInterrupt
    if result.profit is None:
        raise SystemExit(Exit.NO_DESIGN)


def _save(result: dlbp.Result, path: str, reporter: str | None, options: dict[str, str]) -> None:
    is_chart = reporter_for(path, reporter, options)[0].name in ("svg", "png")
    if result.profit is None and (result.interrupted or is_chart):
        say_warning(f"{path} was not written: there is no design to save")
    else:
        dlbp.write(result, path, reporter=reporter, options=options)
