"""``dlbp solve``"""

from typing import Any

import click

import dlbp
from dlbp._writing import reporter_for
from dlbp_cli._flags import json_flag, pairs_option, rule_flags, solver_flags
from dlbp_cli._instance_flags import InstanceFile, instance_flags
from dlbp_cli._outputs import check_outputs
from dlbp_cli._progress import live_progress
from dlbp_cli._terminal import Exit, say_warning
from dlbp_cli._views import show_result
from dlbp_schemas import to_json


@click.command("solve")
@instance_flags
@rule_flags
@solver_flags
@json_flag
@click.option("--out", metavar="PATH", help="Save the result; the ending chooses the format.")
@click.option("--reporter", metavar="R", help="The reporter for --out, whatever the ending.")
@pairs_option("--reporter-option", "reporter_options", "An option of the reporter for --out.")
def command(
    file: InstanceFile,
    rule: dict[str, Any],
    solver: dict[str, Any],
    as_json: bool,
    out: str | None,
    reporter: str | None,
    reporter_options: dict[str, str],
) -> None:
    """Find the most profitable line. FILE may be example:NAME."""
    check_outputs([out], inputs=[file.path])
    if out is not None:
        reporter_for(out, reporter, reporter_options)
    elif reporter or reporter_options:
        raise click.UsageError("--reporter and --reporter-option go with --out")
    instance = file.read()
    try:
        with live_progress() as progress:
            result = dlbp.solve(instance, **rule, **solver, progress=progress)
    except dlbp.Interrupted as stop:
        result = stop.result

    if as_json:
        click.echo(to_json(result), nl=False)
        for note in result.notes:
            say_warning(note)
    else:
        show_result(result, instance)
    if out is not None:
        if result.interrupted and result.profit is None:
            say_warning(f"{out} was not written: there is no design to save")
        else:
            dlbp.write(result, out, reporter=reporter, options=reporter_options)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.profit is None:
        raise SystemExit(Exit.NO_DESIGN)
