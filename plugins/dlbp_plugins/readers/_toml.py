"""Reads TOML."""

import re
import tomllib
from typing import Any

from dlbp import InputError
from dlbp.plugin import Source
from dlbp_plugins.readers._json import MAX_NESTING, TOO_DEEP, TOO_MANY_DIGITS, nested_past

# The parser's time grows with the square of a dotted key's length.
_DEEP_KEY = re.compile(rf"(?m)^[ \t\[]*+(?:[\w\"'-]++[ \t]*+\.[ \t]*+){{{MAX_NESTING}}}")


def read_toml(source: Source) -> Any:
    text = re.sub(r"\r+\n?", "\n", source.text)
    if _DEEP_KEY.search(text):
        raise InputError(TOO_DEEP, source.name)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}", source.name) from None
    except RecursionError:
        raise InputError(TOO_DEEP, source.name) from None
    except ValueError:
        raise InputError(TOO_MANY_DIGITS, source.name) from None
    if nested_past(document, MAX_NESTING):
        raise InputError(TOO_DEEP, source.name)
    return document
