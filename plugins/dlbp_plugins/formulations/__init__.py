"""The five built-in chance rules."""

from dlbp import hookimpl
from dlbp.plugin import Formulation
from dlbp_plugins.formulations._budgets import Joint, Robust
from dlbp_plugins.formulations._per_station import Bonferroni, Individual, JointEqual


@hookimpl
def dlbp_formulations() -> list[Formulation]:
    return [Joint(), JointEqual(), Individual(), Bonferroni(), Robust()]
