"""The exceptions and warnings that dlbp raises on purpose."""

from collections.abc import Iterable
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from dlbp_schemas import Fault, Result
from dlbp_schemas._faults import faults_of

_Model = TypeVar("_Model", bound=BaseModel)


class DlbpError(Exception):
    """The base of dlbp's errors. The message is written for the user."""


class InputError(DlbpError, ValueError):
    """A file, setting or option is wrong.

    Attributes
    ----------
    faults
        Each thing that is wrong, with its place.
    source
        The file or option that they are in.
    """

    def __init__(self, faults: str | Iterable[Fault], source: str = "") -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        lead = f"{self.source}: " if self.source else ""
        if len(self.faults) == 1:
            return f"{lead}{self.faults[0]}"
        return "\n  ".join([f"{lead}{len(self.faults)} faults", *map(str, self.faults)])


class BackendError(DlbpError):
    """A backend or another plugin is missing, unlicensed or failed."""


class Declined(BackendError):
    """The backend works, but does not take this problem."""


class FormulationFailed(BackendError):
    """A formulation's own code failed, perhaps in the middle of a backend's solve."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve; ``result`` holds the best design found until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "the solve was interrupted; this exception's result holds the best design so far"


class InputWarning(UserWarning):
    """Something in the input was assumed or left out."""


def validated(model: type[_Model], data: Any, source: str = "") -> _Model:
    """Validate ``data``, with pydantic's errors turned into one `InputError`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(faults_of(error, model), source) from None
