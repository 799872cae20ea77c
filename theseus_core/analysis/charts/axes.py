"""Axes that end on round numbers, and hold still until the data leave them."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .chart import Spec, as_text
from .palette import GRID, SILVER

_STEPS = (1, 1.5, 2, 3, 4, 5, 7, 10)
_FINE_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10)

_SLACK = 1e-12
"""Without it, rounding can put a marker at the end of a log axis outside, where plotly hides it."""

_LEAST_FILL = 0.7
"""An axis is rescaled when the data take up less than this share of it."""

_HEADROOM = 1.4
"""A fitted axis that the data have just outgrown grows by this factor, as a drag may go on."""


def round_number_above(value: float, steps: tuple[float, ...] = _STEPS) -> float:
    """The least round number at or above `value` (> 0)."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in steps if step * decade >= value * (1 - 1e-12))


def round_number_below(value: float) -> float:
    """The greatest round number at or below `value` (> 0)."""
    decade = 10.0 ** math.floor(math.log10(value) + 1e-12)
    return max(step * decade for step in _STEPS if step * decade <= value * (1 + 1e-9))


def titled(title: str, unit: str) -> str:
    """An axis title with its unit, if there is one. The unit may be a user's text."""
    return f"{title} ({as_text(unit)})" if unit else title


def axis(title: str, low: float, high: float, log: bool = False, **more: Any) -> Spec:
    """An axis from `low` to `high`."""
    spec = open_axis(title) | {"range": [low, high]}
    if log:
        decades = math.log10(high / low)
        ends = [math.log10(low) - _SLACK, math.log10(high) + _SLACK]
        spec |= {"type": "log", "range": ends}
        spec["minorloglabels"] = "complete"
        if low >= 1e-4 and high < 1e6:  # Longer labels would run into the title, and become powers.
            spec["tickformat"] = ",~g"
        if decades > 0.7:
            spec["dtick"] = "D2" if decades < 2.7 else math.ceil(decades / 6)
    return spec | more


def open_axis(title: str, **more: Any) -> Spec:
    """An axis whose range plotly picks."""
    style = {"gridcolor": GRID, "zerolinecolor": SILVER, "linecolor": SILVER}
    named = {"title": {"text": title, "standoff": 6, "font": {"size": 13}}}
    return style | named | {"fixedrange": True, "exponentformat": "power"} | more


def fitted(title: str, *series: ArrayLike, log: bool = False, **more: Any) -> Spec:
    """An axis with round ends that holds the finite values, and zero unless it is a log axis."""
    values = np.concatenate([np.asarray(s, dtype=float).ravel() for s in series] + [[]])
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if not len(values):
        return open_axis(title, **more)
    low, high = float(values.min()), float(values.max())
    if log:
        return axis(
            title, round_number_below(low / 1.05), round_number_above(high * 1.05), log, **more
        )
    if max(-low, high) < 1e-12:  # All are zero, but for rounding.
        low, high = 0, 0.9
    least = max(-low, high) / 20
    bottom = -round_number_above(max(-1.05 * low, least), _FINE_STEPS) if low < 0 else 0.0
    top = round_number_above(max(1.05 * high, least), _FINE_STEPS)
    return axis(title, bottom, top, rangemode="tozero", **more)


def two_rows(*labels: str) -> Spec:
    """The y axis of two level bars, at 0 and 1."""
    rows = {"tickvals": [0, 1], "ticktext": list(labels), "range": [-0.6, 1.6]}
    return open_axis("", showgrid=False, zeroline=False, **rows)


def hold_still(layout: Spec, before: Spec) -> Spec:
    """Return `layout` with each axis of `before` that still suits the data."""
    held = dict(layout)
    for key, new in layout.items():
        old = before.get(key)
        if "axis" not in key or not old or "range" not in old or "range" not in new:
            continue
        (low, high), (was_low, was_high) = new["range"], old["range"]
        same = all(new.get(part) == old.get(part) for part in ("title", "type", "ticktext"))
        fits = was_low <= low and high <= was_high
        if same and fits and high - low >= _LEAST_FILL * (was_high - was_low):
            held[key] = old
        elif same and not fits and "rangemode" in new and high - low < 1.5 * (was_high - was_low):
            held[key] = new | {"range": [_HEADROOM * low, _HEADROOM * high]}
    return held
