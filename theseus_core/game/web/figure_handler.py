"""The request with which the wall draws a plan's figure, and follows its slider."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from theseus_core.analysis.charts.axes import hold_still
from theseus_core.display.formatting import number
from theseus_core.game.common.html_templates import shared_html
from theseus_core.game.common.rounds import Data
from theseus_core.game.common.sent_values import sent_integer
from theseus_core.model.common.errors import InputError, quoted

from .base_handlers import GameHandler

_DRAWING = ThreadPoolExecutor(1)
"""Figures are computed in a thread, so that the phones are served meanwhile."""


class FigureHandler(GameHandler):
    """It changes nothing in the game."""

    async def post(self) -> None:
        """Send the figure `key`, with its slider at the index `stop`, or else where it starts."""
        sent = self.sent()
        self.require_host()
        self.finish(await asyncio.wrap_future(_DRAWING.submit(_figure, sent)))


def _figure(sent: Data) -> Data:
    from theseus_core.game.plans.live_figures import FIGURES, figure_charts, wall_slider

    if (key := str(sent.get("key"))) not in FIGURES:
        raise InputError(f"There is no figure {quoted(key)}.")
    described, stops, start = wall_slider(key)
    stop = sent_integer({"stop": start} | sent, "stop", "The slider's stop", 0, len(stops) - 1)
    charts = zip(figure_charts(key, stops[stop]), figure_charts(key, stops[start]), strict=True)
    held = [replace(now, layout=hold_still(now.layout, first.layout)) for now, first in charts]
    return {
        "label": described.title,
        "meaning": described.meaning,
        "stops": [f"{number(value, 4)} {described.unit}".strip() for value in stops],
        "stop": stop,
        "charts": shared_html("chart_cards", charts=dict(enumerate(held))),
    }
