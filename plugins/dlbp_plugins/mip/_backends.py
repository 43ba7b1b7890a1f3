"""The five backends. They differ only in the solver that is given the program."""

from collections.abc import Mapping
from importlib import import_module, metadata
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Literal

from pydantic import ConfigDict, Field

from dlbp import BackendError
from dlbp.plugin import Answer, Backend, Options, Problem, Run

if TYPE_CHECKING:
    from dlbp_plugins.mip._solvers import Solver


class MipOptions(Options):
    """Any other option is a parameter of the solver."""

    model_config = ConfigDict(extra="allow")

    model: Literal["strong"] = "strong"
    reduce: bool = Field(
        default=True,
        description="Start the strong model from a heuristic, and leave out what cannot beat it.",
    )


class MipBackend(Backend):
    Options: type[MipOptions] = MipOptions  # type: ignore[misc]
    package: str

    def unavailable(self) -> str | None:
        return None if find_spec(self.package) else self._missing("is not installed")

    def versions(self) -> Mapping[str, str]:
        return {self.package: metadata.version(self.package)}

    def load(self, options: MipOptions) -> None:
        try:
            import_module(self.package)
        except (ImportError, OSError) as error:
            why = self._missing(f"cannot be imported ({error})")
            raise BackendError(f"backend {self.name!r} is unavailable: {why}") from error
        import_module("dlbp_plugins.mip._solving")
        self._solver(options)

    def solve(self, problem: Problem, run: Run) -> Answer:
        from dlbp_plugins.mip._solving import solve

        return solve(self._solver(run.options), problem, run)

    def _solver(self, options: MipOptions) -> "Solver":
        adapter: Any = import_module(f"dlbp_plugins.mip._solvers._{self.name}")
        solver: Solver = getattr(adapter, self.name.title())(options.model_extra or {})
        return solver

    def _missing(self, state: str) -> str:
        return f"{self.package} {state}; run: pip install {self.package}"


class ScipBackend(MipBackend):
    name = "scip"
    summary = "Branch-and-cut on SCIP; open source, and comes with dlbp"
    priority = 50
    package = "pyscipopt"
