"""Converts between a scenario and the query string of a link."""

import re
from typing import Any
from urllib.parse import parse_qsl, urlencode

from theseus_core.model.common.errors import InputError, quoted

from .fields import WORDS, Scenario, differences
from .formats import MOST_BYTES, check_version, each_once

_NOT_OURS = {"token", "redirects", "_xsrf", "fbclid", "gclid"}
"""Keys that servers and sharing sites add to an address."""

_PLACE = (
    "tab",
    "step",
    "present",
    "outcome",
    "input",
    "across",
    "up",
    "span",
    "plots",
    "sliders",
    "figure",
)
"""Keys that say where on the dashboard a link leads. All others describe its scenario."""


def to_query(scenario: Scenario) -> str:
    """The fields that differ from the default.

    >>> to_query(Scenario(workers=150, cost_slope=(0.05, 0.2)))
    'workers=150&cost_slope=0.05,0.2'
    """
    fields = {name: _spelled(value) for name, value in differences(scenario, Scenario()).items()}
    return urlencode(fields, safe=",")


def to_link(scenario: Scenario, **place: str) -> str:
    """What follows the dashboard's address in a link to this scenario.

    It always names the scenario, because a bare address opens whichever one the page starts with.

    >>> to_link(Scenario(workers=150)), to_link(Scenario(), tab="paper")
    ('?workers=150', '?preset=default&tab=paper')
    """
    parts = (to_query(scenario) or "preset=default", urlencode(place, safe=","))
    return "?" + "&".join(filter(None, parts))


def from_query(query: str) -> tuple[Scenario | None, dict[str, str]]:
    """The scenario that a link names, if any, and its place on the dashboard, such as its tab."""
    if len(query) > MOST_BYTES:
        raise InputError(f"A link has at most {MOST_BYTES:,} characters; this one has more.")
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    fields = each_once(p for p in pairs if p[0] not in _NOT_OURS and not p[0].startswith("utm_"))
    place = {key: fields.pop(key) for key in _PLACE if key in fields}
    if place.get("present", "0") not in ("0", "1"):
        raise InputError(f"present must be 0 or 1, not {quoted(place['present'])}.")
    check_version(_parsed(fields.pop("version", "1")))
    if not fields:
        return None, place
    base = Scenario.preset(fields.pop("preset", "default"))
    values = {name: text if name in WORDS else _parsed(text) for name, text in fields.items()}
    return base.replace(**values), place


def _spelled(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_spelled, value))
    return value if isinstance(value, str) else str(value).removesuffix(".0")


def _parsed(text: str) -> Any:
    if "," in text:
        return [_parsed(part) for part in text.split(",")]
    text = text.strip()
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text):
        return int(text) if text.isdigit() and len(text) < 20 else float(text)
    return None if text in ("null", "auto") else text
