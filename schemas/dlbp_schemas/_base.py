"""The base model and the field types that every schema shares."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

# Far above any real time or price, and low enough that no sum or product overflows.
LARGEST_NUMBER = 1e15
CURRENT_FORMAT = 1


class NewerFormat(ValueError):
    """The data were written by a later release."""


class Record(BaseModel):
    """Immutable, and strict about unknown keys, so that a typing slip is never ignored."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
    )


def _integer_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _whole(value: object) -> object:
    return int(value) if type(value) is float and value.is_integer() else value


def _known_format(value: object) -> object:
    value = _whole(value)
    if type(value) is int and value > CURRENT_FORMAT:
        raise NewerFormat(
            f"this file has format {value}, which is newer than the format {CURRENT_FORMAT} "
            "that this release reads; upgrade dlbp"
        )
    if type(value) is not int or value != CURRENT_FORMAT:
        raise ValueError(f"must be the number {CURRENT_FORMAT}")
    return value


Format = Annotated[Literal[1], BeforeValidator(_known_format)]
Id = Annotated[str, Field(strict=True, min_length=1), BeforeValidator(_integer_as_text)]
Text = Annotated[str, Field(strict=True, min_length=0), BeforeValidator(_integer_as_text)]
Count = Annotated[int, Field(strict=True, ge=1, le=10**9), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True)]
Amount = Annotated[float, Field(strict=True, ge=0, le=LARGEST_NUMBER)]
Money = Annotated[float, Field(strict=True, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
