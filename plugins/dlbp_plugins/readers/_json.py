"""Reads JSON, refusing what the standard parser would let through silently."""

import json
from collections import Counter
from typing import Any

from dlbp import InputError
from dlbp.plugin import Source
from dlbp_schemas import Fault
from dlbp_schemas.wording import quoted

MAX_NESTING = 32
TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING}"
TOO_MANY_DIGITS = "holds a number with thousands of digits"


def read_json(source: Source) -> Any:
    repeats: list[Fault] = []

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entry = dict(pairs)
        if len(entry) < len(pairs):
            repeats.extend(_repeated_keys(pairs, entry.get("id")))
        return entry

    too_deep = InputError(TOO_DEEP, source.name)
    try:
        document = json.loads(source.text, object_pairs_hook=build)
    except json.JSONDecodeError as error:
        raise InputError([_syntax_fault(error)], source.name) from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError(TOO_MANY_DIGITS, source.name) from None
    if nested_past(document, MAX_NESTING):
        raise too_deep
    if repeats:
        raise InputError(repeats, source.name)
    return document


def _repeated_keys(pairs: list[tuple[str, Any]], name: object) -> list[Fault]:
    place = f"the entry with id {quoted(name)}" if isinstance(name, str) else ""
    counts = Counter(key for key, _ in pairs)
    return [
        Fault(f"the key {quoted(key)} is given {count} times", place=place)
        for key, count in counts.items()
        if count > 1
    ]


def _syntax_fault(error: json.JSONDecodeError) -> Fault:
    rest = error.doc[error.pos :].strip()
    if not error.doc.strip():
        return Fault("the file is empty")
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    unclosed = not rest or (rest[-1] not in "}]" and len(rest) < 8)
    if error.msg.startswith("Unterminated") or (unclosed and not error.msg.startswith("Extra")):
        cause += "; the file looks cut off"
    return Fault(f"not valid JSON: {cause}", place=f"line {error.lineno}, column {error.colno}")


def nested_past(document: Any, limit: int) -> bool:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(limit):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if type(outer) is dict else outer)
            if type(inner) in (dict, list)
        ]
    return bool(level)
