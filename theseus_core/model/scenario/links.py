"""Converts between a scenario and the query string of a link."""

import re
from typing import Any
from urllib.parse import parse_qsl, urlencode

from theseus_core.model.common.errors import InputError, quoted

from .fields import Scenario, differences
from .formats import MOST_BYTES, check_version, each_once
from .presets import PRESETS

_NOT_OURS = {"token", "redirects", "_xsrf", "fbclid", "gclid"}
"""Keys that servers and sharing sites add to an address."""


def to_query(scenario: Scenario, tab: str | None = None) -> str:
    """The fields that differ from the default, and the open tab.

    >>> to_query(Scenario(workers=150, cost_slope=(0.05, 0.2)))
    'workers=150&cost_slope=0.05,0.2'
    """
    fields = {name: _spelled(value) for name, value in differences(scenario, Scenario()).items()}
    return urlencode(fields | ({"tab": tab} if tab else {}), safe=",")


def to_link(scenario: Scenario) -> str:
    """What follows the dashboard's address in a link to this scenario.

    It is never empty, because a room's login page sends a bare address on to the story.

    >>> to_link(Scenario(workers=150)), to_link(Scenario())
    ('?workers=150', '?preset=default')
    """
    return "?" + (to_query(scenario) or "preset=default")


def from_query(query: str) -> tuple[Scenario, str | None]:
    """The scenario and the tab that a link's query names. Fields change its `preset`."""
    if len(query) > MOST_BYTES:
        raise InputError(f"A link has at most {MOST_BYTES:,} characters; this one has more.")
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    fields = each_once(p for p in pairs if p[0] not in _NOT_OURS and not p[0].startswith("utm_"))
    tab = fields.pop("tab", None)
    fields.pop("step", None)
    if (present := fields.pop("present", "0")) not in ("0", "1"):
        raise InputError(f"present must be 0 or 1, not {quoted(present)}.")
    check_version(_parsed(fields.pop("version", "1")))
    base = _preset(fields.pop("preset", "default"))
    return base.replace(**{name: _parsed(text) for name, text in fields.items()}), tab


def option(query: str, key: str) -> str | None:
    """The value of a key that is no field of the scenario: `step` or `present`."""
    return dict(parse_qsl(query.removeprefix("?"))).get(key)


def _preset(key: str) -> Scenario:
    if key not in PRESETS:
        raise InputError(f"preset must be one of {', '.join(PRESETS)}, not {quoted(key)}.")
    return PRESETS[key].scenario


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
