"""A design: which tasks are done at which station."""

from typing import Any

from pydantic import ConfigDict, model_validator

from dlbp_schemas._base import Format, Id, Record


class Station(Record):
    """The tasks of one station."""

    # Other keys are ignored, so that the stations of a result are a design too.
    model_config = ConfigDict(extra="ignore", from_attributes=True)

    tasks: tuple[Id, ...]

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, value: Any) -> Any:
        return {"tasks": value} if isinstance(value, list | tuple) else value


class Design(Record):
    """The stations of a line, first to last."""

    model_config = ConfigDict(extra="ignore", from_attributes=True)

    format: Format = 1
    stations: tuple[Station, ...]
