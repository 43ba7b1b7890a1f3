"""Luigi tasks that load, solve and report through a cache, and studies that compare solvers."""

from dlbp_pipelines._study import run_study
from dlbp_pipelines._tasks import LoadInstance, SolveInstance, WriteReport

__all__ = ["LoadInstance", "SolveInstance", "WriteReport", "run_study"]
