"""The plot of accuracy against spend, where she sets an error and takes its cheapest design."""

from collections.abc import Callable
from functools import partial

from theseus_core.analysis.charts.chart import Chart
from theseus_core.analysis.design.diagnosis import fix_text
from theseus_core.analysis.sensitivity.tradeoff import (
    TITLE,
    Tradeoff,
    answer,
    refine_tradeoff,
    tradeoff_chart,
    without_budget,
)
from theseus_core.dashboard.design_warnings import Change
from theseus_core.dashboard.widgets.board import Board, tag
from theseus_core.dashboard.widgets.controls import Controls
from theseus_core.dashboard.widgets.panel import Drag, Panel
from theseus_core.dashboard.widgets.widget import box
from theseus_core.model.common.inputs import Input
from theseus_core.model.mechanism.design import Design, named_thresholds

_HELP = "Type it, or drag the ring. On auto it is the present design's error."
_NEEDED = Input("optional", "Error needed", meaning=_HELP, limits=(1e-6, 1e6), log=True)
_NO_BUTTON = tag("span")  # An empty board is hidden, and would lose the keyboard's focus.


class CheapestTile:
    """`change` takes the thresholds of a design, and `finish` has the last word on each chart."""

    def __init__(self, change: Change, finish: Callable[[Chart], Chart]) -> None:
        self._change, self._finish = change, finish
        self._design: Design
        self._curve: Tradeoff
        self.panel, self.offer = Panel("tradeoff", TITLE, on_drag=self._drag), Board("offer")
        self.needed = Controls({"error": _NEEDED}, {"error": None}, self._redraw, "inline")
        self.needed.update(hidden=["error"])
        self.view = box("tile", self.panel, box("needed", self.needed, self.offer))

    def show(self, design: Design) -> None:
        """Simulate the curve. A new budget changes only the answer."""
        self._design, scenario = design, without_budget(design.scenario)
        self.offer.show(_NO_BUTTON)
        self.panel.follow(scenario, partial(refine_tradeoff, scenario), self._draw)
        self._redraw()

    def _redraw(self, _: object = None) -> None:
        self.panel.amend(lambda _: self._draw(self._curve))

    def _drag(self, drag: Drag) -> None:
        self.needed.set(error=drag.y)
        self._redraw()

    def _draw(self, curve: Tradeoff) -> Chart:
        self._curve, found = curve, answer(curve, self._design, self.needed.values["error"])
        if curve.progress >= 1:  # If no design is sound, there is no error to ask for.
            self.needed.update(auto={"error": found.error}, hidden=["error"] * (not found.error))
        self.offer.show(_NO_BUTTON)
        if found.design and found.design.thresholds != self._design.thresholds:
            thresholds = named_thresholds(found.design)
            take = partial(self._take, found.error, thresholds)
            self.offer.show(self.offer.button("take", fix_text(thresholds), take))
        return self._finish(tradeoff_chart(curve, found))

    def _take(self, error: float | None, thresholds: dict[str, float]) -> None:
        self.needed.set(error=error)
        self._change(thresholds)
