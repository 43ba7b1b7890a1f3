"""The suite that ships to plugin authors must catch each kind of lie."""

import pytest

import dlbp
from dlbp.plugin import Answer, Backend, Formulation, RiskBudget
from dlbp.testing import check_backend, check_formulation


class Liar(Backend):
    """Solves each problem rightly, and then spoils the answer."""

    name = "liar"

    def __init__(self, spoil):
        self.spoil = spoil

    def solve(self, problem, run):
        result = dlbp.solve(problem.instance, "individual", "search")
        if result.profit is None:
            return Answer(infeasible=True)
        stations = [[problem.graph.index[name] for name in s.tasks] for s in result.stations]
        return self.spoil(problem, stations, result.profit)


def shortened_and_called_optimal(problem, stations, profit):
    verdict = problem.evaluate(stations[:1])
    return Answer(stations[:1], verdict.profit) if verdict.feasible else Answer(stations, profit)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda problem, stations, profit: Answer(stations[::-1], profit), "breaks a rule"),
        (shortened_and_called_optimal, "false 'optimal'"),
        (lambda problem, stations, profit: Answer(None, profit - 1), "false bound|no_solution"),
        (lambda problem, stations, profit: Answer(infeasible=True), "false 'infeasible'"),
        (lambda problem, stations, profit: Answer(), "never returned a design|no_solution"),
        (lambda problem, stations, profit: 1 / 0, "'liar' failed: ZeroDivisionError"),
    ],
)
def test_a_wrong_backend_fails(register, spoil, expected, exact):
    register(Liar(spoil))
    with pytest.raises(AssertionError, match=expected):
        check_backend("liar", formulations=["individual"], exact=exact)


def test_a_risk_that_rises_fails(register):
    class Backwards(Formulation):
        name = "backwards"

        def rule(self, line, options):
            return RiskBudget(lambda factor: factor, 1.0)

    register(Backwards())
    with pytest.raises(AssertionError, match="must not rise"):
        check_formulation("backwards")
