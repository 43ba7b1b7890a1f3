"""``dlbp check``"""

from typing import Any

import click

import dlbp
from dlbp_cli._flags import json_flag, rule_flags
from dlbp_cli._instance_flags import InstanceFile, instance_flags
from dlbp_cli._terminal import Exit, say
from dlbp_cli._views import show_design
from dlbp_schemas import to_json
from dlbp_schemas.wording import count


@click.command("check")
@instance_flags
@click.argument("design", type=click.Path(readable=False))
@rule_flags
@json_flag
def command(file: InstanceFile, design: str, rule: dict[str, Any], as_json: bool) -> None:
    """Evaluate a line of your own, and list every rule that it breaks.

    DESIGN is a result file, or only {"stations": [{"tasks": [...]}, ...]}. It is held to FILE
    and the flags given here, not to the settings stored in a result.
    """
    instance = file.read()
    verdict = dlbp.evaluate(instance, design, **rule)
    if as_json:
        click.echo(to_json(verdict), nl=False)
    else:
        broken = count(len(verdict.violations), "rule")
        outcome = "keeps every rule" if verdict.feasible else f"breaks {broken}"
        say(f"The design {outcome} ({rule['formulation']} formulation).", bold=True)
        for violation in verdict.violations:
            say(f"  - {violation}")
        say()
        show_design(verdict, instance)
    if not verdict.feasible:
        raise SystemExit(Exit.NO_DESIGN)
