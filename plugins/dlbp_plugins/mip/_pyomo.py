"""Turns a Pyomo model into a program, and the strong model's program into a Pyomo model."""

import math
from collections.abc import Container, Iterator, Sequence
from typing import Any

import pyomo.core as pyo  # type: ignore[import-untyped]
from pyomo.repn import generate_standard_repn  # type: ignore[import-untyped]

from dlbp import InputError
from dlbp.plugin import Problem, RiskBudget, Run
from dlbp_plugins.mip._program import Column, Cone, Name, Program, Row, Terms, in_time

_UNDERSTOOD = (pyo.Var, pyo.Constraint, pyo.Objective, pyo.Block, pyo.Expression, pyo.Param)
_HARMLESS = (pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck)


def as_pyomo(program: Program, problem: Problem) -> Any:
    """Return a model with one variable and one constraint for each family of names."""
    model = pyo.ConcreteModel("dlbp")
    model.tasks = pyo.Set(initialize=problem.graph.ids)
    model.stations = pyo.RangeSet(len(program.places))
    # An x_ij or h_j that no design can use is there all the same, held at 0.
    model.x = pyo.Var(model.tasks, model.stations, within=pyo.Binary, bounds=(0, 0))
    model.h = pyo.Var(model.stations, within=pyo.Binary, bounds=(0, 0))

    # Out of the way of the names that a user may choose.
    model.strong = pyo.Block()

    def family(name: Name, kind: Any, **keywords: Any) -> Any:
        block = model if name[0] in ("x", "h", "open") else model.strong
        if block.component(name[0]) is None:
            block.add_component(name[0], kind(*[pyo.Any] * (len(name) > 1), **keywords))
        return block.component(name[0])

    variables = []
    for name, _, low, high, integer in program.columns:
        variable = family(name, pyo.Var, dense=len(name) == 1)[name[1:] or None]
        variable.domain = pyo.Reals if not integer else pyo.Binary if high <= 1 else pyo.Integers
        variable.bounds = float(low), high
        variables.append(variable)
    for name, terms, limit, equal in program.rows:
        total = pyo.quicksum(weight * variables[at] for at, weight in terms.items())
        relation = total == limit if equal else total <= limit
        family(name, pyo.Constraint)[name[1:] or None] = (
            relation if terms else pyo.Constraint.Infeasible
        )
    gains = zip(program.columns, variables, strict=True)
    profit = pyo.quicksum(column.gain * variable for column, variable in gains if column.gain)
    model.profit = pyo.Objective(expr=profit, sense=pyo.maximize)
    return model


