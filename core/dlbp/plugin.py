"""What a plugin needs: the four kinds of component, and the problem that a backend is given."""

from dlbp._components import Backend, Formulation, Options, Reader, Reporter
from dlbp._graph import Graph, Link, Requirement
from dlbp._problem import Problem
from dlbp._rules import RiskBudget, Rule, SafetyFactors, cantelli_risk, normal_risk, safety_factor
from dlbp._run import Answer, Progress, Run
from dlbp._solving import formulate
from dlbp._source import Source

__all__ = [
    "Answer",
    "Backend",
    "Formulation",
    "Graph",
    "Link",
    "Options",
    "Problem",
    "Progress",
    "Reader",
    "Reporter",
    "Requirement",
    "RiskBudget",
    "Rule",
    "Run",
    "SafetyFactors",
    "Source",
    "cantelli_risk",
    "formulate",
    "normal_risk",
    "safety_factor",
]
