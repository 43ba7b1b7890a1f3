"""Reads JSON, refusing what the standard parser would let through silently."""

import json
from collections import Counter
from typing import Any

from dlbp import InputError
from dlbp.plugin import Options, Reader, Source
from dlbp_schemas import Fault

MAX_NESTING = 32


class JsonReader(Reader):
    name = "json"
    summary = "Instance format 1, designs and results as JSON"
    suffixes = (".json",)

    def recognises(self, source: Source) -> bool:
        return source.data[:4096].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")

    def read(self, source: Source, options: Options) -> Any:
        repeats: list[Fault] = []

        def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
            entry = dict(pairs)
            if len(entry) < len(pairs):
                repeats.extend(_repeated_keys(pairs, entry.get("id")))
            return entry

        too_deep = InputError(f"is nested deeper than the limit of {MAX_NESTING}", source.name)
        try:
            document = json.loads(source.text, object_pairs_hook=build)
        except json.JSONDecodeError as error:
            raise InputError([_syntax_fault(error)], source.name) from None
        except RecursionError:
            raise too_deep from None
        except InputError:
            raise
        except ValueError:
            raise InputError("holds a number with thousands of digits", source.name) from None
        if _nested_past(document, MAX_NESTING):
            raise too_deep
        if repeats:
            raise InputError(repeats, source.name)
        return document


def _repeated_keys(pairs: list[tuple[str, Any]], name: object) -> list[Fault]:
    place = f"the entry with id {name[:80]!r}" if isinstance(name, str) else ""
    counts = Counter(key for key, _ in pairs)
    return [
        Fault(f"the key {key[:80]!r} is given {count} times", place=place)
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


def _nested_past(document: Any, limit: int) -> bool:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(limit):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if type(outer) is dict else outer)
            if type(inner) in (dict, list)
        ]
    return bool(level)
