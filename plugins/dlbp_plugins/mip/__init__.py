"""The backends that solve a mixed-integer program, and its Pyomo model for your own constraints."""

from dlbp import hookimpl
from dlbp.plugin import Backend
from dlbp_plugins.mip._backends import CvxpyBackend, MipBackend
from dlbp_plugins.mip._custom import build_model, solve_model

__all__ = ["build_model", "solve_model"]


@hookimpl
def dlbp_backends() -> list[Backend]:
    return [
        MipBackend("scip", "Branch-and-cut on SCIP, which comes with dlbp", priority=50),
        MipBackend("gurobi", "Branch-and-cut on Gurobi; its free licence takes small models"),
        MipBackend("cplex", "Branch-and-cut on CPLEX; its free licence takes small models"),
        MipBackend("highs", "Solves, cuts and solves again on HiGHS; the strong model only"),
        CvxpyBackend("cvxpy", "Solves, cuts and solves again through CVXPY, on a solver you name"),
    ]
