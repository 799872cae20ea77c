"""Reads and writes scenario files, which are JSON with a format version."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from theseus_core.model.common.errors import InputError, InputTypeError, quoted

VERSION = 1
"""The format of files and links. One that names no version is version 1."""

MOST_BYTES = 100_000


def versioned(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields, after the format's version."""
    return {"version": VERSION, **fields}


def write_json(fields: Mapping[str, Any]) -> str:
    """A file with one field on each line, easy to edit by hand."""
    lines = [f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in versioned(fields).items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_json(content: str | bytes) -> dict[str, Any]:
    """The fields of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    The output of `theseus run --json` is such a file too, with the fields under `scenario`.
    """
    is_text = isinstance(content, str | bytes | bytearray)
    if not is_text or (isinstance(content, str) and content.endswith(".json")):
        raise InputTypeError(
            f"from_json takes a file's text, as from Path(name).read_text(), not {quoted(content)}."
        )
    if len(content) > MOST_BYTES:
        raise InputError(f"A scenario file has at most {MOST_BYTES:,} bytes; this one has more.")
    if isinstance(content, str):
        content = content.removeprefix("\ufeff")
    try:
        fields = json.loads(content, object_pairs_hook=each_once)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The scenario is not valid JSON at line {error.lineno}, column {error.colno}: "
            f"{error.msg}."
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise InputError("The scenario is not JSON text in UTF-8 or UTF-16.") from None
    if isinstance(fields, dict) and "scenario" in fields:
        fields = fields["scenario"]
    if not isinstance(fields, dict):
        raise InputError('A scenario is a JSON object, such as {"workers": 150}.')
    check_version(fields.pop("version", 1))
    return fields


def each_once(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """The pairs as a dictionary, refusing a key that is given twice."""
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"{quoted(key)} is given twice.")
        fields[key] = value
    return fields


def check_version(version: object) -> None:
    """Refuse a version that this release cannot read."""
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"version must be a whole number from 1, not {quoted(version)}.")
    if version > VERSION:
        raise InputError(
            f"This scenario has version {quoted(version)[1:-1]}, newer than version {VERSION} "
            "that this Theseus reads: update Theseus to open it."
        )
