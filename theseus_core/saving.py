"""Scenarios as JSON files and as the query part of a link."""

import json
import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import parse_qsl, urlencode

from .basics import InputError, quoted
from .scenario import INPUTS, Scenario, differences, require_known

VERSION = 1
"""The format of files and links. One that names no version is version 1."""

MOST_BYTES = 100_000

_NOT_OURS = {"token", "redirects", "_xsrf", "fbclid", "gclid"}
"""Keys that servers and sharing sites add to an address."""


def to_dict(scenario: Scenario) -> dict[str, Any]:
    """Every field, after the format's version."""
    return {"version": VERSION} | {name: getattr(scenario, name) for name in INPUTS}


def to_json(scenario: Scenario) -> str:
    """A file with one field on each line, easy to edit by hand."""
    lines = [f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in to_dict(scenario).items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def from_json(content: str | bytes) -> Scenario:
    """Read a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(content) > MOST_BYTES:
        raise InputError(f"A scenario file has at most {MOST_BYTES:,} bytes; this one has more.")
    if isinstance(content, str):
        content = content.removeprefix("\ufeff")
    try:
        fields = json.loads(content, object_pairs_hook=_each_once)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The scenario is not valid JSON at line {error.lineno}, column {error.colno}: "
            f"{error.msg}."
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("The scenario is not JSON text in UTF-8 or UTF-16.") from None
    if not isinstance(fields, dict):
        raise InputError('A scenario is a JSON object, such as {"workers": 150}.')
    _check_version(fields.pop("version", 1))
    return Scenario().replace(**fields)


def to_query(scenario: Scenario, tab: str | None = None) -> str:
    """The fields that differ from the default, and the open tab.

    >>> to_query(Scenario(workers=150, cost_slope=(0.05, 0.2)))
    'workers=150&cost_slope=0.05,0.2'
    """
    fields = {name: _spelled(value) for name, value in differences(scenario, Scenario()).items()}
    return urlencode(fields | ({"tab": tab} if tab else {}), safe=",")


def from_query(query: str) -> tuple[Scenario, str | None]:
    """The scenario and the tab that a link's query names."""
    if len(query) > MOST_BYTES:
        raise InputError(f"A link has at most {MOST_BYTES:,} characters; this one has more.")
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    fields = _each_once(p for p in pairs if p[0] not in _NOT_OURS and not p[0].startswith("utm_"))
    tab = fields.pop("tab", None)
    _check_version(_parsed(fields.pop("version", "1")))
    require_known(fields)
    return Scenario(**{name: _parsed(text) for name, text in fields.items()}), tab


def _each_once(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"{quoted(key)} is given twice.")
        fields[key] = value
    return fields


def _check_version(version: object) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"version must be a whole number from 1, not {quoted(version)}.")
    if version > VERSION:
        raise InputError(
            f"This scenario has version {quoted(version)[1:-1]}, newer than version {VERSION} "
            "that this Theseus reads: update Theseus to open it."
        )


def _spelled(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_spelled, value))
    return str(value).removesuffix(".0")


def _parsed(text: str) -> Any:
    if "," in text:
        return [_parsed(part) for part in text.split(",")]
    text = text.strip()
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text):
        return int(text) if text.isdigit() and len(text) < 20 else float(text)
    return None if text in ("null", "auto") else text
