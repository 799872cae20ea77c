"""Pictures of values on a line of °C, in HTML, so that their type follows the page's."""

from collections.abc import Iterable

import numpy as np
from markupsafe import Markup

from theseus_core.analysis.charts.axes import round_number_above
from theseus_core.dashboard.widgets.board import joined, tag
from theseus_core.display.formatting import number
from theseus_core.model.common.arrays import Floats, Pair

_MOST_DOTS = 200
_GOLDEN = (5**0.5 - 1) / 2
"""Multiples of this number spread evenly between 0 and 1, so that dots seldom hide each other."""


def number_line(span: Pair, unit: str, *marks: str) -> Markup:
    """A line over `span` with round ticks, the `unit` below it, and the marks above it."""
    step = round_number_above((span[1] - span[0]) / 7, (1, 2, 5, 10))
    ticks = np.arange(np.ceil(span[0] / step), np.floor(span[1] / step) + 1) * step
    labels = (placed(span, tick, "tick", number(tick, 7)) for tick in ticks)
    return tag("div", tag("div", *marks, *labels), tag("p", unit), style="ts-number-line")


def placed(span: Pair, value: float, kind: str, *parts: str, height: float = 0) -> Markup:
    """Something at `value`. `height` runs from 0 on the line to 1 at the top of the picture."""
    at = np.clip((value - span[0]) / (span[1] - span[0]), 0, 1)
    html = '<span class="ts-{}" style="--at:{:.2%};--height:{:.2f}">{}</span>'
    return Markup(html).format(kind, at, height, joined(parts))


def dots(span: Pair, values: Floats, role: str) -> Iterable[Markup]:
    """A dot for each value, or for an even sample of them if there are very many."""
    shown = values[:: -(-len(values) // _MOST_DOTS) or 1]
    return (
        placed(span, value, f"dot ts-{role}", height=i * _GOLDEN % 1)
        for i, value in enumerate(shown)
    )
