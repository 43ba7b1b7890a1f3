"""A formulation between `joint` and `robust`."""

import math

from pydantic import Field

from dlbp.plugin import Formulation, Options, RiskBudget
from dlbp_schemas import Line


def unimodal_risk(factor: float) -> float:
    """-log of the least chance of finishing, by the one-sided Vysochanskij-Petunin inequality."""
    cantelli = 1 / (1 + factor * factor)
    overrun = max(4 * cantelli / 9, (4 * cantelli - 1) / 3)
    return -math.log1p(-overrun) if overrun < 1 else math.inf


class UnimodalOptions(Options):
    reserve: float = Field(default=0, ge=0, lt=1, description="The share of alpha left unspent.")


class Unimodal(Formulation):
    name = "unimodal"
    summary = "As joint, for any independent station times with a single peak"
    Options = UnimodalOptions

    def rule(self, line: Line, options: UnimodalOptions) -> RiskBudget:
        return RiskBudget(unimodal_risk, -math.log1p(-line.alpha * (1 - options.reserve)))