class Compiled:
    """A Pyomo model as a program.

    Attributes
    ----------
    variables
        The Pyomo variable of each column.
    own_rows
        The rows from outside the model's components with the names ``built_in``.
    """

    def __init__(
        self, model: Any, problem: Problem, run: Run, built_in: Container[str] = ()
    ) -> None:
        self.program = program = Program()
        self.own_rows: list[Row] = []
        self._built_in = built_in
        self._model = model
        self.variables: list[Any] = []
        self._columns: dict[int, int] = {}
        for component in model.component_objects(active=True):
            if component.ctype not in _UNDERSTOOD + _HARMLESS:
                raise InputError(f"dlbp cannot solve a {component.ctype.__name__}", component.name)
        # Pyomo would fold a fixed variable into the constants, where no design would show it.
        fixed = [each for each in model.component_data_objects(pyo.Var) if each.fixed]
        self._fixed = {id(variable) for variable in fixed}
        try:
            for variable in fixed:
                variable.unfix()
            self._read(model, problem, run)
        finally:
            for variable in fixed:
                variable.fix()
        program.rows = [row for row in program.rows if row.terms or row.limit < 0]

    def set_values(self, values: Sequence[float] | None) -> None:
        """Give the model's free variables a solution's values, or none."""
        found = {}
        for at, value in enumerate(values or ()):
            found[id(self.variables[at])] = (
                round(value) if self.program.columns[at].integer else value
            )
        for variable in self._model.component_data_objects(pyo.Var):
            if not variable.fixed:
                rest = 0 if values and self._zero(variable) else None
                variable.set_value(found.get(id(variable), rest), skip_validation=True)

    def _read(self, model: Any, problem: Problem, run: Run) -> None:
        program, column = self.program, self._column
        for j in in_time(model.stations, run):
            places = ((task, model.x[i, j]) for task, i in enumerate(problem.graph.ids))
            program.places.append({task: column(x) for task, x in places if not self._zero(x)})
            column(model.h[j])  # so that it gets a value even where hazards are free
        if model.component("c6_one_last_station") is not None:
            program.length = {column(model.s[j]): j for j in model.stations}
        else:
            program.opens = [column(model.open[j]) for j in model.stations]
            program.length = dict.fromkeys(program.opens, 1.0)
            if isinstance(problem.rule, RiskBudget):
                program.shares = [column(model.strong.risk_floor[j]) for j in model.stations]
        for at, gain in self._terms(generate_standard_repn(model.profit.expr)).items():
            program.columns[at] = program.columns[at]._replace(gain=gain)
        for constraint in in_time(model.component_data_objects(pyo.Constraint, active=True), run):
            body = generate_standard_repn(constraint.body)
            if body.is_linear():
                rows = list(self._rows(constraint, body))
                program.rows += rows
                if constraint.parent_component().name.partition(".")[0] not in self._built_in:
                    self.own_rows += rows
            else:
                program.cones.append(self._cone(constraint, body))

    def _rows(self, constraint: Any, body: Any) -> Iterator[Row]:
        name, terms = _name(constraint), self._terms(body)
        if not all(map(math.isfinite, [body.constant, *terms.values()])):
            raise InputError("has a number that is not finite", f"constraint {constraint.name}")
        # A solver's tolerance means nothing on a row in millionths or in millions.
        weights = [abs(weight) for weight in terms.values()] or [1.0]
        scale = 1 / max(weights) if max(weights) < 1e-2 or min(weights) > 1e4 else 1.0
        equal = constraint.equality and bool(terms)
        for sign, limit in ((scale, constraint.ub), (-scale, None if equal else constraint.lb)):
            if limit is not None:
                scaled = {at: sign * weight for at, weight in terms.items()}
                yield Row(name, scaled, sign * (limit - body.constant), equal)

    def _cone(self, constraint: Any, body: Any) -> Cone:
        pairs = list(zip(body.quadratic_vars, body.quadratic_coefs, strict=True))
        radii = [(first, -weight) for (first, _), weight in pairs if weight < 0]
        if (
            body.nonlinear_expr is not None
            or body.linear_vars
            or (constraint.lb, constraint.ub) != (None, body.constant)
            or any(first is not second for (first, second), _ in pairs)
            or len(radii) != 1
            or (radii[0][0].lb is None or radii[0][0].lb < 0)
        ):
            raise InputError(
                "must be linear, or a cone such as a**2 + b**2 <= c**2 with c never negative",
                f"constraint {constraint.name}",
            )
        radius, scale = radii[0]
        squares = {self._column(each): w / scale for (each, _), w in pairs if w > 0}
        return Cone(_name(constraint), squares, self._column(radius))

    def _terms(self, body: Any) -> Terms:
        pairs = zip(body.linear_vars, body.linear_coefs, strict=True)
        return {self._column(each): float(w) for each, w in pairs if w and not self._zero(each)}

    def _zero(self, variable: Any) -> bool:
        return self._bounds(variable) == (0, 0)

    def _bounds(self, variable: Any) -> tuple[float, float]:
        low, high = variable.bounds
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        if id(variable) in self._fixed:
            return max(low, variable.value), min(high, variable.value)
        return low, high

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            name, (low, high) = _name(variable), self._bounds(variable)
            if low > high:
                self.program.rows.append(Row(name, {}, -1))
            column = Column(name, 0.0, float(low), float(high), not variable.is_continuous())
            self._columns[id(variable)] = self.program.add(column)
            self.variables.append(variable)
        return self._columns[id(variable)]


def _name(item: Any) -> Name:
    index = item.index()
    rest = () if index is None else index if isinstance(index, tuple) else (index,)
    return (item.parent_component().local_name, *rest)
